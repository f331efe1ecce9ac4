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
  /** It runs only when it is named. */
  readonly isLong?: boolean;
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

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Has the sides take turns, so that other load on the host falls on all. Gives each side's figures. */
export async function inTurns(
  rounds: number,
  sides: readonly (() => number | Promise<number>)[],
): Promise<number[][]> {
  const figures = sides.map((): number[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [side, measure] of sides.entries()) figures[side].push(await measure());
  return figures;
}

/** We and the peer take turns. Prints each round, and gives our median over the peer's. */
export async function compare(
  { unit, peer, rounds }: { unit: string; peer: string; rounds: number },
  ours: () => Promise<number>,
  theirs: () => Promise<number>,
): Promise<number> {
  const print = (name: string, [us, them]: readonly number[]): void =>
    printRow(name, us.toFixed(0), them.toFixed(0), (us / them).toFixed(2));
  printRow(unit, 'ours', peer, 'ratio');
  const rows: number[][] = [];
  while (rows.length < rounds) {
    const row = [await ours(), await theirs()];
    print(`round ${rows.push(row)}`, row);
  }
  const medians = [0, 1].map((side) => median(rows.map((row) => row[side])));
  print('median', medians);
  console.log();
  return medians[0] / medians[1];
}
