// Whether a lock costs more in a larger database or a larger cluster. Each cluster runs whole in this
// process, so the processor time counts both ends of every message, and all the polling meanwhile.
import { copyToLoginDirectory, VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { cpuSeconds, inTurns, printRow, type Suite, type Target } from '../suite';
import { buildCommands, type Program, sweeper } from './programs';

const ROUNDS = 5;
const TARGET_RATIO = 1.5;
const LOCAL_PAIRS = 50_000;
const REMOTE_PAIRS = 5000;
const REMOTE_NAMES = 1000;

/** Gives the microseconds of a pair. */
type Round = () => number;

function boot(nodeCount: number): VirtualCluster {
  const cluster = new VirtualCluster();
  cluster.boot(...Array.from({ length: nodeCount }, (_, index) => `NODE${index}`));
  return cluster;
}

/** Leaves the program waiting for a line. */
function start(cluster: VirtualCluster, node: string, program: Program): VirtualTerminal {
  const { name, source } = program;
  copyToLoginDirectory(cluster.disk, [{ name: `${name}.MAR`, bytes: Buffer.from(source) }]);
  const terminal = new VirtualTerminal(cluster, node);
  for (const command of [...buildCommands(program), `RUN ${name}`]) obey(terminal, command);
  return terminal;
}

function obey(terminal: VirtualTerminal, line: string): void {
  const complaint = terminal.command(line).trim();
  if (complaint !== '') throw new Error(complaint);
}

const roundsOf =
  (terminal: VirtualTerminal, pairs: number): Round =>
  () =>
    (1e6 * cpuSeconds(() => obey(terminal, ''))) / pairs;

/** Half of the pairs are on resources that are held, and half on new ones. */
function withLocksHeld(count: number): Round {
  const program = sweeper('SWEEP', { HELD: count, NAMES: 2 * count, PAIRS: LOCAL_PAIRS });
  return roundsOf(start(boot(1), 'NODE0', program), LOCAL_PAIRS);
}

/** Another node masters the resources, and their directories fall where they may. */
function amongNodes(count: number): Round {
  const cluster = boot(count);
  const sizes = { NAMES: REMOTE_NAMES, PAIRS: REMOTE_PAIRS };
  start(cluster, 'NODE1', sweeper('KEEP', { ...sizes, HELD: REMOTE_NAMES }));
  return roundsOf(start(cluster, 'NODE0', sweeper('SWEEP', { ...sizes, HELD: 0 })), REMOTE_PAIRS);
}

async function compare(
  what: string,
  [few, many]: readonly number[],
  prepare: (count: number) => Round,
): Promise<Target> {
  // Each is judged by its best round, so that warming up favours neither.
  const rounds = await inTurns(ROUNDS, [few, many].map(prepare));
  const [small, large] = rounds.map((timesUs) => Math.min(...timesUs));
  printRow(what, `${few}`, `${many}`, 'ratio');
  printRow('us a pair', small.toFixed(1), large.toFixed(1), (large / small).toFixed(2));
  console.log();
  return {
    claim: `${many} ${what} at most ${TARGET_RATIO} times the cost of ${few}`,
    isMet: large <= TARGET_RATIO * small,
  };
}

export const scaleSuite: Suite = {
  name: 'scale',
  description: 'the cost of $ENQW and $DEQ among few locks and many, and few nodes and many',
  run: async () => [
    await compare('locks held', [5000, 50_000], withLocksHeld),
    await compare('nodes', [3, 16], amongNodes),
  ],
};
