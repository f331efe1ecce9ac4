// A cluster under `vaxcluster up`, in both its forms, driven by the other commands.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConsoleApi } from './support/console-api';
import { eventually, scratchDirectories } from './support/host';
import {
  killPrograms,
  type Program,
  startUp,
  startVaxcluster,
  vaxcluster,
} from './support/programs';
import { describeWithRedis } from './support/redis';

const scratch = scratchDirectories();

function aClusterWorks(flags: () => string[]) {
  const data = scratch();
  let up: Program;
  let api: ConsoleApi;
  const command = (words: string[], input?: string) =>
    vaxcluster([...words, '--url', api.url], { input });

  beforeAll(async () => {
    const started = await startUp(['--data', data, ...flags()]);
    [up, api] = [started.up, new ConsoleApi(started.url)];
    await api.hasMembers('ALPHA', 'BETA', 'GAMMA');
  });
  afterAll(killPrograms);

  it('shows its members, votes, quorum and paths', async () => {
    expect(JSON.parse((await command(['status', '--json'])).stdout)).toMatchObject({
      votes: 3,
      quorum: 2,
      hasQuorum: true,
      paths: [
        { name: 'A', state: 'up' },
        { name: 'B', state: 'up' },
      ],
    });
    expect((await command(['status'])).stdout).toMatch(/^BETA +1 +member +3 +2 /m);
    for (const node of ['ALPHA', 'BETA', 'GAMMA'])
      expect(up.stdout).toMatch(new RegExp(`${node} +\\| %CNXMAN`));
  });

  it('runs a command, and exits as it did', async () => {
    expect(await command(['exec', 'beta', 'WRITE SYS$OUTPUT "né"'])).toEqual({
      status: 0,
      stdout: 'né\n',
      stderr: '',
    });
    expect(await command(['exec', 'BETA', 'FROB'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('IVVERB'),
    });
    expect(await command(['exec', 'DELTA', 'HELP'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no node DELTA'),
    });
  });

  it('attaches a terminal that logs in, and keeps its files in the data directory', async () => {
    const { status, stdout } = await command(
      ['attach', 'GAMMA'],
      'STUDENT\nSTUDENT\nCREATE NOTE.TXT\nhello\n\x1aLOGOUT\n',
    );
    expect(stdout).toMatch(/Username:[^]*logged out/);
    expect(status).toBe(0);
    expect(readdirSync(data, { recursive: true }).join()).toContain('NOTE.TXT');
    expect((await command(['attach', 'ALPHA', '--console'])).stdout).toContain('%CNXMAN');
  });

  it("runs a job on one node that another has put in the cluster's queues", async () => {
    writeFileSync(join(data, 'STUDENT', 'EMPTY.COM'), '');
    await command(['exec', 'ALPHA', 'SUBMIT/RETAIN/QUEUE=BETA_BATCH [STUDENT]EMPTY']);
    await eventually(async () => {
      const { stdout } = await command(['exec', 'GAMMA', 'SHOW QUEUE BETA_BATCH']);
      expect(stdout).toMatch(/EMPTY +SYSTEM +1 +Completed\n$/);
    });
  });

  it('kills a node under an attached terminal, and boots it again', async () => {
    const attach = startVaxcluster(['attach', 'GAMMA', '--user', 'SYSTEM', '--url', api.url]);
    await attach.shows('$ ');
    expect(await command(['fault', 'kill', 'GAMMA'])).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(await attach.ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('gone dead'),
    });
    expect((await command(['exec', 'GAMMA', 'HELP'])).stderr).toContain('GAMMA is down');
    await api.fault('sysgen GAMMA VOTES 0');
    await api.fault('boot GAMMA');
    await api.hasMembers('ALPHA', 'BETA', 'GAMMA');
    await eventually(async () => expect((await api.status()).votes).toBe(2));
  });

  it('removes a paused node, which crashes and rejoins when resumed', async () => {
    await api.fault('pause GAMMA');
    await api.hasMembers('ALPHA', 'BETA');
    await api.fault('resume GAMMA');
    await eventually(() => expect(up.stdout).toMatch(/GAMMA .*CLUEXIT/));
    await api.hasMembers('ALPHA', 'BETA', 'GAMMA');
  });

  it('inflicts and heals network faults', async () => {
    for (const line of ['cut GAMMA BETA', 'path B down', 'delay 1']) await api.fault(line);
    const { paths } = await api.status();
    await api.fault('heal');
    const cuts = [{ from: 'GAMMA', to: 'BETA' }];
    expect(paths).toMatchObject([
      { state: 'up', delayMs: 1, cuts },
      { state: 'down', delayMs: 1, cuts },
    ]);
    expect((await api.status()).paths).toMatchObject([{ delayMs: 0, cuts: [] }, { state: 'up' }]);
  });

  it('shuts one node down, and then all on Ctrl/C', async () => {
    await api.fault('shutdown GAMMA');
    await api.hasMembers('ALPHA', 'BETA');
    const { status, stdout, stderr } = await up.signal('SIGINT');
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(stdout.match(/SHUTDOWN COMPLETE/g)).toHaveLength(3);
  });
}

describe('in one process', () => aClusterWorks(() => []));
describeWithRedis('on Redis', (redis) => aClusterWorks(() => ['--redis', redis.url]));

it('shuts down when the shell that npm started it from is ended', async () => {
  const words = ['bin/vaxcluster', 'up', '--nodes', '1', '--port', '0', '--data', scratch()];
  const shell = spawn('sh', ['-c', '"$@"; exit', 'sh', process.execPath, ...words], {
    env: { ...process.env, npm_lifecycle_event: 'start' },
  });
  let output = '';
  shell.stdout.on('data', (text) => (output += text));
  await eventually(() => expect(output).toContain('Ctrl/C shuts'));
  shell.kill();
  await once(shell, 'close');
  expect(output).toContain('SHUTDOWN COMPLETE');
});
