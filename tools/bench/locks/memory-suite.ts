// Whether a node's process stays small. The load is the 64 requesters, who log in afresh, run their
// image and log out every few seconds.
import { run } from '../../support/shell';
import { NODES, type RealCluster } from '../real-cluster';
import { withRig } from '../rig';
import { printRow, type Suite, sum, type Target } from '../suite';
import { PAIRS } from './programs';
import { REQUESTERS, runRequesters } from './requesters';

const MINUTES = 10;
const LIMIT_MIB = 200;
/** Flat means that the second half's peak is no more than this above the first half's. */
const GROWTH_PERCENT = 5;

async function residentMib({ launch }: RealCluster): Promise<number[]> {
  const table = await run('ps', '-A', '-o', 'ppid=,rss=,args=');
  return NODES.map((node) => {
    const row = new RegExp(`^ *${launch.child.pid} +(\\d+) .*node\\.js ${node}$`, 'm').exec(table);
    if (!row) throw new Error(`${node} has no process`);
    return Number(row[1]) / 1024;
  });
}

/** Prints each node's peak over a minute of load, and gives the highest. */
async function loadForMinute(cluster: RealCluster, minute: number, endMs: number): Promise<number> {
  let peaks = NODES.map(() => 0);
  let pairs = 0;
  do {
    pairs += sum(await runRequesters(cluster, REQUESTERS));
    peaks = (await residentMib(cluster)).map((mib, node) => Math.max(mib, peaks[node]));
  } while (performance.now() < endMs);
  printRow(`minute ${minute}`, ...peaks.map((mib) => mib.toFixed(0)), `${pairs}`);
  return Math.max(...peaks);
}

async function measure(cluster: RealCluster): Promise<Target[]> {
  await cluster.install(PAIRS);
  printRow('MiB resident', ...NODES, 'pairs');
  const startMs = performance.now();
  const peaks: number[] = [];
  for (let minute = 1; minute <= MINUTES; minute++)
    peaks.push(await loadForMinute(cluster, minute, startMs + 60_000 * minute));
  console.log();
  const [early, late] = [peaks.slice(0, MINUTES / 2), peaks.slice(MINUTES / 2)];
  return [
    { claim: `every node under ${LIMIT_MIB} MiB`, isMet: Math.max(...peaks) < LIMIT_MIB },
    {
      claim: `the second half's peak within ${GROWTH_PERCENT}% of the first's`,
      isMet: Math.max(...late) <= (1 + GROWTH_PERCENT / 100) * Math.max(...early),
    },
  ];
}

export const memorySuite: Suite = {
  name: 'memory',
  description: `the resident size of each node's process over ${MINUTES} minutes of load`,
  isLong: true,
  run: () => withRig(NODES.length, ({ cluster }) => measure(cluster)),
};
