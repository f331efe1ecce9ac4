// The four floating formats. A number is 16-bit words, the most significant first. The first holds
// the sign, the exponent and the top of the fraction. The value is 0.1fff... (binary, with the 1
// left out) times 2 to the exponent less its bias.
//
// An exponent of zero means zero whatever the fraction, or with the sign set, a reserved operand.
// There are no infinities and no denormals, and a result half way between two is rounded outwards.

import type { FloatType } from '../architecture/opcodes';

export interface FloatFormat {
  readonly size: number;
  readonly exponentBits: number;
  /** Bits of fraction, counting the hidden one. */
  readonly precision: number;
  readonly bias: number;
  /** The exponent's bits within the first word. */
  readonly exponentMask: number;
}

export const FLOAT_SIGN = 0x8000;

function format(size: number, exponentBits: number): FloatFormat {
  return {
    size,
    exponentBits,
    precision: 8 * size - exponentBits,
    bias: 1 << (exponentBits - 1),
    exponentMask: FLOAT_SIGN - (FLOAT_SIGN >> exponentBits),
  };
}

export const FLOAT_FORMATS: Readonly<Record<FloatType, FloatFormat>> = {
  f: format(4, 8),
  d: format(8, 8),
  g: format(8, 11),
  h: format(16, 15),
};

/** Turns a longword as it lies in memory into one whose bits are in order, and back. */
export function swapWords(longword: number): number {
  return (longword << 16) | (longword >>> 16);
}
