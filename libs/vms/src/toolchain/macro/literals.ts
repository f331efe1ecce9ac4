// Numbers as they are written: in four radixes, as ASCII, or in floating point.
import { encodeFloat, type FloatType } from '@vaxcluster/vax';
import type { Assembly } from './assembly';
import type { Cursor } from './cursor';
import { fail } from './messages';

export interface Radix {
  digits: RegExp;
  /** JavaScript's prefix for it. */
  prefix: string;
}

/** By the letter that follows the circumflex. */
export const RADIXES: Readonly<Record<string, Radix>> = {
  B: { digits: /^[01]+$/, prefix: '0b' },
  O: { digits: /^[0-7]+$/, prefix: '0o' },
  D: { digits: /^\d+$/, prefix: '' },
  X: { digits: /^[\dA-F]+$/, prefix: '0x' },
};

const FLOAT = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?(?![\w$.])/iy;

/** A last point makes a number decimal whatever the radix. */
export function integerOf(word: string, radix: Radix): bigint | undefined {
  if (/^\d+\.$/.test(word)) return BigInt(word.slice(0, -1));
  return radix.digits.test(word) ? BigInt(radix.prefix + word) : undefined;
}

/** What follows ^A: its first character is the lowest byte. */
export function readAsciiValue(cursor: Cursor, maxLength: number): bigint {
  if (cursor.here !== ';') cursor.peek();
  const text = cursor.delimited();
  if (text.length > maxLength) fail('ASCTOOLONG', `^A takes at most ${maxLength} characters here`);
  return [...text].reduceRight(
    (value, character) => value * 256n + BigInt(character.charCodeAt(0)),
    0n,
  );
}

/** A lone number, which unlike an expression may be wider than 32 bits. */
export function readWideInteger(cursor: Cursor, size: number): bigint | undefined {
  const sign = cursor.match(/[+-]/y) === '-' ? -1n : 1n;
  const letter = cursor.match(/\^[ABODX]/iy)?.[1] ?? 'D';
  const value =
    letter === 'A' ? readAsciiValue(cursor, size) : integerOf(cursor.word() ?? '', RADIXES[letter]);
  return value === undefined ? undefined : sign * value;
}

export function readFloat(
  assembly: Assembly,
  cursor: Cursor,
  type: FloatType,
): Uint8Array | undefined {
  const text = cursor.match(FLOAT);
  if (text === undefined) return undefined;
  try {
    return encodeFloat(text, type, assembly.enabled.has('TRUNCATION') ? 'truncate' : 'round');
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return fail('FLTPNTSYNX', `${text} is outside the range of ${type.toUpperCase()}_floating`);
  }
}

export function expectFloat(assembly: Assembly, cursor: Cursor, type: FloatType): Uint8Array {
  return (
    readFloat(assembly, cursor, type) ??
    fail('FLTPNTSYNX', `expected a number ${cursor.whereabouts()}`)
  );
}
