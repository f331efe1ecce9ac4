// Call frames and the exception vectors: the places where a condition handler can be.
import { Mode } from '@vaxcluster/vax';
import {
  CTL,
  CTL_ADDRESS,
  defineBlock,
  long,
  type Memory,
  signedLong,
  type View,
  word,
} from '../../defs';
import { STACK_BASES } from '../memory/control-region';
import type { Frame } from '../routines/frame';

/** What looking at one frame costs, so that a search of a deep stack uses up its quantum. */
const FRAME_CYCLES = 10;

export const CALL_FRAME = defineBlock('SF', 20, {
  handler: [0, long, 'HANDLER'],
  /** The saved registers in the low twelve bits, and in the top two how far SP was from aligned. */
  savedMask: [6, word, 'SAVE_MASK'],
  savedAp: [8, long, 'SAVE_AP'],
  savedFp: [12, long, 'SAVE_FP'],
  savedPc: [16, long, 'SAVE_PC'],
});
export type CallFrame = View<typeof CALL_FRAME>;

export const registerCountOf = (savedMask: number): number =>
  (savedMask & 0xfff).toString(2).replaceAll('0', '').length;

/** A handler's argument list, and the mechanism array that lies just above it. */
const HANDLER_CONTEXT = defineBlock('CHF', 36, {
  signal: [4, long, 'SIGARGLST'],
  establisher: [16, long, 'MCH_FRAME'],
  depth: [20, signedLong, 'MCH_DEPTH'],
  r0: [24, long, 'MCH_SAVR0'],
  r1: [28, long, 'MCH_SAVR1'],
  /** 1 during the search, SS$_NOHANDLER at the last chance, or minus the frames to unwind. */
  outcome: [32, signedLong, 'OUTCOME'],
});
export type HandlerContext = View<typeof HANDLER_CONTEXT>;

/** This mode's frames, from the newest, for as long as the chain is sound. */
export function* callFrames({ memory, mode, exec }: Frame, newestFp: number): Generator<CallFrame> {
  // An inner mode's chain leads on into its caller's stack, whose handlers must not run in this mode.
  const limit = mode === Mode.user ? Infinity : STACK_BASES[mode];
  // Older frames lie at higher addresses, so a chain that does not rise has been overwritten.
  for (let fp = newestFp, newer = 0; fp > newer && fp < limit;) {
    if (!memory.canWrite(fp, CALL_FRAME.lengthBytes)) return;
    exec.cpu.charge(FRAME_CYCLES);
    const callFrame = CALL_FRAME.at(memory, fp);
    [newer, fp] = [fp, callFrame.savedFp];
    yield callFrame;
  }
}

/** Builds a handler's arguments on top of the stack, where they must be when it is called. */
export function pushContext(frame: Frame, signal: number, r0: number, r1: number): HandlerContext {
  const mechanism = frame.push(4, 0, 0, r0, r1, 1);
  return HANDLER_CONTEXT.at(frame.memory, frame.push(2, signal, mechanism));
}

/** If the frame is a condition handler's, its arguments, which lie just beyond it and a return address. */
export function contextOf(
  { memory, exec }: Frame,
  callFrame: CallFrame,
): HandlerContext | undefined {
  if (callFrame.savedPc !== exec.symbol('EXE$HANDLER_RETURN')) return undefined;
  const { address, savedMask } = callFrame;
  return HANDLER_CONTEXT.at(
    memory,
    address + CALL_FRAME.lengthBytes + 4 * registerCountOf(savedMask) + (savedMask >>> 14) + 4,
  );
}

export function readSignal(memory: Memory, signal: number): number[] {
  const length = Math.max(memory.readByte(signal), 1);
  return Array.from({ length }, (_, index) => memory.readLong(signal + 4 + 4 * index));
}

/** What the mechanism array gives as the depth of a vectored handler. */
export const DEPTH = { primary: -2, secondary: -1, lastChance: -3 } as const;

export const VECTOR = { primary: 0, secondary: 1, lastChance: 2 } as const;

export function vectorAddress(vector: number, mode: number): number {
  return vector === VECTOR.lastChance
    ? CTL_ADDRESS + CTL.offset.lastChanceVectors + 4 * mode
    : CTL_ADDRESS + CTL.offset.exceptionVectors + 8 * mode + 4 * vector;
}
