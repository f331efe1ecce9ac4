// The character of one run's workload. Each seed stresses a few things hard instead of all a little.
import type { Random } from '../random';
import { happens, spread } from './chance';
import { type Mode, MODES } from './lock-rules';

/** Enough to keep messages in flight, and few enough that a seed is quick. */
const MOST_PROCESSES = 12;

export interface Style {
  readonly processesPerNode: number;
  readonly rootNames: readonly string[];
  /** Drawn from evenly, so a mode may be there more than once. */
  readonly modes: readonly Mode[];
  readonly mostLocks: number;
  /** The longest pause between two calls of a process. */
  readonly thinkMs: number;
  /** The longest that a process waits before it withdraws a request. */
  readonly patienceMs: number;
  /** How often a process makes further calls while it waits. */
  readonly restlessness: number;
  /** How often it gives way at a blocking AST. */
  readonly courtesy: number;
  /** How often a process takes its locks in any order, which is how deadlocks are made. */
  readonly recklessness: number;
  /** Whether one process on each node is a dining philosopher, for a deadlock through them all. */
  readonly hasRing: boolean;
  readonly sublockShare: number;
  readonly otherGroupShare: number;
  readonly lifetimeMs: number;
}

export function drawStyle(random: Random, nodeCount: number): Style {
  const processesPerNode = random.between(1, Math.min(3, Math.ceil(MOST_PROCESSES / nodeCount)));
  const processCount = processesPerNode * nodeCount;
  const favourites: Mode[][] = [
    ['CW', 'CW', 'PR', 'PR'],
    ['EX', 'EX', 'EX', 'PW'],
    ['PR', 'PR', 'PR', 'EX'],
    ['NL', 'NL', 'CR', 'PW'],
  ];
  const isStubborn = happens(random, 0.4);
  return {
    processesPerNode,
    rootNames: Array.from(
      { length: random.between(1, 1 + Math.ceil(processCount / 2)) },
      () => `R${random.between(0, 999)}`,
    ),
    modes: [...MODES, ...random.pick(favourites)],
    mostLocks: random.between(2, 6),
    thinkMs: processCount * spread(random, 12, 70),
    patienceMs: isStubborn ? 500_000 : spread(random, 200, 20_000),
    restlessness: isStubborn ? 0.02 : 0.15,
    courtesy: random.pick([0.2, isStubborn ? 0 : 0.9]),
    recklessness: isStubborn ? 1 : random.pick([0.05, 0.3, 1]),
    sublockShare: random.pick([0, 0.3, 0.7]),
    otherGroupShare: happens(random, 0.2) ? 0.4 : 0,
    lifetimeMs: spread(random, 3000, 100_000),
    hasRing: happens(random, 0.2),
  };
}
