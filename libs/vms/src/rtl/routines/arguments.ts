// How library routines take their arguments: nearly all by reference, and an optional one as 0 or left off.
import type { Body, Frame } from '../../exec';

/** By public name. Each is a procedure that runs in its caller's mode. */
export type Routines = Readonly<Record<string, Body<unknown>>>;

/** Signed. Without a default, an argument that is missing faults as any null pointer does. */
export function longArgument(frame: Frame, index: number, byDefault?: number): number {
  const address = frame.argument(index);
  return address === 0 && byDefault !== undefined ? byDefault : frame.memory.readLong(address) | 0;
}

export function wordArgument(frame: Frame, index: number, byDefault?: number): number {
  const address = frame.argument(index);
  return address === 0 && byDefault !== undefined ? byDefault : frame.memory.readWord(address);
}

export function setLong(frame: Frame, index: number, value: number): void {
  frame.memory.writeLong(frame.argument(index), value);
}

export function setOptionalLong(frame: Frame, index: number, value: number): void {
  if (frame.argument(index) !== 0) setLong(frame, index, value);
}

export const integerBytes = (value: bigint, length: number): Uint8Array =>
  Uint8Array.from({ length }, (_, index) => Number(BigInt.asUintN(8, value >> BigInt(8 * index))));
