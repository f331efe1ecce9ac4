// Between numbers and text. The OTS$ routines follow FORTRAN's rules: a number is right-justified in
// its field, asterisks fill a field that is too small, and blanks among digits count as zeros.
import { encodeFloat, type FloatType, TYPE_BYTES } from '@vaxcluster/vax';
import { bytesOf, OTS, SS, textOf, upcase } from '../../defs';
import type { Frame } from '../../exec';
import { quadOf } from '../items';
import { integerBytes, type Routines, setLong } from './arguments';
import { descriptorArgument, textArgument } from './descriptors';
import { floatArgument, type Precision } from './floating';

const INPUT_FLAG = { ignoreBlanks: 1, ignoreTabs: 0x10 } as const;
const FORCE_PLUS = 1;
const MAX_INTEGER_BYTES = 255;
const MAX_FRACTION_DIGITS = 100;
const MAX_NUMBER_LENGTH = 2048;
const RADIXES = {
  2: [/^[01]*$/, '0b0'],
  8: [/^[0-7]*$/, '0o0'],
  10: [/^\d*$/, '0'],
  16: [/^[\dA-F]*$/i, '0x0'],
} as const;
type Radix = keyof typeof RADIXES;

/** Undefined unless the text is a number that fits. Only a signed number may have a sign. */
function parseInteger(
  text: string,
  radix: Radix,
  sizeBytes: number,
  isSigned: boolean,
): bigint | undefined {
  const [pattern, prefix] = RADIXES[radix];
  const digits = isSigned ? text.replace(/^[+-]/, '') : text;
  if (digits.length > MAX_NUMBER_LENGTH || !pattern.test(digits)) return undefined;
  const value = BigInt(prefix + digits) * (text.startsWith('-') ? -1n : 1n);
  const kept = isSigned
    ? BigInt.asIntN(8 * sizeBytes, value)
    : BigInt.asUintN(8 * sizeBytes, value);
  return kept === value ? value : undefined;
}

function numberField(frame: Frame, flags: number): string {
  const text = textArgument(frame, 0);
  return (flags & INPUT_FLAG.ignoreTabs ? text.replaceAll('\t', '') : text)
    .replace(/^ +/, '')
    .replaceAll(' ', flags & INPUT_FLAG.ignoreBlanks ? '' : '0');
}

/** The arguments are the text, the result, its size and flags. */
function textToInteger(frame: Frame, radix: Radix, isSigned = false): number {
  const sizeBytes = frame.argument(2) || 4;
  if (sizeBytes > MAX_INTEGER_BYTES) return OTS.INPCONERR;
  const value = parseInteger(numberField(frame, frame.argument(3)), radix, sizeBytes, isSigned);
  frame.memory.writeBytes(frame.argument(1), integerBytes(value ?? 0n, sizeBytes));
  return value === undefined ? OTS.INPCONERR : SS.NORMAL;
}

/** The arguments are a length, the text's address and the result. The status is only 1 or 0. */
function digitsToLong(frame: Frame, radix: Radix): number {
  const text = textOf(frame.memory.readBytes(frame.argument(1), frame.argument(0) & 0xffff));
  const value = parseInteger(text, radix, 4, radix === 10 && /^[+-]/.test(text));
  setLong(frame, 2, Number(value ?? 0n));
  return Number(value !== undefined);
}

function fillField(frame: Frame, text: string | undefined): number {
  const { length, pointer } = descriptorArgument(frame, 1);
  const fits = text !== undefined && text.length <= length;
  frame.memory.writeBytes(pointer, bytesOf(fits ? text.padStart(length) : '*'.repeat(length)));
  return fits ? SS.NORMAL : OTS.OUTCONERR;
}

/** The arguments are the value, the field, the least number of digits, the value's size and flags. */
function integerToText(frame: Frame, radix: Radix, isSigned = false): number {
  const leastDigits = frame.argumentCount > 2 ? frame.argument(2) & 0xffff : 1;
  const sizeBytes = Math.min(frame.argument(3) || 4, MAX_INTEGER_BYTES);
  const bits = quadOf(frame.memory.readBytes(frame.argument(0), sizeBytes));
  const value = isSigned ? BigInt.asIntN(8 * sizeBytes, bits) : bits;
  const sign = value < 0n ? '-' : isSigned && frame.argument(4) & FORCE_PLUS ? '+' : '';
  const digits = value === 0n ? '' : upcase((value < 0n ? -value : value).toString(radix));
  return fillField(frame, sign + digits.padStart(leastDigits, '0'));
}

