// The symbolic debugger, for a program in user mode. It is entered as a condition handler: by the
// primary vector at each trap, and from beneath the program for a condition that nobody has handled.
import { FP } from '@vaxcluster/vax';
import { INHIBIT_MESSAGE, SEVERITY, SEVERITY_MASK, SS } from '../../defs';
import {
  catchAll,
  type Facility,
  type Frame,
  messageControl,
  procedure,
  type Routine,
  showSignal,
} from '../../exec';
import { debugModulesOf, imagesOf } from '../../image';
import { failure, report } from '../../rtl';
import {
  Attachments,
  type Condition,
  conditionFor,
  debugSignalFor,
  exitStatus,
  isForDebugger,
  processMemory,
  registersAt,
  SavedRegisters,
  signallerOf,
  signalValues,
} from '../control';
import { Inspector, Symbols } from '../language';
import { arrive, type News } from './execution';
import { type Motion, Session, type Stop } from './session';
import { goOn, stopIn, stopping, tell, whileStopped } from './stops';
import { positionLines } from './terminal';

type State = Attachments<Session>;

const MECHANISM_FRAME = 4;

function greeting({ frame, inspector: { symbols } }: Stop): News {
  return {
    ...stopping([
      ...['', '         VAX DEBUG Version V4.0-0', ''],
      `%DEBUG-I-INITIAL, language is MACRO, module set to '${symbols.current?.name ?? ''}'`,
      ...(symbols.hasLocals ? [] : ['%DEBUG-I-NOLOCALS, image does not contain local symbols']),
    ]),
    commands: frame.exec.logicalNames.find('DBG$INIT') ? ['@DBG$INIT'] : [],
  };
}

function* breakFor(stop: Stop, words: string, signal?: number): Routine<Motion | undefined> {
  if (signal !== undefined) yield* showSignal(stop.frame, signal);
  return yield* tell(stop, stopping(yield* positionLines(stop, words)));
}

/** Tells the user whatever there is to tell about a trap of the debugger's own. */
function* hearOf(stop: Stop, status: number): Routine<Motion | undefined> {
  if (stop.session.state === 'starting')
    return yield* whileStopped(stop, tell(stop, greeting(stop)));
  if (status === SS.DEBUG) return yield* whileStopped(stop, breakFor(stop, 'interrupted at'));
  const news = yield* arrive(stop, status === SS.BREAK ? 'break' : 'trace');
  const isNews = news.stops || news.lines.length + news.commands.length > 0;
  return isNews ? yield* whileStopped(stop, tell(stop, news)) : undefined;
}

function* handleCondition(
  frame: Frame,
  state: State,
  condition: Condition,
): Routine<number | void> {
  const session = state.of(frame);
  const [status] = signalValues(frame, condition);
  if (!session || session.state === 'stopped' || session.state === 'ended')
    return status === SS.DEBUG ? SS.CONTINUE : SS.RESIGNAL;
  if (!isForDebugger(status) && !session.breaksAtExceptions) {
    // A handler may unwind, and then the trace trap that was to plant these would never come.
    yield* session.traps.place(processMemory(frame), session.trapAddresses);
    return SS.RESIGNAL;
  }
  const stop = stopIn(frame, session, registersAt(frame, condition));
  if (isForDebugger(status)) return yield* goOn(stop, yield* hearOf(stop, status));
  // Unless the user steps or moves the PC, the program's handlers are then called as usual.
  const { pc } = stop.registers;
  const motion = yield* whileStopped(
    stop,
    breakFor(stop, 'break on exception at', condition.signal),
  );
  return motion === 'go' && stop.registers.pc === pc ? SS.RESIGNAL : yield* goOn(stop, motion);
}

/** An error stops the program. GO tries a faulting instruction again, but after LIB$STOP the image ends. */
function* handleUnhandled(frame: Frame, state: State): Routine<number | void> {
  const [session, condition] = [state.of(frame), conditionFor(frame)];
  const [status] = signalValues(frame, condition);
  // The program may have taken the primary vector for itself.
  if (isForDebugger(status)) return yield* handleCondition(frame, state, condition);
  const isSevere = (status & SEVERITY_MASK) >= SEVERITY.SEVERE;
  const isError = isSevere || (status & SEVERITY_MASK) === SEVERITY.ERROR;
  if (session?.state !== 'running' || !isError) return yield* catchAll(frame, condition.signal);
  const stop = stopIn(frame, session, registersAt(frame, condition));
  const { pc } = stop.registers;
  const motion = yield* whileStopped(
    stop,
    breakFor(stop, 'break on unhandled exception at', condition.signal),
  );
  const isFinal = isSevere && signallerOf(frame, condition) && stop.registers.pc === pc;
  if (isFinal && motion !== 'quit') yield* frame.call('SYS$EXIT', status | INHIBIT_MESSAGE);
  yield* goOn(stop, motion);
}

function* handleExit(frame: Frame, state: State): Routine {
  const [session, status] = [state.of(frame), exitStatus(frame)];
  if (session?.state !== 'running' || status === undefined) return;
  const stop = stopIn(frame, session, new SavedRegisters(frame));
  session.state = 'ended';
  const news = stopping([`%DEBUG-I-EXITSTATUS, is '${messageControl(status)}'`]);
  yield* whileStopped(stop, tell(stop, news));
}

function* start(frame: Frame, state: State): Routine<number | void> {
  if (frame.argumentCount === 0) {
    const message = '%DEBUG-F-NOPROGRAM, the debugger needs a program: use RUN/DEBUG';
    return yield* report(frame, failure(message, SS.ABORT));
  }
  const { memory, exec, registers } = frame;
  const symbols = new Symbols(debugModulesOf(imagesOf(frame)));
  const session = new Session(new Inspector(symbols, processMemory(frame)));
  yield* state.attach(frame, session, 'DBG$HANDLER', 'DBG$EXIT');
  const signal = debugSignalFor(frame);
  const oldestFrame = signal
    ? memory.readLong(signal.mechanism + MECHANISM_FRAME)
    : registers[FP] >>> 0;
  memory.writeLong(oldestFrame, exec.symbol('DBG$UNHANDLED'));
  return yield* signal
    ? handleCondition(frame, state, signal)
    : frame.call('DBG$CALL_TRACED', frame.argument(0));
}

export const debuggerFacility: Facility<State> = {
  name: 'DEBUG',
  routines: {
    DBG$START: procedure(start),
    DBG$HANDLER: procedure((frame, state) => handleCondition(frame, state, conditionFor(frame))),
    DBG$UNHANDLED: procedure(handleUnhandled),
    DBG$EXIT: procedure(handleExit),
  },
  start: (exec) => new Attachments(exec),
};
