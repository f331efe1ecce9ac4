// A floating-point number taken apart, to be worked on in place as the hardware would.
//
// The fraction is wider than any format that uses it. Operations chop their result to that width,
// which cannot change how it rounds, since rounding looks only at the first bit that is dropped.

import { FLOAT_SIGN, swapWords } from './formats';
import type { FloatFormat } from './formats';

export type Range = 'ok' | 'overflow' | 'underflow';

export abstract class Accumulator {
  negative = false;
  /** The value is the fraction (zero, or at least 1/2 and below 1) times 2 to this power. */
  exponent = 0;
  /** What `pack` made, as it lies in memory. */
  readonly packed = new Int32Array(4);
  /** Whether the last integer taken was too large for a longword. */
  integerOverflow = false;

  abstract get isZero(): boolean;
  /** Longword 0 to 3 of the fraction, from the most significant. */
  abstract fractionPart(index: number): number;
  abstract setFraction(part0: number, part1: number, part2: number, part3: number): void;
  /** Adds a bit just after the first `bits` of the fraction, then drops all but those. */
  abstract round(bits: number): void;
  /** Drops all but the first `bits` of the fraction. */
  abstract keep(bits: number): void;
  /** Keeps `bits` of the result as it stands before it is normalized. */
  abstract add(other: this, bits: number): void;
  abstract multiply(other: this, bits: number): void;
  /** The divisor is not zero. */
  abstract divide(other: this): void;
  /** Drops the fraction's first `bits`, and normalizes what is left. */
  protected abstract dropLeading(bits: number): void;

  /** Returns false for a reserved operand. Longwords beyond the format's size are ignored. */
  unpack(format: FloatFormat, long0: number, long1: number, long2: number, long3: number): boolean {
    const { size, exponentBits: up } = format;
    const biased = (long0 & format.exponentMask) >> (15 - up);
    this.negative = (long0 & FLOAT_SIGN) !== 0;
    this.exponent = biased - format.bias;
    if (biased === 0) {
      this.setFraction(0, 0, 0, 0);
      return !this.negative;
    }
    const down = 32 - up;
    const second = size > 4 ? swapWords(long1) : 0;
    const third = size > 8 ? swapWords(long2) : 0;
    const fourth = size > 8 ? swapWords(long3) : 0;
    this.setFraction(
      (1 << 31) | (swapWords(long0) << up) | (second >>> down),
      (second << up) | (third >>> down),
      (third << up) | (fourth >>> down),
      fourth << up,
    );
    return true;
  }

  /** Rounds to a format and fills `packed`, with zero if the number is out of range. */
  pack(format: FloatFormat): Range {
    const { packed } = this;
    const down = format.exponentBits;
    packed[0] = packed[1] = packed[2] = packed[3] = 0;
    if (this.isZero) return 'ok';
    this.round(format.precision);
    const biased = this.exponent + format.bias;
    if (biased <= 0) return 'underflow';
    if (biased >= 2 * format.bias) return 'overflow';
    let above = this.fractionPart(0);
    packed[0] =
      swapWords((above & 0x7fffffff) >>> down) |
      (biased << (15 - down)) |
      (this.negative ? FLOAT_SIGN : 0);
    for (let i = 1; 4 * i < format.size; i++) {
      const part = this.fractionPart(i);
      packed[i] = swapWords((above << (32 - down)) | (part >>> down));
      above = part;
    }
    return 'ok';
  }

  copy(from: Accumulator): void {
    this.negative = from.negative;
    this.exponent = from.exponent;
    this.setFraction(
      from.fractionPart(0),
      from.fractionPart(1),
      from.fractionPart(2),
      from.fractionPart(3),
    );
  }

  setInteger(value: number): void {
    const magnitude = value < 0 ? -value | 0 : value;
    this.negative = value < 0;
    this.exponent = 32 - Math.clz32(magnitude);
    this.setFraction(magnitude << Math.clz32(magnitude), 0, 0, 0);
  }

  /** The low 32 bits of the integer part, or of the nearest integer. */
  toInteger(rounded: boolean): number {
    const { exponent } = this;
    const half = rounded ? this.bitsEndingAt(exponent + 1) & 1 : 0;
    const magnitude = (this.bitsEndingAt(exponent) >>> 0) + half;
    const limit = this.negative ? 0x80000000 : 0x7fffffff;
    this.integerOverflow = !this.isZero && (exponent > 32 || magnitude > limit);
    return (this.negative ? -magnitude : magnitude) | 0;
  }

  dropIntegerPart(): void {
    if (this.exponent > 0) this.dropLeading(this.exponent);
  }

  /** The 32 bits of fraction that end `position` bits after the binary point. */
  private bitsEndingAt(position: number): number {
    const index = position >> 5;
    const shift = position & 31;
    const above = index >= 1 && index <= 4 ? this.fractionPart(index - 1) : 0;
    const below = index >= 0 && index <= 3 ? this.fractionPart(index) : 0;
    return shift === 0 ? above : (above << shift) | (below >>> (32 - shift));
  }
}
