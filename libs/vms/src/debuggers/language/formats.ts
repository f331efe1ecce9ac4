// The types and radixes in which memory is shown, and the qualifiers that choose them.
import { Fault, Psl } from '@vaxcluster/vax';
import { currentModeOf, iplOf, previousModeOf } from '../../exec';
import { readFloat } from '../../rtl';
import type { LabelType } from '../../toolchain';
import { countIn, qualifiersFrom, type TypedCommand } from './commands';

export const MAX_TEXT_BYTES = 1024;
export const RADIXES = { HEXADECIMAL: 16, DECIMAL: 10, OCTAL: 8, BINARY: 2 } as const;
export type DataType = Exclude<LabelType, 'UNKNOWN'>;

export interface Format {
  readonly type: DataType;
  readonly radix: number;
  /** Of ASCII text. */
  readonly lengthBytes?: number;
}

export const INTEGER_BYTES: Readonly<Partial<Record<LabelType, number>>> = {
  BYTE: 1,
  WORD: 2,
  LONGWORD: 4,
  QUADWORD: 8,
  OCTAWORD: 16,
};
export const FLOAT_TYPES: Readonly<Partial<Record<DataType, 'f' | 'd' | 'g'>>> = {
  FLOAT: 'f',
  D_FLOAT: 'd',
  G_FLOAT: 'g',
};

const TYPE_HELP: Readonly<Record<DataType, string>> = {
  ASCII: 'Text. /ASCII:n gives its length, in decimal.',
  ASCIC: 'Text after a byte that counts it.',
  ASCID: 'Text that a descriptor points to.',
  ASCIZ: 'Text that a zero byte ends.',
  BYTE: 'One byte.',
  WORD: 'Two bytes.',
  LONGWORD: 'Four bytes.',
  QUADWORD: 'Eight bytes.',
  OCTAWORD: 'Sixteen bytes.',
  INSTRUCTION: 'A machine instruction.',
  FLOAT: 'An F_floating number.',
  D_FLOAT: 'A D_floating number.',
  G_FLOAT: 'A G_floating number.',
};
const TYPE_NAMES = Object.keys(TYPE_HELP) as DataType[];
export const RADIX_NAMES = Object.keys(RADIXES) as (keyof typeof RADIXES)[];

const RADIX_HELP = { DECIMAL: 'Base 10.', HEXADECIMAL: 'Base 16.', OCTAL: 'Base 8.' };
export const RADIX_QUALIFIERS = qualifiersFrom({ ...RADIX_HELP, BINARY: 'Base 2.' });
/** In an order that makes /D and /O radixes, and /B a byte. */
export const FORMAT_QUALIFIERS = {
  ...qualifiersFrom({ ...RADIX_HELP, ...TYPE_HELP }),
  ...RADIX_QUALIFIERS,
};

/** What the qualifiers say, and no more. */
export function formatIn({ qualifiers }: Pick<TypedCommand, 'qualifiers'>): Partial<Format> {
  const type = TYPE_NAMES.find((name) => qualifiers.has(name));
  const radix = RADIX_NAMES.find((name) => qualifiers.has(name));
  const length = qualifiers.get('ASCII');
  return {
    ...(type && { type }),
    ...(radix && { radix: RADIXES[radix] }),
    ...(length && { lengthBytes: countIn(length, MAX_TEXT_BYTES) }),
  };
}

export function integerIn(word: string, radix: number): bigint | undefined {
  const digits = [...word].map((digit) => parseInt(digit, radix));
  if (word === '' || digits.some(Number.isNaN)) return undefined;
  return digits.reduce((value, digit) => value * BigInt(radix) + BigInt(digit), 0n);
}

/** Signed in decimal, and otherwise with all its digits. */
export function integerText(bytes: Uint8Array, radix: number): string {
  const bits = 8 * bytes.length;
  const value = bytes.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
  if (radix === RADIXES.DECIMAL) return `${BigInt.asIntN(bits, value)}`;
  const digits = value
    .toString(radix)
    .toUpperCase()
    .padStart(Math.ceil(bits / Math.log2(radix)), '0');
  return radix === RADIXES.OCTAL ? digits : digits.replace(/.{8}(?=.)/g, '$& ');
}

export function floatText(bytes: Uint8Array, precision: 'f' | 'd' | 'g'): string {
  const memory = { readWord: (at: number): number => bytes[at] | (bytes[at + 1] << 8) };
  try {
    return readFloat({ memory }, 0, precision)
      .toPrecision(precision === 'f' ? 7 : 15)
      .toUpperCase();
  } catch (error) {
    if (error instanceof Fault) return 'reserved operand';
    throw error;
  }
}

/** A line of headings and a line of values. */
export function pslLines(psl: number, formatIpl: (ipl: number) => string = String): string[] {
  const modes = ['KERNEL', 'EXEC', 'SUPER', 'USER'];
  const bit = (mask: number): number => Number((psl & mask) !== 0);
  // prettier-ignore
  const fields = Object.entries({
    CMP: bit(Psl.CM), TP: bit(Psl.TP), FPD: bit(Psl.FPD), IS: bit(Psl.IS),
    CURMOD: modes[currentModeOf(psl)], PRVMOD: modes[previousModeOf(psl)], IPL: formatIpl(iplOf(psl)),
    DV: bit(Psl.DV), FU: bit(Psl.FU), IV: bit(Psl.IV), T: bit(Psl.T),
    N: bit(8), Z: bit(4), V: bit(2), C: bit(1),
  });
  const rows = [
    fields.map(([name]) => name),
    fields.map(([name, value]) => `${value}`.padStart(name.length)),
  ];
  return rows.map((row) => `        ${row.join(' ')}`);
}
