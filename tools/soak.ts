// npm run soak: runs the fault simulator over a range of seeds.
// Exits 0 if every seed was clean, 1 if any failed, and 2 if it was called wrongly.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { clearProgress, showProgress } from '@vaxcluster/host';
import { Command, InvalidArgumentError } from 'commander';
import { addTotals, MAX_SEED, simulate, type Simulation, type Totals } from '@vaxcluster/sim';

interface Options {
  readonly first: number;
  readonly count: number;
  readonly maxFailures: number;
  readonly out: string;
  readonly keep?: boolean;
}

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_SEED) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MAX_SEED}.`);
}

function saveScenario(directory: string, seed: number, scenario: string): string {
  // npm runs scripts from the package's root, and says in INIT_CWD where the user was.
  const path = resolve(process.env.INIT_CWD ?? '', directory);
  mkdirSync(path, { recursive: true });
  writeFileSync(join(path, `seed-${seed}.scenario`), scenario);
  return join(directory, `seed-${seed}.scenario`);
}

function timeLeft(startMs: number, done: number, count: number): string {
  const leftMs = ((performance.now() - startMs) / done) * (count - done);
  return done === 0 ? '' : `, about ${Math.ceil(leftMs / 60_000)} min left`;
}

/** Returns how many seeds failed. */
function soak({ first, count, maxFailures, out, keep = false }: Options): number {
  const totals: Totals = {};
  const startMs = performance.now();
  let [done, failed] = [0, 0];
  const summary = (): string =>
    `seeds ${first} to ${first + done - 1}: ${done - failed} clean, ${failed} failed, ` +
    `${((performance.now() - startMs) / 1000).toFixed(0)} s, ` +
    `${(process.cpuUsage().user / 1e6).toFixed(0)} s of processor time`;

  // If a collection finds no cluster alive, V8 throws away the code that it compiled for one.
  const latest: Simulation[] = [];
  while (done < count && failed < maxFailures) {
    showProgress(`${done} of ${count} seeds, ${failed} failed${timeLeft(startMs, done, count)}`);
    const seed = first + done++;
    latest[0] = simulate(seed);
    clearProgress();
    const { scenario, failure, totals: more } = latest[0];
    addTotals(totals, more);
    if (failure !== undefined) {
      failed++;
      console.log(`FAIL seed ${seed}: ${failure}`);
    }
    if (failure !== undefined || keep)
      console.log(`  vaxcluster play ${saveScenario(out, seed, scenario)}`);
  }
  for (const name of Object.keys(totals).sort())
    console.log(`${String(totals[name]).padStart(10)}  ${name}`);
  console.log(summary());
  return failed;
}

const program = new Command('npm run soak --')
  .description('Runs seeded lock workloads under seeded faults, and checks every guarantee.')
  .option('--first <seed>', 'the first seed', wholeNumber, 1)
  .option('--count <n>', 'how many seeds', wholeNumber, 1000)
  .option('--max-failures <n>', 'stop after this many', wholeNumber, 10)
  .option('--out <directory>', 'where scenarios are written', 'soak-scenarios')
  .option('--keep', 'write the scenarios of clean seeds too')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();

try {
  process.exitCode = soak(program.opts<Options>()) === 0 ? 0 : 1;
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
