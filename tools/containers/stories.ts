// What a class does with the containers. The stories share one cluster, and run in this order.
import { deepEqual, doesNotMatch, equal, match, ok, rejects } from 'node:assert/strict';
import { chownSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { StatusReport } from '../../apps/console/src';
import { type Checks, eventually } from '../support/trial';
import { readComposeFile } from './compose-file';
import type { Engine } from './engine';
import { withGuardedRedis } from './guarded-redis';

const HOST_USER = 1234;
const NODES = ['ALPHA', 'BETA', 'GAMMA'];

const SLOW = `$ OPEN/APPEND LOG PROGRESS.TXT
$ WRITE LOG "started, restart=", $RESTART
$ CLOSE LOG
$ IF .NOT. $RESTART THEN WAIT 01:00:00
`;

const vaxcluster = (engine: Engine, ...words: string[]): Promise<string> =>
  engine.container('console').exec('vaxcluster', ...words);

const diskOf = (engine: Engine): string =>
  engine.volumePath(engine.services.console.volumes[0].split(':')[0]);

const homeFile = (engine: Engine, name: string): string => join(diskOf(engine), 'SYSTEM', name);

const statusOf = async (engine: Engine): Promise<StatusReport> =>
  JSON.parse(await vaxcluster(engine, 'status', '--json')) as StatusReport;

const hasState = (engine: Engine, node: string, state: string): Promise<void> =>
  eventually(async () =>
    equal((await statusOf(engine)).nodes.find(({ name }) => name === node)?.state, state),
  );

async function stopsCleanly(engine: Engine): Promise<void> {
  const endings = Object.entries(await engine.down());
  deepEqual(
    endings.filter(([, status]) => status !== 0),
    [],
  );
}

const hasHeldJob = (engine: Engine, name: string): Promise<void> =>
  eventually(async () =>
    match(await vaxcluster(engine, 'exec', 'GAMMA', 'SHOW QUEUE/ALL'), RegExp(`${name}.*Holding`)),
  );

function hasMembers(engine: Engine, names: readonly string[]): Promise<void> {
  return eventually(async () => {
    const status = await statusOf(engine);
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

export const STORIES: Checks<Engine> = {
  async 'every service starts and is healthy, and the page is served'(engine) {
    engine.up();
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
    await hasState(engine, 'ALPHA', 'unreachable');
    await rejects(vaxcluster(engine, 'fault', 'boot ALPHA'), /docker compose start alpha/);
    engine.start('alpha');
    await hasMembers(engine, NODES);
  },

  async "the console's faults work, and no container ends"(engine) {
    const fault = (line: string): Promise<string> => vaxcluster(engine, 'fault', line);
    await askFor(engine, 'ALPHA', 'SWITCH');
    const beta = await askFor(engine, 'BETA', 'SWITCH');
    await fault('kill ALPHA');
    await eventually(() => match(beta(), /granted in EX/));
    await fault('pause GAMMA');
    await engine.crash('console');
    await hasState(engine, 'ALPHA', 'down');
    await hasState(engine, 'GAMMA', 'paused');
    await engine.checkHealth();
    for (const line of ['resume GAMMA', 'model ALPHA 750', 'boot ALPHA']) await fault(line);
    equal(
      await vaxcluster(engine, 'exec', 'ALPHA', 'WRITE SYS$OUTPUT F$GETSYI("NODE_HWTYPE")'),
      'V750',
    );
    for (const line of ['shutdown BETA', 'boot BETA', 'switch GAMMA KEY OFF', 'boot GAMMA'])
      await fault(line);
    await fault('powerfail ALPHA 0.5');
    await eventually(() => match(engine.log.join('\n'), /ALPHA .*POWERFAIL/));
    await hasMembers(engine, NODES);
    ok(NODES.every((name) => engine.container(name.toLowerCase()).isRunning));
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
    await eventually(async () => equal((await statusOf(engine)).quorum, 3));
  },

  async 'all stop in their grace period, and come back with their files and jobs'(engine) {
    await vaxcluster(engine, 'exec', 'BETA', 'SUBMIT/HOLD/NAME=KEPT SLOW');
    await stopsCleanly(engine);
    engine.up();
    await hasMembers(engine, NODES);
    await hasHeldJob(engine, 'KEPT');
    equal((await statusOf(engine)).quorum, 2);
    await stopsCleanly(engine);
  },

  async "the disk can be a folder of the host's user, and Redis can want TLS and a password"(
    engine,
  ) {
    const folder = engine.volumePath('cluster-disk');
    mkdirSync(folder);
    chownSync(folder, HOST_USER, HOST_USER);
    const user = `VAXCLUSTER_USER=${HOST_USER}:${HOST_USER}`;
    const services = await readComposeFile(`VAXCLUSTER_DATA=${folder}`, user);
    engine.services = await withGuardedRedis(services, engine.volumePath('redis'), folder);
    engine.up();
    await hasMembers(engine, NODES);
    await vaxcluster(engine, 'lab', 'start', 'modes');
    await vaxcluster(engine, 'exec', 'BETA', 'COPY REPORT.MAR IDLE.COM');
    equal(statSync(homeFile(engine, 'IDLE.COM')).uid, HOST_USER);
    await vaxcluster(engine, 'exec', 'BETA', 'SUBMIT/HOLD IDLE');
    await hasHeldJob(engine, 'IDLE');
    await stopsCleanly(engine);
  },
};