/** After the text and the result: the digits in the fraction if there is no point, a scale, and flags. */
function textToFloat(frame: Frame, type: FloatType): number {
  const field = numberField(frame, frame.argument(4));
  const form = /^([+-]?)(\d*)(\.\d*)?(?:[EDQ]([+-]?\d+)|([+-]\d+))?$/i;
  const match = field.length > MAX_NUMBER_LENGTH ? null : form.exec(field);
  frame.memory.clear(frame.argument(1), TYPE_BYTES[type]);
  if (!match) return OTS.INPCONERR;
  const [, sign, whole, fraction = '', lettered, bare] = match;
  const exponent =
    Number(lettered ?? bare ?? -(frame.argument(3) | 0)) - (fraction ? 0 : frame.argument(2));
  try {
    frame.memory.writeBytes(
      frame.argument(1),
      encodeFloat(`${sign}0${whole}${fraction}E${exponent}`, type),
    );
    return SS.NORMAL;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    // A number too small to hold is zero.
    return exponent < 0 ? SS.NORMAL : OTS.INPCONERR;
  }
}

function fixedPoint(magnitude: number, digits: number): string {
  const text =
    magnitude < 1e21 ? magnitude.toFixed(digits) : `${BigInt(magnitude)}.${'0'.repeat(digits)}`;
  return text.includes('.') ? text : `${text}.`;
}

function scientific(magnitude: number, digits: number): string {
  const [mantissa, power] = magnitude.toExponential(Math.max(digits - 1, 0)).split('e');
  const exponent = magnitude === 0 ? 0 : Number(power) + 1;
  return `0.${mantissa.replace('.', '')}E${exponent < 0 ? '-' : '+'}${`${Math.abs(exponent)}`.padStart(2, '0')}`;
}

/** The arguments are the value, the field and the digits in the fraction. */
function floatToText(frame: Frame, precision: Precision, write: typeof fixedPoint): number {
  const [value, digits] = [floatArgument(frame, 0, precision), frame.argument(2)];
  if (digits > MAX_FRACTION_DIGITS) return fillField(frame, undefined);
  const text = (value < 0 ? '-' : '') + write(Math.abs(value), digits);
  const isTight = text.length > descriptorArgument(frame, 1).length;
  return fillField(frame, isTight ? text.replace(/^(-?)0\./, '$1.') : text);
}

export const CONVERSION_ROUTINES: Routines = {
  LIB$CVT_DTB: (frame) => digitsToLong(frame, 10),
  LIB$CVT_HTB: (frame) => digitsToLong(frame, 16),
  LIB$CVT_OTB: (frame) => digitsToLong(frame, 8),
  OTS$CVT_TI_L: (frame) => textToInteger(frame, 10, true),
  OTS$CVT_TU_L: (frame) => textToInteger(frame, 10),
  OTS$CVT_TZ_L: (frame) => textToInteger(frame, 16),
  OTS$CVT_TO_L: (frame) => textToInteger(frame, 8),
  OTS$CVT_TB_L: (frame) => textToInteger(frame, 2),
  OTS$CVT_L_TI: (frame) => integerToText(frame, 10, true),
  OTS$CVT_L_TU: (frame) => integerToText(frame, 10),
  OTS$CVT_L_TZ: (frame) => integerToText(frame, 16),
  OTS$CVT_L_TO: (frame) => integerToText(frame, 8),
  OTS$CVT_L_TB: (frame) => integerToText(frame, 2),
  OTS$CVT_L_TL: (frame) =>
    fillField(frame, frame.memory.readByte(frame.argument(0)) & 1 ? 'T' : 'F'),
  OTS$CVT_T_F: (frame) => textToFloat(frame, 'f'),
  OTS$CVT_T_D: (frame) => textToFloat(frame, 'd'),
  OTS$CVT_T_G: (frame) => textToFloat(frame, 'g'),
  OTS$CVT_T_H: (frame) => textToFloat(frame, 'h'),
  OTS$CNVOUT: (frame) => floatToText(frame, 'd', scientific),
  OTS$CNVOUT_G: (frame) => floatToText(frame, 'g', scientific),
  FOR$CVT_D_TE: (frame) => floatToText(frame, 'd', scientific),
  FOR$CVT_G_TE: (frame) => floatToText(frame, 'g', scientific),
  FOR$CVT_D_TF: (frame) => floatToText(frame, 'd', fixedPoint),
  FOR$CVT_G_TF: (frame) => floatToText(frame, 'g', fixedPoint),
};
