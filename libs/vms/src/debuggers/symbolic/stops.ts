// A stop of the program: from the trap, through whatever the user has to say, to the program's going on.
import { SS } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { holdAsts, processMemory, type SavedRegisters } from '../control';
import { converse, obeyPending, queueCommands } from './dialogue';
import { depart, type News } from './execution';
import type { Motion, Session, Stop } from './session';
import { say } from './terminal';

export function stopIn(frame: Frame, session: Session, registers: SavedRegisters): Stop {
  const { inspector } = session;
  const { symbols } = inspector;
  const memory = processMemory(frame);
  Object.assign(inspector, { memory, registers });
  symbols.current = symbols.placeOf(registers.pc)?.module ?? symbols.current;
  registers.trace(false);
  return { frame, session, inspector, memory, registers };
}

export const stopping = (lines: string[]): News => ({ lines, commands: [], stops: true });

/** Runs `talk` with the program's code as it was written, and its ASTs and failure exceptions held off. */
export function* whileStopped<Result>(stop: Stop, talk: Routine<Result>): Routine<Result> {
  const { frame, session, memory, inspector } = stop;
  const hadAsts = yield* holdAsts(frame);
  const hadFailures = (yield* frame.call('SYS$SETSFM', 0)) === SS.WASSET;
  if (session.state !== 'ended') session.state = 'stopped';
  yield* session.traps.place(memory, []);
  const result = yield* talk;
  for (const point of session.ofKind('watch'))
    point.lastSeen = point.format && inspector.peek(point.place, point.format);
  yield* session.traps.place(memory, session.trapAddresses);
  if (session.state === 'stopped') session.state = 'running';
  if (hadFailures) yield* frame.call('SYS$SETSFM', 1);
  // A waiting AST runs now, and may stop at a breakpoint of its own.
  if (hadAsts) yield* frame.call('SYS$SETAST', 1);
  return result;
}

/** A tracepoint obeys only its own commands. Undefined means that the program goes on as it was. */
export function* tell(stop: Stop, { lines, commands, stops }: News): Routine<Motion | undefined> {
  const { session } = stop;
  const waiting = session.pending;
  yield* say(stop, lines);
  if (stops) session.step = session.regainAddress = session.lastTraced = undefined;
  else session.pending = [];
  queueCommands(stop, commands);
  const motion = yield* stops ? converse(stop) : obeyPending(stop);
  session.pending = waiting;
  if (motion === 'exit' || motion === 'quit')
    Object.assign(session, {
      state: 'ended',
      eventpoints: [],
      step: undefined,
      regainAddress: undefined,
    });
  return motion;
}

/** Never returns. */
export function* goOn(stop: Stop, motion: Motion | undefined): Routine {
  const { frame, session } = stop;
  if (motion === 'quit') yield* frame.call('SYS$CANEXH', 0);
  if (motion === 'exit' || motion === 'quit') yield* frame.call('SYS$EXIT', SS.NORMAL);
  else if (motion) session.step = motion === 'go' ? undefined : motion;
  yield* depart(stop);
}
