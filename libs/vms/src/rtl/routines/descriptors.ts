// Strings by descriptor. The destination's class says how one is stored: a fixed string is padded with
// blanks or cut short, a varying one gets its length in front, and a dynamic one gets room on the heap.
import {
  bytesOf,
  DATA_TYPE,
  DESCRIPTOR_CLASS,
  DSC,
  type Dsc,
  LIB,
  SS,
  textOf,
  VmsError,
} from '../../defs';
import type { Frame, Routine } from '../../exec';
import { allocate, deallocate, isInHeap } from './heap';

export const MAX_STRING_LENGTH = 0xffff;
const ARRAY_SIZE_OFFSET = 12;
/** In front of a dynamic string's text is the size of its block. */
const HEADER_BYTES = 8;
const CHARACTERS_PER_CYCLE = 4;
const { A, D, NCA, VS } = DESCRIPTOR_CLASS;

export const descriptorArgument = (frame: Frame, index: number): Dsc =>
  DSC.at(frame.memory, frame.argument(index));

/** Where a string's text is now. Programs leave anything in the class byte, so the unknown is fixed. */
export function extentOf({ memory, address, length, pointer, class: kind }: Dsc): {
  length: number;
  address: number;
} {
  if (kind === VS) return { length: memory.readWord(pointer), address: pointer + 2 };
  if (kind !== A && kind !== NCA) return { length, address: pointer };
  const arrayBytes = memory.readLong(address + ARRAY_SIZE_OFFSET);
  if (arrayBytes > MAX_STRING_LENGTH) throw new VmsError(LIB.INVSTRDES);
  return { length: arrayBytes, address: pointer };
}

export function textArgument(frame: Frame, index: number, byDefault?: string): string {
  if (frame.argument(index) === 0 && byDefault !== undefined) return byDefault;
  const { length, address } = extentOf(descriptorArgument(frame, index));
  frame.exec.cpu.charge(Math.ceil(length / CHARACTERS_PER_CYCLE));
  return textOf(frame.memory.readBytes(address, length));
}

/** 0 if the descriptor has no block of ours. */
function blockBytes(frame: Frame, { pointer, class: kind }: Dsc): number {
  const hasBlock = kind === D && isInHeap(frame, pointer - HEADER_BYTES, HEADER_BYTES);
  return hasBlock ? frame.memory.readLong(pointer - HEADER_BYTES) : 0;
}

export function freeDynamicString(frame: Frame, string: Dsc): void {
  const sizeBytes = blockBytes(frame, string);
  if (sizeBytes > 0) deallocate(frame, string.pointer - HEADER_BYTES, sizeBytes);
  string.length = string.pointer = 0;
}

/** Makes it a dynamic string of this length. What it held is lost. */
export function* sizeDynamicString(frame: Frame, string: Dsc, length: number): Routine {
  if (length > 0 && blockBytes(frame, string) < HEADER_BYTES + length) {
    // Room to spare, so that a string which keeps growing seldom moves.
    const sizeBytes = 2 ** Math.ceil(Math.log2(HEADER_BYTES + length));
    const block = yield* allocate(frame, sizeBytes);
    frame.memory.writeLong(block, sizeBytes);
    freeDynamicString(frame, string);
    Object.assign(string, { pointer: block + HEADER_BYTES, class: D, type: DATA_TYPE.T });
  }
  string.length = length;
}

/**
 * Stores text through the descriptor that is argument `index`, and the length stored through argument
 * `lengthIndex` if that was given. Tells whether all the text fitted.
 */
export function* storeText(
  frame: Frame,
  index: number,
  text: string,
  lengthIndex?: number,
): Routine<boolean> {
  const { memory } = frame;
  const string = descriptorArgument(frame, index);
  if (string.class === D)
    yield* sizeDynamicString(frame, string, Math.min(text.length, MAX_STRING_LENGTH));
  if (string.class === VS) memory.writeWord(string.pointer, Math.min(text.length, string.length));
  const { length, address } = extentOf(string);
  frame.exec.cpu.charge(Math.ceil(length / CHARACTERS_PER_CYCLE));
  memory.writeBytes(address, bytesOf(text.slice(0, length).padEnd(length)));
  const lengthAddress = lengthIndex === undefined ? 0 : frame.argument(lengthIndex);
  if (lengthAddress !== 0) memory.writeWord(lengthAddress, Math.min(text.length, length));
  return text.length <= length;
}

/** The same, with the status that LIB$ routines give. */
export function* giveText(
  frame: Frame,
  index: number,
  text: string,
  lengthIndex?: number,
): Routine<number> {
  return (yield* storeText(frame, index, text, lengthIndex)) ? SS.NORMAL : LIB.STRTRU;
}
