// The LIB$ routines. Each runs in its caller's mode, and is reached through the vector of its name.
import { FP } from '@vaxcluster/vax';
import { INHIBIT_MESSAGE, LIB, RMS, SEVERITY, SEVERITY_MASK, SS, upcase, VmsError } from '../defs';
import {
  dispatchSignal,
  type Facility,
  type Frame,
  intervalOfMs,
  procedure,
  type Routine,
} from '../exec';
import { commandLine } from './command-line';
import { check } from './failure';
import { getLine, putLines } from './records';
import { report } from './report';
import { storeString } from './strings';

const CALL_FRAME = { handler: 0, psw: 4, fp: 12, pc: 16 } as const;
const MAX_WAIT_SECONDS = 100_000;

function* putOutput(frame: Frame): Routine<number> {
  yield* putLines(frame, [frame.memory.readString(frame.argument(0))]);
  return SS.NORMAL;
}

/** The arguments are the result, and optionally a prompt and a word for the length. */
function* giveLine(frame: Frame, text: string | undefined): Routine<number> {
  const hasFitted = yield* storeString(frame, frame.argument(0), frame.argument(2), text ?? '');
  if (text === undefined) return RMS.EOF;
  return hasFitted ? SS.NORMAL : LIB.INPSTRTRU;
}

function* getInput(frame: Frame, from: string): Routine<number> {
  const prompt = frame.argument(1) === 0 ? '' : frame.memory.readString(frame.argument(1));
  return yield* giveLine(frame, yield* getLine(frame, prompt, from));
}

/** Prompts if the command had no text, or if the flag asks; the flag is then set for the next call. */
function* getForeign(frame: Frame): Routine<number> {
  const [prompt, flag] = [frame.argument(1), frame.argument(3)];
  const isForced = flag !== 0 && (frame.memory.readLong(flag) & 1) === 1;
  const line = isForced ? '' : commandLine(frame);
  if (flag !== 0) frame.memory.writeLong(flag, 1);
  if (line !== '' || prompt === 0) return yield* giveLine(frame, line);
  const typed = yield* getLine(frame, frame.memory.readString(prompt));
  return yield* giveLine(frame, typed && upcase(typed));
}

const ownFrame = ({ registers }: Frame): number => registers[FP] >>> 0;
const callersFrame = (frame: Frame): number =>
  frame.memory.readLong(ownFrame(frame) + CALL_FRAME.fp);

/** The signal looks as if it came from the caller: the search starts at its frame, with its PC. */
function* signal(frame: Frame, condition: number): Routine {
  const { memory, exec } = frame;
  const pc = memory.readLong(ownFrame(frame) + CALL_FRAME.pc);
  const psl = (exec.cpu.psl & ~0xffff) | memory.readWord(ownFrame(frame) + CALL_FRAME.psw);
  const values = [condition, ...frame.arguments().slice(1), pc, psl];
  yield* dispatchSignal(frame, frame.push(values.length, ...values), callersFrame(frame));
}

function* stop(frame: Frame): Routine {
  yield* signal(frame, (frame.argument(0) & ~SEVERITY_MASK) | SEVERITY.SEVERE);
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

/** F_floating: sign, excess-128 exponent and a hidden bit, with the fraction's low word second. */
function floatAt({ memory }: Frame, address: number): number {
  const [high, low] = [memory.readWord(address), memory.readWord(address + 2)];
  const exponent = (high >>> 7) & 0xff;
  const fraction = (0x800000 | ((high & 0x7f) << 16) | low) / 2 ** 24;
  return exponent === 0 ? 0 : (high >>> 15 === 0 ? 1 : -1) * fraction * 2 ** (exponent - 128);
}

function* wait(frame: Frame): Routine<number> {
  const { timers } = frame.exec;
  const seconds = floatAt(frame, frame.argument(0));
  if (seconds < 0 || seconds > MAX_WAIT_SECONDS) return LIB.INVARG;
  const dueTime = timers.now - intervalOfMs(seconds * 1000);
  if (timers.now < dueTime) {
    check(
      yield* frame.call('SYS$SCHDWK', 0, 0, new Uint8Array(BigInt64Array.of(dueTime).buffer), 0),
    );
  }
  while (timers.now < dueTime) yield* frame.call('SYS$HIBER');
  return SS.NORMAL;
}

export const libraryFacility: Facility = {
  name: 'LIBRTL',
  routines: {
    LIB$PUT_OUTPUT_CODE: procedure(putOutput),
    LIB$GET_INPUT_CODE: procedure((frame) => getInput(frame, 'SYS$INPUT')),
    LIB$GET_COMMAND_CODE: procedure((frame) => getInput(frame, 'SYS$COMMAND')),
    LIB$GET_FOREIGN_CODE: procedure(getForeign),
    LIB$SIGNAL_CODE: procedure((frame) => signal(frame, frame.argument(0))),
    LIB$STOP_CODE: procedure(stop),
    LIB$ESTABLISH_CODE: procedure((frame) => establish(frame, frame.argument(0))),
    LIB$REVERT_CODE: procedure((frame) => establish(frame, 0)),
    LIB$WAIT_CODE: procedure(wait),
  },
};
