// 64-bit products and quotients, exact although worked in doubles: a double finds the high-order
// part nearly, and wrapping 32-bit arithmetic finds the low-order part exactly.

const TWO_TO_32 = 2 ** 32;

/** The high longword of a * b + addend. */
export function productHigh(a: number, b: number, addend: number): number {
  const low = (Math.imul(a, b) + addend) >>> 0;
  return Math.round((a * b + addend - low) / TWO_TO_32) | 0;
}

/**
 * The quotient, rounded towards zero. It is exact if it fits a longword, and otherwise does not.
 */
export function divideQuadword(low: number, high: number, divisor: number): number {
  const estimate = Math.round((high * TWO_TO_32 + (low >>> 0)) / divisor);
  // The nearest quotient leaves about half the divisor at most, so this cannot have wrapped.
  const remainder = (low - Math.imul(estimate, divisor)) | 0;
  const overshot = high < 0 ? remainder > 0 : remainder < 0;
  return overshot ? estimate - Math.sign(estimate) : estimate;
}
