// The services as Compose runs them: separate programs, set up by their environment, with nobody
// to start them in order.
import { Redis } from 'ioredis';
import { ConsoleApi } from './support/console-api';
import { eventually, freePort, scratchDirectories } from './support/host';
import { killPrograms, Program, vaxcluster } from './support/programs';
import { describeWithRedis } from './support/redis';

const scratch = scratchDirectories();

describeWithRedis('services on their own', (redis) => {
  const disk = scratch();
  const start = (program: string, env: NodeJS.ProcessEnv) =>
    new Program(`dist/${program}.js`, [], { env: { VAXCLUSTER_REDIS_URL: redis.url, ...env } });
  const startNode = (name: string, port: number) =>
    start('node', {
      VAXCLUSTER_NODE: name,
      VAXCLUSTER_CI_PORT: `${port}`,
      VAXCLUSTER_DISK: disk,
      VAXCLUSTER_SYSGEN: 'QUORUM=2',
    });
  const startConsole = () => start('console', { VAXCLUSTER_PORT: new URL(api.url).port });
  let api: ConsoleApi;
  let console: Program;
  let beta: Program;

  afterAll(killPrograms);

  it('wait for Redis, and form a cluster before there is a console', async () => {
    api = new ConsoleApi(`http://127.0.0.1:${await freePort()}`);
    const healthPort = await freePort();
    await redis.stop();
    await startNode('ALPHA', 0).shows('waiting for it');
    beta = startNode('BETA', 1);
    await redis.start();
    start('ci-bus', { VAXCLUSTER_CI_PATH: 'B', VAXCLUSTER_HEALTH_PORT: `${healthPort}` });
    await eventually(async () =>
      expect((await fetch(`http://127.0.0.1:${healthPort}/health`)).status).toBe(200),
    );
    console = startConsole();
    await api.hasMembers('ALPHA', 'BETA');
    await eventually(() => expect(console.stdout).toMatch(/ALPHA +\| +VAX\/VMS Version/));
  });

  it('give a new console every line that the old one had', async () => {
    const before = await eventually(async () => {
      const lines = await api.log('?node=BETA');
      expect(lines.join()).toMatch(/VAX\/VMS Version.*%CNXMAN/);
      return lines;
    });
    await console.signal('SIGKILL');
    console = startConsole();
    await eventually(async () =>
      expect((await api.log('?node=BETA')).slice(0, before.length)).toEqual(before),
    );
    await api.hasMembers('ALPHA', 'BETA');
  });

  it('count and drop bad frames, and ignore bad control messages', async () => {
    const client = new Redis(redis.url);
    for (const channel of [
      'vaxcluster:ci.B',
      'vaxcluster:ci.B.0',
      'vaxcluster:console:report.node',
    ]) {
      for (const frame of ['junk', 'CI\x02\0\0', 'x'.repeat(200_000)])
        await client.publish(channel, frame);
    }
    client.disconnect();
    const frames = { malformed: 1, wrongVersion: 1, oversized: 1 };
    await eventually(async () =>
      expect(await api.status()).toMatchObject({
        nodes: [{ frames }, {}],
        paths: [{ state: 'unreachable' }, { frames }],
      }),
    );
    await api.hasMembers('ALPHA', 'BETA');
  });

  it('are not joined by a second cluster with the same prefix', async () => {
    const { status, stderr } = await vaxcluster([
      'up',
      '--port',
      '0',
      '--redis',
      redis.url,
      '--data',
      scratch(),
    ]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('--prefix') });
  });

  const betaIs = (state: string) =>
    eventually(async () => expect((await api.status()).nodes[1]).toMatchObject({ state }));

  it('pause and resume a node, which keeps its terminals', async () => {
    const terminal = await api.terminal('node=BETA&username=SYSTEM');
    await terminal.shows('$ ');
    await api.fault('pause BETA');
    await betaIs('paused');
    await eventually(() =>
      expect(console.stdout).toMatch(/ALPHA .*Lost connection to system BETA/),
    );
    await api.fault('resume BETA');
    terminal.type('WRITE SYS$OUTPUT 6*7');
    await terminal.shows('42');
  });

  it('kill a node with no last message, and a new console learns that it is off', async () => {
    await api.fault('kill BETA');
    await console.signal('SIGKILL');
    console = startConsole();
    await betaIs('down');
    const blocked = { hasQuorum: false, members: expect.arrayContaining(['ALPHA', 'BETA']) };
    await eventually(async () => expect(await api.status()).toMatchObject(blocked));
  });

  it('leave it off if its settings cannot boot, and say why', async () => {
    await api.fault('sysgen BETA PHYSICALPAGES 32768');
    await api.fault('sysgen BETA NPAGEDYN 60000000');
    expect(await api.post('/api/faults', { line: 'boot BETA' })).toEqual({
      status: 400,
      body: { error: expect.stringContaining('are for NPAGEDYN') },
    });
    await betaIs('down');
    await api.fault('sysgen BETA NPAGEDYN 2000000');
  });

  it('boot it with the settings given meanwhile', async () => {
    for (const line of ['model BETA 750', 'sysgen * QUANTUM 7', 'boot BETA']) await api.fault(line);
    const command = 'WRITE SYS$OUTPUT F$GETSYI("NODE_HWTYPE"), " ", F$GETSYI("QUANTUM")';
    expect((await api.post('/api/nodes/BETA/exec', { command })).body).toMatchObject({
      output: 'V750 7\n',
    });
  });

  it('boot a node that was shut down', async () => {
    await api.fault('shutdown BETA');
    await betaIs('halted');
    await api.fault('boot BETA');
    await api.hasMembers('ALPHA', 'BETA');
  });

  it('name the Docker command for a node whose service has gone', async () => {
    await api.fault('pause BETA');
    await beta.signal('SIGKILL');
    await betaIs('unreachable');
    expect(await api.post('/api/faults', { line: 'boot BETA' })).toEqual({
      status: 504,
      body: { error: expect.stringContaining('docker compose start beta') },
    });
    beta = startNode('BETA', 1);
    await api.hasMembers('ALPHA', 'BETA');
  });

  it('shut a node down on SIGTERM', async () => {
    const earlier = console.stdout.length;
    expect((await beta.signal('SIGTERM')).status).toBe(0);
    await eventually(() =>
      expect(console.stdout.slice(earlier)).toMatch(/BETA .*SHUTDOWN COMPLETE/),
    );
  });

  it('do not wait for a Redis that refuses their password', async () => {
    const guarded = redis.another('--requirepass', 'right');
    await guarded.start();
    const env = {
      VAXCLUSTER_CI_PATH: 'A',
      VAXCLUSTER_REDIS_URL: guarded.url.replace('//', '//:wrong@'),
    };
    const outcome = await start('ci-bus', env).ended;
    await guarded.stop();
    expect(outcome).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^ci-bus: .*WRONGPASS.*\n$/),
    });
  });
});
