// Calls, and the signalling of conditions, with what handlers need to deal with them.
import { FP } from '@vaxcluster/vax';
import {
  conditionOf,
  INHIBIT_MESSAGE,
  LIB,
  SEVERITY,
  SEVERITY_MASK,
  SS,
  VmsError,
} from '../../defs';
import { dispatchSignal, type Frame, type Routine } from '../../exec';
import { report } from '../report';
import { longArgument, type Routines } from './arguments';

const CALL_FRAME = { handler: 0, psw: 4, fp: 12, pc: 16 } as const;
const SIGNAL_NAME = 4;
const MECHANISM_R0 = 12;
const PSW_BITS = { IV: 0x20, FU: 0x40, DV: 0x80 } as const;
/** Clear in a message that all facilities share, which then matches whatever its facility. */
const FACILITY_SPECIFIC = 0x8000;
const MESSAGE_NUMBER = 0xfff8;

const inOwnFrame = ({ registers }: Frame, offset: number): number => (registers[FP] >>> 0) + offset;
const callersFrame = (frame: Frame): number =>
  frame.memory.readLong(inOwnFrame(frame, CALL_FRAME.fp));
export const callersPc = (frame: Frame): number =>
  frame.memory.readLong(inOwnFrame(frame, CALL_FRAME.pc));
const severe = (status: number): number => (status & ~SEVERITY_MASK) | SEVERITY.SEVERE;

/** The signal looks as if it came from the caller: the search starts at its frame, with its PC. */
export function* signal(frame: Frame, ...message: readonly number[]): Routine {
  const psw = frame.memory.readWord(inOwnFrame(frame, CALL_FRAME.psw));
  const values = [...message, callersPc(frame), (frame.exec.cpu.psl & ~0xffff) | psw];
  yield* dispatchSignal(frame, frame.push(values.length, ...values), callersFrame(frame));
}

/** Never returns. */
export function* stop(frame: Frame, condition: number, ...parameters: readonly number[]): Routine {
  yield* signal(frame, severe(condition), ...parameters);
  yield* report(frame, new VmsError(LIB.ATTCONSTO));
  yield* frame.call('SYS$EXIT', LIB.ATTCONSTO | INHIBIT_MESSAGE);
}

/** Gives the handler that the caller had before. */
function establish(frame: Frame, handler: number): number {
  const address = callersFrame(frame) + CALL_FRAME.handler;
  const previous = frame.memory.readLong(address);
  frame.memory.writeLong(address, handler);
  return previous;
}

function matchCondition(frame: Frame): number {
  const [condition, ...others] = frame.arguments().map((address) => frame.memory.readLong(address));
  const identity = (status: number): number =>
    (condition & status & FACILITY_SPECIFIC) === 0 ? status & MESSAGE_NUMBER : conditionOf(status);
  return others.findIndex((other) => identity(other) === identity(condition)) + 1;
}

/** As a handler: makes its establisher return, with the condition as its status. */
function* signalToReturn(frame: Frame): Routine<number> {
  const condition = frame.memory.readLong(frame.argument(0) + SIGNAL_NAME);
  if (condition === SS.UNWIND) return SS.NORMAL;
  frame.memory.writeLong(frame.argument(1) + MECHANISM_R0, condition);
  return yield* frame.call('SYS$UNWIND', 0, 0);
}

/** Turns a trap on or off for the caller, by way of the PSW that RET will restore. Gives how it was. */
function enableTrap(frame: Frame, bit: number): number {
  const address = inOwnFrame(frame, CALL_FRAME.psw);
  const psw = frame.memory.readWord(address);
  frame.memory.writeWord(address, (longArgument(frame, 0) & 1) === 1 ? psw | bit : psw & ~bit);
  return Number((psw & bit) !== 0);
}

export const CONDITION_ROUTINES: Routines = {
  LIB$SIGNAL: (frame) => signal(frame, frame.argument(0), ...frame.arguments().slice(1)),
  LIB$STOP: (frame) => stop(frame, frame.argument(0), ...frame.arguments().slice(1)),
  LIB$ESTABLISH: (frame) => establish(frame, frame.argument(0)),
  LIB$REVERT: (frame) => establish(frame, 0),
  LIB$MATCH_COND: matchCondition,
  LIB$SIG_TO_RET: signalToReturn,
  /** As a handler: passes the condition on as a severe error. */
  LIB$SIG_TO_STOP(frame) {
    const address = frame.argument(0) + SIGNAL_NAME;
    const condition = frame.memory.readLong(address);
    if (condition === SS.UNWIND) return LIB.INVARG;
    frame.memory.writeLong(address, severe(condition));
    return SS.RESIGNAL;
  },
  LIB$AST_IN_PROG: ({ pcb, mode }) => (pcb.astActiveModes >> mode) & 1,
  LIB$CALLG: (frame) => frame.callg(frame.argument(1), frame.argument(0)),
  LIB$INT_OVER: (frame) => enableTrap(frame, PSW_BITS.IV),
  LIB$FLT_UNDER: (frame) => enableTrap(frame, PSW_BITS.FU),
  LIB$DEC_OVER: (frame) => enableTrap(frame, PSW_BITS.DV),
};
