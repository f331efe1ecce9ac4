// An I/O function is a code in the low six bits, and modifier flags above it.
import { IO_FUNCTION, IO_MODIFIER_BITS, type Irp, masksOf } from '../../defs';
import type { Decision, Driver } from './driver';

export const IO_MODIFIER = masksOf(IO_MODIFIER_BITS);

const { READPBLK, READLBLK, READVBLK, READPROMPT, WRITEPBLK, WRITELBLK, WRITEVBLK } = IO_FUNCTION;
const READS: readonly number[] = [READPBLK, READLBLK, READVBLK, READPROMPT];
const WRITES: readonly number[] = [WRITEPBLK, WRITELBLK, WRITEVBLK];
const NAMES = new Map<number, string>(
  Object.entries(IO_FUNCTION).map(([name, code]) => [code, name]),
);

export const functionCodeOf = (func: number): number => func & 0x3f;
export const isRead = (func: number): boolean => READS.includes(functionCodeOf(func));
export const isWrite = (func: number): boolean => WRITES.includes(functionCodeOf(func));
export const hasModifier = (irp: Irp, modifier: number): boolean => (irp.func & modifier) !== 0;

/** Only the low word of a size counts, except on a disk. */
export const sizeIn = (parameter: number): number => parameter & 0xffff;

export function decisionFor({ functions }: Driver, func: number): Decision | undefined {
  return functions[NAMES.get(functionCodeOf(func)) as keyof typeof functions];
}

/** Entries of a decision table, for a device to which virtual, logical and physical are all one. */
export function everyRead(decide: Decision): Driver['functions'] {
  return { READVBLK: decide, READLBLK: decide, READPBLK: decide };
}

export function everyWrite(decide: Decision): Driver['functions'] {
  return { WRITEVBLK: decide, WRITELBLK: decide, WRITEPBLK: decide };
}
