// npm run conformance -- FILE: runs a file of test vectors on our processor.
// Exits 0 if every case passed, 1 if any failed, and 2 if it could not run them.

import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import type { Translation } from '@vaxcluster/vax';
import { loadMachine, mismatches, runToHalt } from './conformance/standard-machine';
import { readVectors } from './conformance/vector-file';
import type { Vector } from './conformance/vector-file';

/** A file of at most this many cases is taken for a benchmark, and timed. */
const MAX_TIMED_CASES = 20;

/** Returns whether all passed. */
function runAll(vectors: Vector[], translation: Translation | undefined): boolean {
  const timings: string[] = [];
  let failed = 0;
  for (const vector of vectors) {
    // A short case never gets hot, and would not meet the translator unless it were forced to.
    const cpu = loadMachine(vector, translation ?? (vector.instructions ? 'hot' : 'forced'));
    const startMs = performance.now();
    runToHalt(cpu, vector);
    timings.push(`${vector.name} ${((performance.now() - startMs) / 1000).toFixed(3)}`);
    const found = mismatches(cpu, vector);
    if (found.length === 0) continue;
    failed++;
    console.log(`FAIL ${vector.name}: ${found.join('; ')}`);
  }
  if (vectors.length <= MAX_TIMED_CASES) console.log(timings.join('\n'));
  console.log(`${vectors.length - failed} passed, ${failed} failed`);
  return failed === 0;
}

const program = new Command('npm run conformance --')
  .description('Runs processor test vectors, such as libs/vax/testdata/vectors.jsonl.gz.')
  .argument('<file>', 'one case a line, as JSON; may be gzipped')
  .addOption(
    new Option(
      '--translation <when>',
      'which code to translate (default: hot for benchmark kernels, otherwise forced)',
    ).choices(['off', 'hot', 'forced']),
  )
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();

try {
  // npm runs scripts from the package's root, and says in INIT_CWD where the user was.
  const vectors = readVectors(resolve(process.env.INIT_CWD ?? '', program.args[0]));
  const { translation } = program.opts<{ translation?: Translation }>();
  process.exitCode = runAll(vectors, translation) ? 0 : 1;
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
