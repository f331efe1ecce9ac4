// An I/O function is a code in the low six bits, and modifier flags above it.
import { IO_FUNCTION, IO_MODIFIER_BITS, masksOf } from '../../defs';

export const IO_MODIFIER = masksOf(IO_MODIFIER_BITS);

const { READPBLK, READLBLK, READVBLK, READPROMPT, WRITEPBLK, WRITELBLK, WRITEVBLK } = IO_FUNCTION;
const READS: readonly number[] = [READPBLK, READLBLK, READVBLK, READPROMPT];
const WRITES: readonly number[] = [WRITEPBLK, WRITELBLK, WRITEVBLK];

export const functionCodeOf = (func: number): number => func & 0x3f;
export const isRead = (func: number): boolean => READS.includes(functionCodeOf(func));
export const isWrite = (func: number): boolean => WRITES.includes(functionCodeOf(func));
