// What a class does with the containers. The stories share one cluster, and run in this order.
import { deepEqual, doesNotMatch, equal, match, ok } from 'node:assert/strict';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { StatusReport } from '../../apps/console/src';
import type { Engine } from './engine';

const PATIENCE_MS = 90_000;
const POLL_MS = 500;
const NODES = ['ALPHA', 'BETA', 'GAMMA'];

const SLOW = `$ OPEN/APPEND LOG PROGRESS.TXT
$ WRITE LOG "started, restart=", $RESTART
$ CLOSE LOG
$ IF .NOT. $RESTART THEN WAIT 01:00:00
`;

async function eventually(check: () => unknown): Promise<void> {
  for (const endMs = performance.now() + PATIENCE_MS; ; await sleep(POLL_MS)) {
    try {
      await check();
      return;
    } catch (error) {
      if (performance.now() > endMs) throw error;
    }
  }
}

const vaxcluster = (engine: Engine, ...words: string[]): Promise<string> =>
  engine.container('console').exec('vaxcluster', ...words);

const homeFile = (engine: Engine, name: string): string =>
  join(engine.volumePath('disk'), 'SYSTEM', name);

function hasMembers(engine: Engine, names: readonly string[]): Promise<void> {
  return eventually(async () => {
    const status = JSON.parse(await vaxcluster(engine, 'status', '--json')) as StatusReport;
    const working = status.nodes.filter((node) => node.acceptsLogins && node.cluster?.hasQuorum);
    deepEqual([status.members.toSorted(), working.map(({ name }) => name).sort()], [names, names]);
  });
}

/** A student's terminal that asks for a lock in EX and stays. Gives a way to read its screen. */
async function askFor(engine: Engine, node: string, resource: string): Promise<() => string> {
  const screen = `${node}_${resource}.TXT`;
  const typing = `(printf 'LOCKLAB\\nENQ ${resource} EX\\n'; sleep infinity)`;
  const attach = `vaxcluster attach ${node} --user SYSTEM >/disk/SYSTEM/${screen}`;
  engine
    .container('console')
    .exec('sh', '-c', `${typing} | ${attach}`)
    .catch(() => undefined);
  const read = (): string => readFileSync(homeFile(engine, screen), 'utf8');
  await eventually(() => match(read(), /Lock 1 on/));
  return read;
}

export const STORIES: Record<string, (engine: Engine) => Promise<void>> = {
  async 'every service starts and is healthy, and the page is served'(engine) {
    await engine.up();
    await hasMembers(engine, NODES);
    await engine.checkHealth();
    const fetchPage = "fetch('http://localhost:8780').then((r) => r.text()).then(console.log)";
    match(await engine.container('console').exec('node', '-e', fetchPage), /<html/);
  },

  async "a lab's file is not root's, and is edited from the host"(engine) {
    await vaxcluster(engine, 'lab', 'start', 'modes');
    const path = homeFile(engine, 'REPORT.MAR');
    equal(statSync(path).uid, 1000);
    writeFileSync(path, readFileSync(path, 'utf8').replace('EXMODE', 'PRMODE'));
    match(await vaxcluster(engine, 'exec', 'BETA', 'TYPE REPORT.MAR'), /PRMODE/);
    match(await vaxcluster(engine, 'lab', 'check', 'modes'), /passes/);
  },

  async 'failover: a killed node loses its lock, and stays down until started'(engine) {
    await askFor(engine, 'ALPHA', 'WHEEL');
    const beta = await askFor(engine, 'BETA', 'WHEEL');
    doesNotMatch(beta(), /granted/);
    await engine.crash('alpha');
    await eventually(() => match(beta(), /granted in EX/));
    ok(!engine.container('alpha').isRunning);
    engine.start('alpha');
    await hasMembers(engine, NODES);
  },

  async 'partition: a node whose cable is pulled stops, and rejoins by crashing'(engine) {
    await askFor(engine, 'GAMMA', 'LEDGER');
    const beta = await askFor(engine, 'BETA', 'LEDGER');
    await engine.network.setPlugged('gamma', false);
    await eventually(() => match(beta(), /granted in EX/));
    await engine.network.setPlugged('gamma', true);
    await eventually(() => match(engine.log.join('\n'), /GAMMA .*Quorum lost[^]*GAMMA .*CLUEXIT/));
    await hasMembers(engine, NODES);
  },

  async 'batch: a restartable job outlives Redis and its node'(engine) {
    const progress = (): string => readFileSync(homeFile(engine, 'PROGRESS.TXT'), 'utf8');
    writeFileSync(homeFile(engine, 'SLOW.COM'), SLOW);
    await vaxcluster(engine, 'exec', 'BETA', 'COPY NL: PROGRESS.TXT');
    await vaxcluster(engine, 'exec', 'BETA', 'SUBMIT/RESTART/QUEUE=ALPHA_BATCH SLOW');
    await eventually(() => match(progress(), /restart=FALSE/));
    await engine.crash('redis');
    await engine.crash('alpha');
    await hasMembers(engine, ['BETA', 'GAMMA']);
    engine.start('alpha');
    await eventually(() => equal(progress(), 'started, restart=FALSE\nstarted, restart=TRUE\n'));
  },

  async 'a fourth node joins, and raises the quorum'(engine) {
    engine.start('delta');
    await hasMembers(engine, ['ALPHA', 'BETA', 'DELTA', 'GAMMA']);
    await eventually(async () =>
      match(await vaxcluster(engine, 'status', '--json'), /^ {2}"quorum": 3/m),
    );
  },

  async 'all stop in their grace period, and come back with their files and jobs'(engine) {
    await vaxcluster(engine, 'exec', 'BETA', 'SUBMIT/HOLD/NAME=KEPT SLOW');
    const endings = Object.entries(await engine.down());
    deepEqual(
      endings.filter(([, status]) => status !== 0),
      [],
    );
    await engine.up();
    await hasMembers(engine, NODES);
    await eventually(async () =>
      match(await vaxcluster(engine, 'exec', 'GAMMA', 'SHOW QUEUE/ALL'), /KEPT.*Holding/),
    );
  },
};
