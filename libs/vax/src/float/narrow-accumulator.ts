// The accumulator for F, D and G: a 64-bit fraction in two longwords. D has three bits more than a
// JavaScript number, so numbers serve here only as integers small enough to be exact.

import { lessUnsigned } from '../architecture/numbers';
import { Accumulator } from './accumulator';

const TWO_TO_16 = 2 ** 16;
const TWO_TO_29 = 2 ** 29;
const TWO_TO_32 = 2 ** 32;

const carryOf = (column: number): number => Math.floor(column / TWO_TO_16);

export class NarrowAccumulator extends Accumulator {
  private high = 0;
  private low = 0;

  get isZero(): boolean {
    return this.high === 0;
  }

  fractionPart(index: number): number {
    return index === 0 ? this.high : index === 1 ? this.low : 0;
  }

  setFraction(high: number, low: number): void {
    this.high = high;
    this.low = low;
  }

  round(bits: number): void {
    if (bits < 32) this.addToFraction(1 << (31 - bits), 0);
    else this.addToFraction(0, 1 << (63 - bits));
    this.keep(bits);
  }

  add(other: this, bits: number): void {
    if (other.isZero) return;
    if (this.isZero) return this.copy(other);
    let { high, low } = other;
    let shift = this.exponent - other.exponent;
    const subtracts = this.negative !== other.negative;
    const isSmaller = this.high === high ? lessUnsigned(this.low, low) : this.high < high;
    if (shift < 0 || (shift === 0 && isSmaller)) {
      high = this.high;
      low = this.low;
      shift = -shift;
      this.copy(other);
    }
    let lost = 0;
    for (shift = Math.min(shift, 64); shift > 0; shift -= 31) {
      const step = Math.min(shift, 31);
      lost |= low << (32 - step);
      low = (low >>> step) | (high << (32 - step));
      high = (high >>> step) | 0;
    }
    if (subtracts) this.subtractFromFraction(high, low, lost === 0 ? 0 : 1);
    else this.addToFraction(high, low);
    this.keep(bits);
    this.normalize();
  }

  /** Long multiplication of a 32-bit digit and two 16-bit digits by four 16-bit digits. */
  multiply(other: this, bits: number): void {
    const a2 = this.high >>> 0;
    const a1 = this.low >>> 16;
    const a0 = this.low & 0xffff;
    const b3 = other.high >>> 16;
    const b2 = other.high & 0xffff;
    const b1 = other.low >>> 16;
    const b0 = other.low & 0xffff;
    const column1 = carryOf(a0 * b0) + a1 * b0 + a0 * b1;
    const column2 = carryOf(column1) + a2 * b0 + a1 * b1 + a0 * b2;
    const column3 = carryOf(column2) + a2 * b1 + a1 * b2 + a0 * b3;
    const column4 = carryOf(column3) + a2 * b2 + a1 * b3;
    const column5 = carryOf(column4) + a2 * b3;
    this.high = carryOf(column5) | 0;
    this.low = (column5 << 16) | (column4 & 0xffff);
    this.exponent += other.exponent;
    this.negative = this.negative !== other.negative;
    this.keep(bits);
    this.normalize();
  }

  /**
   * Long division of 56-bit fractions, giving two 29-bit digits. Each digit is estimated, and the
   * remainder is then found exactly by cancelling the divisor's three parts from the top down.
   */
  divide(other: this): void {
    if (this.isZero) return;
    const b2 = other.high >>> 8;
    const b1 = ((other.high & 0xff) << 8) | (other.low >>> 24);
    const b0 = (other.low >>> 8) & 0xffff;
    const divisor = (b2 * TWO_TO_16 + b1) * TWO_TO_16 + b0;
    const isLess =
      this.high === other.high ? lessUnsigned(this.low, other.low) : this.high < other.high;
    const scale = isLess ? TWO_TO_29 : TWO_TO_29 / 2;
    const a2 = (this.high >>> 8) * scale;
    const a0 = (((this.high << 24) | (this.low >>> 8)) >>> 0) * scale;

    const first = Math.floor((a2 * TWO_TO_32 + a0) / divisor);
    const upper = ((a2 - first * b2) * TWO_TO_32 + a0 - first * b1 * TWO_TO_16) * TWO_TO_29;
    const lower = first * b0 * TWO_TO_29;
    let second = Math.round((upper - lower) / divisor);
    const remainder =
      upper - second * b2 * TWO_TO_32 - lower - second * b1 * TWO_TO_16 - second * b0;
    if (remainder < 0) second--;

    const lowBits = second * 64;
    this.high = (first * 8 + Math.floor(lowBits / TWO_TO_32)) | 0;
    this.low = lowBits | 0;
    this.exponent += (isLess ? 0 : 1) - other.exponent;
    this.negative = this.negative !== other.negative;
  }

  protected dropLeading(bits: number): void {
    this.shiftLeft(Math.min(bits, 64));
    this.normalize();
  }

  private addToFraction(high: number, low: number): void {
    const lowSum = (this.low + low) | 0;
    const highSum = (this.high >>> 0) + (high >>> 0) + (lessUnsigned(lowSum, low) ? 1 : 0);
    if (highSum < TWO_TO_32) return this.setFraction(highSum | 0, lowSum);
    this.setFraction((1 << 31) | (highSum >>> 1), (highSum << 31) | (lowSum >>> 1));
    this.exponent++;
  }

  private subtractFromFraction(high: number, low: number, borrow: number): void {
    const lowDifference = (this.low >>> 0) - (low >>> 0) - borrow;
    this.setFraction((this.high - high - (lowDifference < 0 ? 1 : 0)) | 0, lowDifference | 0);
  }

  keep(bits: number): void {
    if (bits <= 32) this.setFraction(this.high & (-1 << (32 - bits)), 0);
    else if (bits < 64) this.low &= -1 << (64 - bits);
  }

  private normalize(): void {
    if (this.high < 0) return;
    this.shiftLeft(this.high === 0 ? 32 + Math.clz32(this.low) : Math.clz32(this.high));
  }

  /** By 1 to 64 bits. */
  private shiftLeft(bits: number): void {
    const { high, low } = this;
    if (bits < 32) this.setFraction((high << bits) | (low >>> (32 - bits)), low << bits);
    else this.setFraction(bits < 64 ? low << (bits - 32) : 0, 0);
    this.exponent -= bits;
  }
}
