// Integers as the processor holds them. A byte, word or longword is kept sign-extended in a
// 32-bit integer, which keeps both its signed and its unsigned order, so one routine serves all.

import { C, N, Z } from './constants';

const MOST_NEGATIVE = 1 << 31;

/** The low `size` bytes of a value, sign-extended. */
export function signExtend(value: number, size: number): number {
  const unusedBits = 32 - 8 * size;
  return (value << unusedBits) >> unusedBits;
}

/** A mask of the low 1 to 32 bits. */
export function lowBits(count: number): number {
  return (-1 >>> (32 - count)) | 0;
}

export function countOnes(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export function lowestSetBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

export function lessUnsigned(a: number, b: number): boolean {
  return (a ^ MOST_NEGATIVE) < (b ^ MOST_NEGATIVE);
}

/** The N and Z condition codes of a result. */
export function signCodes(value: number): number {
  return value < 0 ? N : value === 0 ? Z : 0;
}

/** The condition codes of a comparison: N if less, Z if equal, C if less as unsigned. */
export function compareCodes(a: number, b: number): number {
  return (a < b ? N : a === b ? Z : 0) | (lessUnsigned(a, b) ? C : 0);
}

export function hex(value: number, digits = 8): string {
  return (value >>> 0).toString(16).toUpperCase().padStart(digits, '0');
}
