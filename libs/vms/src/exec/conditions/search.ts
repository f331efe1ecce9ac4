// The search for a condition handler, in the mode and on the stack of the code that signalled: the
// primary vector, the secondary vector, each call frame from the newest, then the last chance.
import { FP, Mode, SP } from '@vaxcluster/vax';
import {
  Bugcheck,
  type BugcheckName,
  INHIBIT_MESSAGE,
  SEVERITY,
  SEVERITY_MASK,
  SS,
  succeeded,
} from '../../defs';
import type { Executive } from '../executive';
import { describeCondition, messageControl } from '../fao/messages';
import {
  entryPoint,
  type Facility,
  kernelService,
  procedure,
  type Routine,
  service,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { nonfatalBugcheck } from './bugchecks';
import {
  callFrames,
  contextOf,
  DEPTH,
  type HandlerContext,
  pushContext,
  readSignal,
  VECTOR,
  vectorAddress,
} from './frames';
import escapes from './escapes.mar';
import { callHandler, requestUnwind } from './unwind';

/** By access mode. */
const LAST_CHANCE_HANDLERS = ['EXE$EXCPTN', 'EXE$EXCPTNE', undefined, 'EXE$CATCH_ALL'];

interface Candidate {
  readonly handler: number;
  readonly establisher: number;
  readonly depth: number;
}

function fromVector(
  { memory, mode }: Frame,
  vector: keyof typeof VECTOR,
  establisher: number,
): Candidate {
  return {
    handler: memory.readLong(vectorAddress(VECTOR[vector], mode)),
    establisher,
    depth: DEPTH[vector],
  };
}

function* candidates(frame: Frame, newestFp: number): Generator<Candidate> {
  yield fromVector(frame, 'primary', newestFp);
  yield fromVector(frame, 'secondary', newestFp);
  let [depth, searchedUpTo] = [0, 0];
  for (const callFrame of callFrames(frame, newestFp)) {
    const { handler, address } = callFrame;
    if (handler !== 0 && address > searchedUpTo) yield { handler, establisher: address, depth };
    // A signal from inside a handler skips the frames that the first signal has been offered to.
    const earlier = contextOf(frame, callFrame);
    if (earlier?.depth === DEPTH.lastChance) searchedUpTo = Infinity;
    else if (earlier && earlier.depth >= 0) searchedUpTo = earlier.establisher;
    depth++;
  }
  yield fromVector(frame, 'lastChance', newestFp);
}

/** Tells whether one of the handlers said to continue. */
function* offer(
  frame: Frame,
  context: HandlerContext,
  handlers: Iterable<Candidate>,
  newestFp: number,
): Routine<boolean> {
  for (const { handler, establisher, depth } of handlers) {
    if (depth === DEPTH.lastChance) context.outcome = SS.NOHANDLER;
    if (handler === 0) continue;
    Object.assign(context, { establisher, depth });
    if (succeeded(yield* callHandler(frame, handler, context, newestFp))) return true;
  }
  return false;
}

/**
 * Offers the signal array at `signal` to each handler. Returns once one has said to continue, with R0
 * and R1 from the mechanism array, or once a condition that is not severe has been reported.
 */
export function* dispatchSignal(frame: Frame, signal: number, newestFp: number): Routine {
  const context = pushContext(frame, signal, frame.registers[0], frame.registers[1]);
  if (!(yield* offer(frame, context, candidates(frame, newestFp), newestFp)))
    yield* giveUp(frame, signal);
  frame.registers[0] = context.r0;
  frame.registers[1] = context.r1;
}

export function* showSignal(frame: Frame, signal: number): Routine {
  const values = readSignal(frame.memory, signal);
  // The PC and PSL are part of the message only for the system's own exceptions.
  const message = messageControl(values[0]).includes('PC=') ? values : values.slice(0, -2);
  yield* frame.call('SYS$PUTMSG', frame.push(message.length, ...message));
}

/** Shows the condition, then what `explain` has to add, and ends the image if it is severe. */
export function* catchAll(frame: Frame, signal: number, explain?: Routine): Routine<number> {
  const [status] = readSignal(frame.memory, signal);
  if (status === SS.UNWIND) return SS.RESIGNAL;
  // Whatever fails while the message is being written must not be signalled in its turn.
  const wasSignallingFailures = (yield* frame.call('SYS$SETSFM', 0)) === SS.WASSET;
  yield* showSignal(frame, signal);
  if (explain) yield* explain;
  if ((status & SEVERITY_MASK) >= SEVERITY.SEVERE)
    yield* frame.call('SYS$EXIT', status | INHIBIT_MESSAGE);
  if (wasSignallingFailures) yield* frame.call('SYS$SETSFM', 1);
  return SS.CONTINUE;
}

/** In kernel mode the node crashes. In executive mode the bugcheck is logged, and the process deleted. */
function* failInnerMode(frame: Frame, signal: number, name: BugcheckName): Routine {
  const values = readSignal(frame.memory, signal);
  const bugcheck = new Bugcheck(name, describeCondition(values));
  if (frame.mode === Mode.kernel) throw bugcheck;
  nonfatalBugcheck(frame, bugcheck, frame.mode);
  yield* frame.call('SYS$EXIT', values[0]);
}

/** Not even the last chance handler has dealt with the condition. */
function* giveUp(frame: Frame, signal: number): Routine {
  yield* frame.mode <= Mode.executive
    ? failInnerMode(frame, signal, 'FATALEXCPT')
    : catchAll(frame, signal);
}

/** An exception has been reflected to this mode: its signal array is on top of the stack. */
function* handleException(frame: Frame): Routine {
  const signal = frame.registers[SP] >>> 0;
  const savedPc = signal + 4 * frame.memory.readByte(signal) - 4;
  yield* dispatchSignal(frame, signal, frame.registers[FP] >>> 0);
  frame.registers[SP] = savedPc;
}

/** The same, on a fresh stack. There is nothing left to continue, whatever the last chance says. */
function* handleBadStack(frame: Frame): Routine {
  const signal = frame.registers[SP] >>> 0;
  yield* offer(frame, pushContext(frame, signal, 0, 0), [fromVector(frame, 'lastChance', 0)], 0);
  yield* giveUp(frame, signal);
  yield* frame.call('SYS$EXIT', SS.BADSTACK);
}

function setExceptionVector(frame: Frame): number {
  const [vector, handler, mode, previous] = frame.arguments();
  if (vector > VECTOR.lastChance) return SS.BADPARAM;
  const address = vectorAddress(vector, frame.maximizedMode(mode));
  const { memory } = frame.exec.control;
  if (previous !== 0) frame.memory.writeLong(previous, memory.readLong(address));
  memory.writeLong(address, handler);
  return SS.NORMAL;
}

/** Gives one of the current process's modes the vectors that it starts with. */
export function resetExceptionVectors(exec: Executive, mode: number): void {
  const { memory } = exec.control;
  const lastChance = LAST_CHANCE_HANDLERS[mode];
  memory.writeLong(vectorAddress(VECTOR.primary, mode), 0);
  memory.writeLong(vectorAddress(VECTOR.secondary, mode), 0);
  memory.writeLong(
    vectorAddress(VECTOR.lastChance, mode),
    lastChance ? exec.symbol(lastChance) : 0,
  );
}

export const conditionFacility: Facility = {
  name: 'CONDITIONS',
  sources: [escapes],
  routines: {
    EXE$SRCHANDLER: entryPoint(handleException, Mode.user),
    EXE$BADSTACK: entryPoint(handleBadStack, Mode.user),
    EXE$EXCPTNE: procedure(
      (frame) => failInnerMode(frame, frame.argument(0), 'SSRVEXCEPT'),
      Mode.executive,
    ),
    EXE$CATCH_ALL: procedure((frame) => catchAll(frame, frame.argument(0))),
    EXE$SETEXV: kernelService(4, setExceptionVector),
    EXE$UNWIND: service(Mode.user, 2, requestUnwind),
  },
  start(exec) {
    exec.onRundown(() => resetExceptionVectors(exec, Mode.user));
  },
};
