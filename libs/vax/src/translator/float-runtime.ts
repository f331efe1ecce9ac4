// Floating-point arithmetic for generated code, on longwords as they lie in memory. These give up
// on anything exceptional, and the interpreter then works the instruction out again.

import { lessUnsigned } from '../architecture/numbers';
import { FLOAT_FORMATS, FLOAT_SIGN, swapWords } from '../float/formats';
import type { FloatFormat } from '../float/formats';
import { NarrowAccumulator } from '../float/narrow-accumulator';
import { ALL_BITS } from '../instructions/float-operands';

// With its words swapped, an F_floating number is an IEEE single of four times the value, unless
// its exponent is all zeros or all ones.
const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);
const F_EXPONENT = FLOAT_FORMATS.f.exponentMask;

/**
 * IEEE rounds a tie to even and the VAX rounds it outwards, so results are pushed outwards a
 * little. Any result of two 24-bit operands that is not a tie is much further from one than this.
 */
const PAST_A_TIE = 1 + 2 ** -51;

const SMALLEST_SINGLE = 2 ** -126;
const LARGE_SINGLE = 2 ** 127;

/** Four times the value; NaN or an infinity if it is not a case for the shortcut. */
function quadruple(f: number): number {
  if ((f & F_EXPONENT) === 0) return f === 0 ? 0 : NaN;
  singleBits[0] = swapWords(f);
  return single[0];
}

/** The reverse. Giving up is answering with a reserved operand. */
function fromQuadruple(value: number): number {
  const magnitude = Math.abs(value);
  if (!(magnitude >= SMALLEST_SINGLE && magnitude < LARGE_SINGLE))
    return value === 0 ? 0 : FLOAT_SIGN;
  single[0] = value * PAST_A_TIE;
  return swapWords(singleBits[0]);
}

const x = new NarrowAccumulator();
const y = new NarrowAccumulator();

function unpackBoth(format: FloatFormat, a0: number, a1: number, b0: number, b1: number): boolean {
  return x.unpack(format, a0, a1, 0, 0) && y.unpack(format, b0, b1, 0, 0);
}

/** D or G arithmetic: returns whether `packed` holds the result. */
type Double = typeof unpackBoth;

const addDouble: Double = (format, a0, a1, b0, b1) => {
  if (!unpackBoth(format, a0, a1, b0, b1)) return false;
  x.add(y, ALL_BITS);
  return x.pack(format) === 'ok';
};

const subtractDouble: Double = (format, a0, a1, b0, b1) => {
  if (!unpackBoth(format, a0, a1, b0, b1)) return false;
  y.negative = !y.negative;
  x.add(y, ALL_BITS);
  return x.pack(format) === 'ok';
};

const multiplyDouble: Double = (format, a0, a1, b0, b1) => {
  if (!unpackBoth(format, a0, a1, b0, b1)) return false;
  x.multiply(y, ALL_BITS);
  return x.pack(format) === 'ok';
};

const divideDouble: Double = (format, a0, a1, b0, b1) => {
  if (!unpackBoth(format, a0, a1, b0, b1) || y.isZero) return false;
  x.divide(y);
  return x.pack(format) === 'ok';
};

/** Numbers of one sign are in the order of their bits, whatever the format. */
function orderFloats(a0: number, a1: number, b0: number, b1: number): number {
  if (a0 === b0 && a1 === b1) return 0;
  const sign = (a0 & FLOAT_SIGN) === 0 ? 1 : -1;
  if (((a0 ^ b0) & FLOAT_SIGN) !== 0) return sign;
  const isSmaller =
    a0 === b0 ? lessUnsigned(swapWords(a1), swapWords(b1)) : swapWords(a0) < swapWords(b0);
  return isSmaller ? -sign : sign;
}

export const FLOAT_RUNTIME = {
  formats: FLOAT_FORMATS,
  x,
  packed: x.packed,
  addF: (a: number, b: number): number => fromQuadruple(quadruple(a) + quadruple(b)),
  subtractF: (a: number, b: number): number => fromQuadruple(quadruple(a) - quadruple(b)),
  multiplyF: (a: number, b: number): number => fromQuadruple(quadruple(a) * quadruple(b) * 0.25),
  divideF: (a: number, b: number): number =>
    // Dividing by what looks like an infinity would give zero.
    (b & F_EXPONENT) === F_EXPONENT ? FLOAT_SIGN : fromQuadruple((quadruple(a) / quadruple(b)) * 4),
  addDouble,
  subtractDouble,
  multiplyDouble,
  divideDouble,
  orderFloats,
};
