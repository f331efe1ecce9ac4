// What every benchmark suite has in common. To add one, list it in ../bench.ts.

export { PROJECT_ROOT } from '../support/shell';

const SETTLE_MS = 500;

export interface Target {
  readonly claim: string;
  readonly isMet: boolean;
}

export interface Suite {
  readonly name: string;
  readonly description: string;
  /** Prints its figures as it goes. Throws if it cannot measure. */
  run(): Target[] | Promise<Target[]>;
}

/** Processor time of all threads, so that compiling counts and other programs' load does not. */
export function cpuSeconds(work: () => void): number {
  // Lets the host finish compiling in the background for whatever went before.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, SETTLE_MS);
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function printRow(name: string, ...cells: string[]): void {
  console.log(name.padEnd(16) + cells.map((cell) => cell.padStart(12)).join(''));
}
