// The accumulator for H: a 128-bit fraction in a bigint.

import { Accumulator } from './accumulator';

const WIDTH = 128;
const BIG_WIDTH = BigInt(WIDTH);
const ONE = 1n << BIG_WIDTH;
const HALF = ONE >> 1n;

const SHIFTS = Array.from({ length: WIDTH + 1 }, (_, bits) => BigInt(bits));

/** The fraction's bytes, through which it passes to and from longwords. */
const transfer = new DataView(new ArrayBuffer(WIDTH / 8));

export class WideAccumulator extends Accumulator {
  private fraction = 0n;

  get isZero(): boolean {
    return this.fraction === 0n;
  }

  fractionPart(index: number): number {
    transfer.setBigUint64(0, index < 2 ? this.fraction >> 64n : this.fraction);
    return transfer.getInt32(4 * (index & 1));
  }

  setFraction(part0: number, part1: number, part2: number, part3: number): void {
    transfer.setInt32(0, part0);
    transfer.setInt32(4, part1);
    transfer.setInt32(8, part2);
    transfer.setInt32(12, part3);
    this.fraction = (transfer.getBigUint64(0) << 64n) | transfer.getBigUint64(8);
  }

  round(bits: number): void {
    this.settle(this.fraction + (HALF >> SHIFTS[bits]), bits);
  }

  keep(bits: number): void {
    if (bits < WIDTH) this.fraction &= -1n << SHIFTS[WIDTH - bits];
  }

  add(other: this, bits: number): void {
    if (other.isZero) return;
    if (this.isZero) return this.copy(other);
    const lead = this.exponent - other.exponent;
    const isLarger = lead > 0 || (lead === 0 && this.fraction >= other.fraction);
    const larger = isLarger ? this : other;
    const { fraction } = isLarger ? other : this;
    const shift = SHIFTS[Math.min(Math.abs(lead), WIDTH)];
    // Negating before the shift makes it round down, so a difference is chopped like a sum.
    const aligned = (this.negative === other.negative ? fraction : -fraction) >> shift;
    this.negative = larger.negative;
    this.exponent = larger.exponent;
    this.settle(larger.fraction + aligned, bits);
  }

  multiply(other: this, bits: number): void {
    this.exponent += other.exponent;
    this.negative = this.negative !== other.negative;
    this.settle((this.fraction * other.fraction) >> BIG_WIDTH, bits);
  }

  divide(other: this): void {
    this.exponent -= other.exponent;
    this.negative = this.negative !== other.negative;
    this.settle((this.fraction << BIG_WIDTH) / other.fraction, WIDTH);
  }

  protected dropLeading(bits: number): void {
    this.exponent -= bits;
    this.settle(BigInt.asUintN(WIDTH, this.fraction << SHIFTS[Math.min(bits, WIDTH)]), WIDTH);
  }

  /** Takes in a result below 2, keeps its first `bits`, and normalizes it. */
  private settle(result: bigint, bits: number): void {
    const carried = result >= ONE;
    if (carried) this.exponent++;
    this.fraction = carried ? result >> 1n : result;
    this.keep(bits);
    while (this.fraction < HALF && this.fraction !== 0n) {
      const shift = Math.clz32(this.fractionPart(0));
      this.fraction <<= SHIFTS[shift];
      this.exponent -= shift;
    }
  }
}
