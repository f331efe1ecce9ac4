// The search for a condition handler, in the mode and on the stack of the code that signalled: the
// primary vector, the secondary vector, each call frame from the newest, then the last chance.
import { FP, Mode, SP } from '@vaxcluster/vax';
import {
  Bugcheck,
  CTL,
  CTL_ADDRESS,
  INHIBIT_MESSAGE,
  type Memory,
  SEVERITY,
  SEVERITY_MASK,
  SS,
  succeeded,
} from '../../defs';
import { describeCondition } from '../fao/messages';
import { entryPoint, type Facility, kernelService, type Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import handlerCall from './handler-call.mar';

const VECTOR = { primary: 0, secondary: 1, lastChance: 2 } as const;
const CALL_FRAME = { handler: 0, ap: 8, fp: 12, pc: 16, sizeBytes: 20 } as const;
const MECHANISM = { frame: 4, depth: 8, r0: 12, r1: 16 } as const;

interface Candidate {
  readonly handler: number;
  readonly establisher: number;
  readonly depth: number;
}

function vectorAddress(vector: number, mode: number): number {
  return vector === VECTOR.lastChance
    ? CTL_ADDRESS + CTL.offset.lastChanceVectors + 4 * mode
    : CTL_ADDRESS + CTL.offset.exceptionVectors + 8 * mode + 4 * vector;
}

/** Vectors have the depths -2, -1 and -3. */
function* candidates(frame: Frame, newestFp: number): Generator<Candidate> {
  const fromVector = (vector: number, depth: number): Candidate => ({
    handler: frame.memory.readLong(vectorAddress(vector, frame.mode)),
    establisher: newestFp,
    depth,
  });
  yield fromVector(VECTOR.primary, -2);
  yield fromVector(VECTOR.secondary, -1);
  yield* frameHandlers(frame, newestFp);
  yield fromVector(VECTOR.lastChance, -3);
}

function* frameHandlers({ memory, exec }: Frame, newestFp: number): Generator<Candidate> {
  const handlerReturn = exec.symbol('EXE$HANDLER_RETURN');
  let searchedUpTo = 0;
  // Older frames lie at higher addresses, so a chain that does not rise has been overwritten.
  for (let fp = newestFp, newer = 0, depth = 0; fp > newer; depth++) {
    if (!memory.canWrite(fp, CALL_FRAME.sizeBytes)) return;
    const handler = memory.readLong(fp + CALL_FRAME.handler);
    if (handler !== 0 && fp > searchedUpTo) yield { handler, establisher: fp, depth };
    if (memory.readLong(fp + CALL_FRAME.pc) === handlerReturn) {
      // The mechanism array lies just above the handler's three-longword argument list.
      const handlerArguments = memory.readLong(memory.readLong(fp + CALL_FRAME.ap) + 8);
      searchedUpTo = memory.readLong(handlerArguments + 12 + MECHANISM.frame);
    }
    [newer, fp] = [fp, memory.readLong(fp + CALL_FRAME.fp)];
  }
}

/**
 * Offers the signal array at `signal` to each handler. Returns once one has said to continue, with R0
 * and R1 from the mechanism array, or once a condition that is not severe has been reported.
 */
export function* dispatchSignal(frame: Frame, signal: number, newestFp: number): Routine {
  const { memory, registers } = frame;
  const mechanism = frame.push(4, 0, 0, registers[0], registers[1], 1);
  const handlerArguments = frame.push(2, signal, mechanism);
  let handled = false;
  for (const { handler, establisher, depth } of candidates(frame, newestFp)) {
    if (handler === 0) continue;
    memory.writeLong(mechanism + MECHANISM.frame, establisher);
    memory.writeLong(mechanism + MECHANISM.depth, depth);
    handled = succeeded(yield* frame.call('EXE$CALL_HANDLER', handler, handlerArguments));
    if (handled) break;
  }
  if (!handled) yield* catchAll(frame, signal);
  registers[0] = memory.readLong(mechanism + MECHANISM.r0);
  registers[1] = memory.readLong(mechanism + MECHANISM.r1);
}

function readSignal(memory: Memory, signal: number): number[] {
  const length = memory.readByte(signal);
  return Array.from({ length }, (_, index) => memory.readLong(signal + 4 + 4 * index));
}

function* catchAll(frame: Frame, signal: number): Routine {
  const values = readSignal(frame.memory, signal);
  if (frame.mode === Mode.kernel) throw new Bugcheck('SSRVEXCEPT', describeCondition(values));
  const [status] = values;
  // The PC and PSL are part of the message only for the system's own exceptions.
  const message = status >>> 16 === 0 ? values : values.slice(0, -2);
  yield* frame.call('SYS$PUTMSG', frame.push(message.length, ...message));
  if ((status & SEVERITY_MASK) >= SEVERITY.SEVERE)
    yield* frame.call('SYS$EXIT', status | INHIBIT_MESSAGE);
}

/** An exception has been reflected to this mode: its signal array is on top of the stack. */
function* handleException(frame: Frame): Routine {
  const signal = frame.registers[SP] >>> 0;
  const savedPc = signal + 4 * frame.memory.readByte(signal) - 4;
  yield* dispatchSignal(frame, signal, frame.registers[FP] >>> 0);
  frame.registers[SP] = savedPc;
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

export const conditionFacility: Facility = {
  name: 'CONDITIONS',
  sources: [handlerCall],
  routines: {
    EXE$SRCHANDLER: entryPoint(handleException, Mode.user),
    EXE$BADSTACK: entryPoint((frame) => catchAll(frame, frame.registers[SP] >>> 0), Mode.user),
    EXE$SETEXV: kernelService(4, setExceptionVector),
  },
  start(exec) {
    exec.onRundown(({ exec: { control } }) => {
      for (const vector of Object.values(VECTOR))
        control.memory.writeLong(vectorAddress(vector, Mode.user), 0);
    });
  },
};
