// Between VAX floating-point numbers and JavaScript's. A VAX number is a sign, an excess exponent and
// a fraction from 0.5 to 1 whose first bit is hidden, in words of falling significance.
import { Fault, Scb } from '@vaxcluster/vax';
import type { Memory } from '../../defs';
import type { Frame } from '../../exec';

const FORMATS = {
  f: { words: 2, exponentBits: 8 },
  d: { words: 4, exponentBits: 8 },
  g: { words: 4, exponentBits: 11 },
} as const;
export type Precision = keyof typeof FORMATS;

function layoutOf(precision: Precision): { words: number; bias: number; fractionBits: number } {
  const { words, exponentBits } = FORMATS[precision];
  return { words, bias: 2 ** (exponentBits - 1), fractionBits: 16 * words - 1 - exponentBits };
}

/** A negative zero is a reserved operand, here as in an instruction. */
export function readFloat(
  { memory }: { memory: Pick<Memory, 'readWord'> },
  address: number,
  precision: Precision,
): number {
  const { words, bias, fractionBits } = layoutOf(precision);
  let bits = 0n;
  for (let index = 0; index < words; index++)
    bits = (bits << 16n) | BigInt(memory.readWord(address + 2 * index));
  const head = Number(bits >> BigInt(fractionBits));
  const [isNegative, exponent] = [head >= 2 * bias, head % (2 * bias)];
  if (exponent === 0 && isNegative) throw new Fault(Scb.reservedOperand, []);
  if (exponent === 0) return 0;
  const fraction = 0.5 + Number(BigInt.asUintN(fractionBits, bits)) / 2 ** (fractionBits + 1);
  return (isNegative ? -fraction : fraction) * 2 ** (exponent - bias);
}

export const floatArgument = (frame: Frame, index: number, precision: Precision): number =>
  readFloat(frame, frame.argument(index), precision);

/** The nearest number as longwords, zero if it is too small, or undefined if it is too large. */
export function floatLongwords(value: number, precision: Precision): number[] | undefined {
  const { words, bias, fractionBits } = layoutOf(precision);
  const magnitude = Math.abs(value);
  if (!(magnitude < 2 ** (bias - 1))) return undefined;
  let bits = 0n;
  if (magnitude >= 2 ** -bias) {
    let exponent = Math.floor(Math.log2(magnitude)) + 1;
    if (2 ** (exponent - 1) > magnitude) exponent--;
    // The hidden bit adds one to the exponent, and a fraction that rounds up to 1 adds another.
    const fraction = BigInt(Math.round((magnitude / 2 ** exponent) * 2 ** (fractionBits + 1)));
    bits = (BigInt(exponent + bias - 1) << BigInt(fractionBits)) + fraction;
    if (bits >> BigInt(16 * words - 1) !== 0n) return undefined;
    if (value < 0) bits |= 1n << BigInt(16 * words - 1);
  }
  const word = (index: number): number =>
    Number(BigInt.asUintN(16, bits >> BigInt(16 * (words - 1 - index))));
  return Array.from(
    { length: words / 2 },
    (_, index) => word(2 * index) | (word(2 * index + 1) << 16),
  );
}
