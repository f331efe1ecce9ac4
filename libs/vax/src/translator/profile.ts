// Counts how often the interpreter arrives at each address. Addresses share counters, which at
// worst has some code translated sooner than it deserves.

const COUNTERS = 8192;

export class Profile {
  /** Zero means never reached. A negative count is a debt to be worked off. */
  private readonly counts = new Int32Array(COUNTERS);

  constructor(private readonly hotCount: number) {}

  /** Counts an arrival, and says whether it makes the address hot. */
  arrive(pc: number): boolean {
    const counter = counterOf(pc);
    const isHot = ++this.counts[counter] >= this.hotCount;
    if (isHot || this.counts[counter] === 0) this.counts[counter] = 1;
    return isHot;
  }

  wasReached(pc: number): boolean {
    return this.counts[counterOf(pc)] !== 0;
  }

  /** Makes an address take that many more arrivals to get hot. */
  delay(pc: number, arrivals: number): void {
    this.counts[counterOf(pc)] = -arrivals - 1;
  }
}

function counterOf(pc: number): number {
  return (pc ^ (pc >>> 13) ^ (pc >>> 19)) & (COUNTERS - 1);
}
