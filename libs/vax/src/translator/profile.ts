// Counts how often the interpreter arrives at each address. Addresses share counters, which at
// worst has some code translated sooner than it deserves.

const COUNTERS = 8192;

function counterOf(pc: number): number {
  return (pc ^ (pc >>> 13) ^ (pc >>> 19)) & (COUNTERS - 1);
}

export class Profile {
  /** A negative count is a debt to be worked off. */
  private readonly counts = new Int32Array(COUNTERS);

  constructor(private readonly hotCount: number) {}

  /**
   * Counts an arrival, and says whether it is time to translate. A failure is tried again later.
   */
  arrive(pc: number): boolean {
    const count = ++this.counts[counterOf(pc)];
    return count > 0 && count % this.hotCount === 0;
  }

  arrivals(pc: number): number {
    return Math.abs(this.counts[counterOf(pc)]);
  }

  /** Makes an address take that many more arrivals to get hot. */
  delay(pc: number, arrivals: number): void {
    this.counts[counterOf(pc)] = -arrivals;
  }
}
