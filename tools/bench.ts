// npm run bench [SUITE...]: measures speed, beside a peer in the same run wherever there is one.
// Exits 0 if every suite ran and met its targets, 1 if not, and 2 for wrong usage.

import { mentionProgress } from '@vaxcluster/host';
import { Argument, Command } from 'commander';
import { contextSwitchSuite } from './bench/context-switch-suite';
import { idleSuite } from './bench/idle-suite';
import { failoverSuite } from './bench/locks/failover-suite';
import { memorySuite } from './bench/locks/memory-suite';
import { fairnessSuite, localSuite, remoteSuite, throughputSuite } from './bench/locks/rate-suites';
import { scaleSuite } from './bench/locks/scale-suite';
import { kernelSuite, programSuite } from './bench/processor-suites';
import { startSuite } from './bench/start-suite';
import type { Suite } from './bench/suite';
import { toolchainSuite } from './bench/toolchain-suite';

const SUITES: readonly Suite[] = [
  localSuite,
  remoteSuite,
  throughputSuite,
  fairnessSuite,
  failoverSuite,
  scaleSuite,
  startSuite,
  memorySuite,
  kernelSuite,
  programSuite,
  contextSwitchSuite,
  idleSuite,
  toolchainSuite,
];

async function runSuites(names: readonly string[]): Promise<void> {
  const chosen = SUITES.filter(({ name }) => names.includes(name));
  for (const [index, suite] of chosen.entries()) {
    console.log(`\n${suite.name}: ${suite.description}\n`);
    mentionProgress(`Measuring suite ${index + 1} of ${chosen.length}`);
    try {
      for (const { claim, isMet } of await suite.run()) {
        console.log(`${isMet ? 'met' : 'MISSED'}: ${claim}`);
        if (!isMet) process.exitCode = 1;
      }
    } catch (error) {
      console.error(`${suite.name}: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
}

const program = new Command('npm run bench --')
  .description(SUITES.map(({ name, description }) => `${name}: ${description}`).join('\n'))
  .addArgument(
    new Argument('[suite...]', 'default: all but memory').choices(SUITES.map(({ name }) => name)),
  )
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();

const usual = SUITES.filter(({ isLong }) => !isLong).map(({ name }) => name);
void runSuites(program.args.length > 0 ? program.args : usual);
