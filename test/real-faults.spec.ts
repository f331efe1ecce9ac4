// Three real processes count under one exclusive lock, while real things happen to them.
import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { loginDirectory } from '@vaxcluster/vms';
import { ConsoleApi, type SocketTerminal } from './support/console-api';
import { eventually, scratchDirectories } from './support/host';
import { killPrograms, type Program, startUp } from './support/programs';
import { describeWithRedis } from './support/redis';

const NODES = ['ALPHA', 'BETA', 'GAMMA'];
const data = scratchDirectories()();

describeWithRedis('a counter under EX', (redis) => {
  const terminals = new Map<string, SocketTerminal>();
  const everyTerminal: SocketTerminal[] = [];
  let up: Program;
  let api: ConsoleApi;

  const countsOn = ({ text }: SocketTerminal) =>
    [...text.matchAll(/series (\w+) count (\d+)\./g)].map(([, series, count]) => ({
      series,
      count: Number(count),
    }));
  const signal = (title: string, name: NodeJS.Signals) =>
    process.kill(up.children().get(title)!, name);

  async function startCounting(node: string) {
    const terminal = await api.terminal(`node=${node}&username=SYSTEM`);
    terminal.type('RUN COUNTER');
    terminals.set(node, terminal);
    everyTerminal.push(terminal);
  }

  /** Each of these nodes counts some more, and no count has ever been made twice. */
  async function keepsCounting(...nodes: string[]) {
    for (const terminal of nodes.map((node) => terminals.get(node)!)) {
      const before = countsOn(terminal).length;
      await eventually(() => expect(countsOn(terminal).length).toBeGreaterThan(before + 10));
    }
    const all = everyTerminal.flatMap(countsOn).map(({ series, count }) => `${series} ${count}`);
    expect(all.filter((count, index) => all.indexOf(count) < index)).toEqual([]);
  }

  /** The first series goes on, and every count up to now has been seen. */
  async function hasMissedNothing() {
    const latest = Math.max(...everyTerminal.flatMap(countsOn).map(({ count }) => count));
    await eventually(() => {
      const all = everyTerminal.flatMap(countsOn);
      expect(new Set(all.map(({ series }) => series)).size).toBe(1);
      expect(all.filter(({ count }) => count <= latest)).toHaveLength(latest);
    });
  }

  beforeAll(async () => {
    const home = join(data, ...loginDirectory('SYSTEM'));
    mkdirSync(home, { recursive: true });
    copyFileSync(join(__dirname, 'programs/counter.mar'), join(home, 'counter.mar'));
    const started = await startUp(['--data', data, '--redis', redis.url]);
    [up, api] = [started.up, new ConsoleApi(started.url)];
    for (const command of ['MACRO COUNTER', 'LINK COUNTER']) {
      expect((await api.post('/api/nodes/ALPHA/exec', { command })).body).toMatchObject({
        succeeded: true,
      });
    }
    for (const node of NODES) await startCounting(node);
    await keepsCounting(...NODES);
  });
  afterAll(killPrograms);

  it('blocks while Redis is away, and resumes with no reboot', async () => {
    await redis.stop();
    await eventually(async () => expect((await fetch(`${api.url}/health`)).status).toBe(503));
    // Longer than RECNXINTERVAL, after which a node with quorum would remove the others.
    await new Promise((resolve) => setTimeout(resolve, 4000));
    await redis.start();
    await keepsCounting(...NODES);
    await hasMissedNothing();
    for (const node of NODES)
      await eventually(() => expect(up.stdout).toMatch(new RegExp(`${node} .*Quorum lost`)));
    expect(up.stdout).not.toMatch(/Removed from|BUG CHECK/);
  });

  it('loses one ci-bus with no state transition', async () => {
    signal('ci-bus.js A', 'SIGKILL');
    await eventually(async () => {
      const paths = (await api.status()).nodes.flatMap(({ cluster }) => cluster?.paths ?? []);
      expect(paths.filter(({ a, b }) => !a && b)).toHaveLength(6);
    });
    await keepsCounting(...NODES);
    await hasMissedNothing();
    expect(up.stdout).not.toMatch(/Removed from|BUG CHECK/);
  });

  it('stays right through SIGSTOP, after which the node may only crash', async () => {
    signal('node.js BETA', 'SIGSTOP');
    await api.hasMembers('ALPHA', 'GAMMA');
    await keepsCounting('ALPHA', 'GAMMA');
    signal('node.js BETA', 'SIGCONT');
    expect(await terminals.get('BETA')!.closed).toEqual({
      event: 'end',
      data: { reason: 'hangup' },
    });
    await api.hasMembers(...NODES);
    await startCounting('BETA');
    await keepsCounting(...NODES);
  });

  it('stays right through SIGKILL', async () => {
    signal('node.js ALPHA', 'SIGKILL');
    await api.hasMembers('BETA', 'GAMMA');
    await keepsCounting('BETA', 'GAMMA');
  });
});
