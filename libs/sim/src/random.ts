// Seeded random numbers: a Weyl sequence through a 32-bit mixing function. Each user of chance
// takes a stream of its own, so that one drawing more numbers does not change what another draws.

const GOLDEN_RATIO = 0x9e3779b9;
const RANGE = 2 ** 32;

function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const second = Math.imul(first ^ (first >>> 15), 0x735a2d97);
  return (second ^ (second >>> 15)) >>> 0;
}

export class Random {
  private state: number;

  /** Only the low 32 bits of the seed matter. */
  constructor(private readonly seed: number) {
    this.state = mix(seed);
  }

  /** A number from 0 up to but not including 1. */
  next(): number {
    this.state = (this.state + GOLDEN_RATIO) | 0;
    return mix(this.state) / RANGE;
  }

  /** A whole number from `least` to `most`, both included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.next() * (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  /** An independent stream that depends only on this one's seed and the name. */
  stream(name: string): Random {
    const fold = (seed: number, letter: string): number => mix(seed) + letter.charCodeAt(0);
    return new Random([...name].reduce(fold, this.seed));
  }
}
