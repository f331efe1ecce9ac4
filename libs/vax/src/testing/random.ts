// A seeded source of choices.
export class Random {
  constructor(private state: number) {}

  longword(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return bits ^ (bits >>> 15);
  }

  below(limit: number): number {
    return (this.longword() >>> 0) % limit;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** Bits with long runs and sparse patterns, which is where carries and ties are. */
  awkwardLongword(): number {
    const bit = 1 << this.below(32);
    const sparse = this.longword() & this.longword() & this.longword();
    return this.pick([0, -1, bit, (bit - 1) | 0, -bit | 0, sparse, ~sparse, this.longword()]);
  }
}
