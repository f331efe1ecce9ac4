// What a cluster costs when nobody is using it: a real `vaxcluster up`, left alone.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { printRow, PROJECT_ROOT } from './suite';
import type { Suite, Target } from './suite';

const NODES = 3;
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

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function clusterFormed(output: Readable): Promise<void> {
  return new Promise((resolve, reject) => {
    let text = '';
    output.on(
      'data',
      (chunk: Buffer) => (text += chunk.toString()).includes('Console: ') && resolve(),
    );
    output.on('end', () => reject(new Error(`the cluster did not start:\n${text}`)));
  });
}

async function measure(): Promise<Target[]> {
  if (!existsSync('/proc/self/stat'))
    throw new Error('it reads processor time from /proc, so needs Linux');
  const disk = mkdtempSync(join(tmpdir(), 'vaxcluster-bench-'));
  const flags = ['--nodes', `${NODES}`, '--port', `${await freePort()}`, '--data', disk];
  const cluster = spawn(process.execPath, [join(PROJECT_ROOT, 'bin/vaxcluster'), 'up', ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(cluster, 'exit');
  try {
    await clusterFormed(cluster.stdout);
    await sleep(SETTLE_MS);
    const before = cpuMs(cluster.pid);
    await sleep(MEASURE_MS);
    const percent = (100 * (cpuMs(cluster.pid) - before)) / MEASURE_MS;
    printRow('% of a core', 'whole', 'per node');
    printRow(`${NODES} nodes`, percent.toFixed(1), (percent / NODES).toFixed(1));
    console.log();
    return [
      {
        claim: `an idle node under ${TARGET_PERCENT}% of a core`,
        isMet: percent / NODES < TARGET_PERCENT,
      },
    ];
  } finally {
    cluster.kill();
    await ended;
    rmSync(disk, { recursive: true, force: true });
  }
}

export const idleSuite: Suite = {
  name: 'idle',
  description: 'an idle three-node cluster in one process, with its CI and console',
  run: measure,
};
