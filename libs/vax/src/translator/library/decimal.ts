// Packed decimal for generated code, for numbers of up to 18 significant digits, which fit a long.
// Addresses are physical, and already checked.

export const TOO_LARGE = '(1n << 63)';

export const MAX_LONG_DIGITS = 18;

export const DECIMAL_LIBRARY = `
long powerOfTen(int exponent) {
  let power = 1n;
  while (exponent >= 4) { power = power * 10000; exponent = exponent - 4; }
  while (exponent > 0) { power = power * 10; exponent = exponent - 1; }
  return power;
}

long readPacked(int pa, int digits) {
  let last = pa + (digits >> 1);
  let byte = ram8[pa] & (digits & 1 ? 0xff : 0x0f);
  let value = 0n;
  while (pa < last) {
    if (value >= ${10n ** BigInt(MAX_LONG_DIGITS - 3)}n) return ${TOO_LARGE};
    value = value * 100 + (byte - 6 * (byte >> 4));
    pa = pa + 1;
    byte = ram8[pa] & 0xff;
  }
  value = value * 10 + (byte >> 4);
  return (byte & 0xf) === 0xb || (byte & 0xf) === 0xd ? -value : value;
}

int fitsDigits(long value, int digits) {
  return digits > ${MAX_LONG_DIGITS} || (value < 0 ? -value : value) < powerOfTen(digits);
}

// Division by 100 is slow, so the digits are taken eight at a time, and those by multiplying.
void writePacked(int pa, int digits, long value) {
  let at = pa + (digits >> 1);
  let rest = value < 0 ? -value : value;
  ram8[at] = int(rest % 10) << 4 | (value < 0 ? 0xd : 0xc);
  rest = rest / 10;
  while (at > pa) {
    let group = rest;
    rest = rest < 100000000 ? 0n : rest / 100000000;
    group = group - rest * 100000000;
    let end = at - 4 > pa ? at - 4 : pa;
    while (at > end) {
      let above = group * 1374389535 >> 37;
      let pair = int(group - above * 100);
      group = above;
      at = at - 1;
      ram8[at] = pair + 6 * (pair * 103 >> 10);
    }
  }
}
`;
