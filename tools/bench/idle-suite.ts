// What a cluster costs when nobody is using it: a real `vaxcluster up`, left alone.

import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { NODES, withCluster } from './real-cluster';
import { printRow, type Suite, type Target } from './suite';

const SETTLE_MS = 10_000;
const MEASURE_MS = 20_000;
const TARGET_PERCENT = 2;
/** The unit of /proc/PID/stat, which is the same on every Linux. */
const TICK_MS = 10;

function cpuMs(pid: number | undefined): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ')[1].split(' ');
  const [user, system] = fields.slice(11, 13).map(Number);
  return (user + system) * TICK_MS;
}

async function percentOfCore(pid: number | undefined): Promise<number> {
  await sleep(SETTLE_MS);
  const before = cpuMs(pid);
  await sleep(MEASURE_MS);
  return (100 * (cpuMs(pid) - before)) / MEASURE_MS;
}

async function measure(): Promise<Target[]> {
  if (!existsSync('/proc/self/stat'))
    throw new Error('it reads processor time from /proc, so needs Linux');
  const percent = await withCluster([], ({ launch }) => percentOfCore(launch.child.pid));
  const perNode = percent / NODES.length;
  printRow('% of a core', 'whole', 'per node');
  printRow(`${NODES.length} nodes`, percent.toFixed(1), perNode.toFixed(1));
  console.log();
  return [
    { claim: `an idle node under ${TARGET_PERCENT}% of a core`, isMet: perNode < TARGET_PERCENT },
  ];
}

export const idleSuite: Suite = {
  name: 'idle',
  description: 'an idle three-node cluster in one process, with its CI and console',
  run: measure,
};
