// Floating-point numbers from decimal text, exactly, for an assembler.

import type { FloatType } from '../architecture/opcodes';
import { expandLiteral, SHORT_LITERALS } from '../architecture/specifiers';
import { FLOAT_FORMATS } from './formats';
import { WideAccumulator } from './wide-accumulator';

const DECIMAL_NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[ED]([+-]?\d+))?$/i;

/** Beyond the range of H_floating, which ends near 1E4932. */
const MAX_DECIMAL_EXPONENT = 5000;
const FRACTION_BITS = 128;

const bitLength = (value: bigint): number => value.toString(2).length;

function longwordsOf(bytes: Uint8Array): [number, number, number, number] {
  const long = (at: number): number =>
    bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  return [long(0), long(4), long(8), long(12)];
}

function quotient(numerator: bigint, denominator: bigint): WideAccumulator {
  const extraBits = FRACTION_BITS + bitLength(denominator);
  const scaled = (numerator << BigInt(extraBits)) / denominator;
  const length = bitLength(scaled);
  const part = (n: number): number => Number(BigInt.asIntN(32, scaled >> BigInt(length - 32 * n)));
  const result = new WideAccumulator();
  result.exponent = length - extraBits;
  result.setFraction(part(1), part(2), part(3), part(4));
  return result;
}

/**
 * The bytes of the number nearest to text such as `-1.5E3`, or if truncating, the nearest that is
 * no further from zero.
 * @throws RangeError if the text is not a number, or the number is beyond the format.
 */
export function encodeFloat(
  text: string,
  type: FloatType,
  rounding: 'round' | 'truncate' = 'round',
): Uint8Array {
  const match = DECIMAL_NUMBER.exec(text.trim());
  if (!match) throw new RangeError(`"${text}" is not a floating-point number`);
  const [, sign, whole, decimals = '', exponent = '0'] = match;
  const format = FLOAT_FORMATS[type];
  const digits = BigInt(whole + decimals);
  if (digits === 0n) return new Uint8Array(format.size);

  const power = Number(exponent) - decimals.length;
  if (Math.abs(power + digits.toString().length) <= MAX_DECIMAL_EXPONENT) {
    const scale = 10n ** BigInt(Math.abs(power));
    const value = power < 0 ? quotient(digits, scale) : quotient(digits * scale, 1n);
    value.negative = sign === '-';
    if (rounding === 'truncate') value.keep(format.precision);
    if (value.pack(format) === 'ok') {
      return Uint8Array.from(
        { length: format.size },
        (_, i) => value.packed[i >> 2] >> (8 * (i & 3)),
      );
    }
  }
  throw new RangeError(`${text} is out of the range of ${type.toUpperCase()}_floating`);
}

/** The short literal, 0 to 63, that stands for a floating-point number, if there is one. */
export function floatShortLiteral(bytes: Uint8Array, type: FloatType): number | undefined {
  const [first, ...rest] = longwordsOf(bytes);
  if (rest.some((longword) => longword !== 0)) return undefined;
  for (let literal = 0; literal < SHORT_LITERALS; literal++) {
    if (expandLiteral(literal, type) === first) return literal;
  }
  return undefined;
}
