// Floating point for generated code, in 64-bit integers. A number is passed with its words in order
// of significance, so that F is the top half of a long. `e` is the format's number of exponent
// bits. These give up on anything exceptional, and the interpreter then works the instruction out
// again.

/** Giving up is answering with a reserved operand. */
export const GAVE_UP = '(1n << 63)';

export const FLOAT_LIBRARY = `
// The fraction has its first bit at bit 62 when the exponent is right for it.
long packFloat(long sign, int exponent, long fraction, int e, int precision) {
  if (fraction === 0) return 0;
  let shift = leadingZeros(fraction);
  let rounded = (fraction << shift >>> 63 - precision) + 1 >>> 1;
  exponent = exponent + 1 - int(shift);
  let afterRounding = exponent + int(rounded >>> precision);
  if (afterRounding < 1 || afterRounding >= 1 << e) return ${GAVE_UP};
  // The hidden bit is still there, and adds one to the exponent.
  return sign & 1n << 63 | (long(exponent - 1) << precision - 1) + rounded << 64 - e - precision;
}

long addFloat(long a, long b, int e) {
  if (a << 1 >>> 1 < b << 1 >>> 1) { let larger = b; b = a; a = larger; }
  if (b << 1 === 0) return a << 1 === 0 ? 0n : a;
  let exponent = int(a << 1 >>> 64 - e);
  let shift = exponent - int(b << 1 >>> 64 - e);
  if (shift > 62) return a;
  let x = (a << e | 1n << 63) >>> 1;
  let y = (b << e | 1n << 63) >>> 1;
  // Negating before the shift makes it round down, so a difference is chopped like a sum.
  return packFloat(a, exponent, x + (((a ^ b) < 0 ? -y : y) >> shift), e, 64 - e);
}

long multiplyFloat(long a, long b, int e) {
  if (a === 0 || b === 0) return 0;
  let x = a << e | 1n << 63;
  let y = b << e | 1n << 63;
  let lowest = unsignedLong(int(x)) * unsignedLong(int(y));
  let lower = (x >>> 32) * unsignedLong(int(y)) + (lowest >>> 32);
  let middle = unsignedLong(int(x)) * (y >>> 32) + unsignedLong(int(lower));
  let product = (x >>> 32) * (y >>> 32) + (lower >>> 32) + (middle >>> 32);
  let exponent = int((a << 1 >>> 64 - e) + (b << 1 >>> 64 - e)) - (1 << e - 1) - 1;
  return packFloat(a ^ b, exponent, product, e, 64 - e);
}

// Two 30-bit digits, each estimated in floating point. The remainders are small, so they come out
// exact although the products that they are taken from overflow.
long divideFloat(long a, long b, int e) {
  if (b === 0) return ${GAVE_UP};
  if (a === 0) return 0;
  let x = (a << e | 1n << 63) >>> 8;
  let y = (b << e | 1n << 63) >>> 8;
  let scale = 1073741824.0 / double(y);
  let first = truncate(double(x) * scale);
  let rest = (x << 30) - first * y;
  let second = truncate(double(rest) * scale);
  rest = (rest << 30) - second * y;
  while (rest < 0) { rest = rest + y; second = second - 1; }
  if (rest >= y) second = second + 1;
  let exponent = int((a << 1 >>> 64 - e) - (b << 1 >>> 64 - e)) + (1 << e - 1) + 3;
  return packFloat(a ^ b, exponent, (first << 30) + second, e, 64 - e);
}

long convertFloat(long a, int fromE, int e, int precision) {
  if (a === 0) return 0;
  let exponent = int(a << 1 >>> 64 - fromE) - (1 << fromE - 1) + (1 << e - 1);
  return packFloat(a, exponent, (a << fromE | 1n << 63) >>> 1, e, precision);
}

long integerToFloat(long n, int e, int precision) {
  return packFloat(n, (1 << e - 1) + 63, n < 0 ? -n : n, e, precision);
}

// Anything too large for a longword comes back too large for one.
long floatToInteger(long a, int e, int rounds) {
  let exponent = int(a << 1 >>> 64 - e) - (1 << e - 1);
  if (exponent < 0) return 0;
  if (exponent > 32) return 1n << 32;
  let magnitude = ((a << e | 1n << 63) >>> 63 - exponent) + rounds >>> 1;
  return a < 0 ? -magnitude : magnitude;
}
`;
