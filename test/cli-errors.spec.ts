// Bad input to the command line: one line that names the cause, and the right exit status.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, occupyPort, scratchDirectories } from './support/host';
import { killPrograms, type Outcome, Program, startUp, vaxcluster } from './support/programs';

const cwd = scratchDirectories()({
  'good.scenario': 'boot A',
  'bad.scenario': 'boot A\r\n\r\nkill B\r\n',
  'a b.mar': '',
  'a_b.mar': '',
  'notes.txt': '',
});
afterEach(killPrograms);

function expectOneLine({ status, stdout, stderr }: Outcome, wantedStatus: number, cause: string) {
  expect(stderr).toContain(cause);
  expect({ status, stdout, lines: stderr.split('\n').length - 1 }).toEqual({
    status: wantedStatus,
    stdout: '',
    lines: 1,
  });
}

it.each<[string[], number, string]>([
  [['up', '--node', '3'], 2, "unknown option '--node'"],
  [['up', '--prefix', 'mine'], 2, '--prefix needs --redis'],
  [['up', '--nodes', '17'], 2, 'from 1 to 16'],
  [['up', '--nodes', 'A,EPSILON'], 2, 'node name "EPSILON"'],
  [['up', '--sysgen', 'VOTES=999'], 2, 'VOTES must be'],
  [['up', '--port', '0', '--redis', 'nonsense'], 2, 'a Redis URL must look like'],
  [
    ['up', '--port', '0', '--data', 'notes.txt'],
    1,
    'notes.txt as the cluster disk: not a directory',
  ],
  [['run', 'none.mar'], 2, 'cannot read none.mar: no such file'],
  [['run', 'notes.txt'], 2, 'neither a .MAR nor a .COM'],
  [['run', 'a b.mar', 'a_b.mar'], 2, 'would both be A_B.MAR'],
  [['play', '.'], 2, 'cannot read .'],
  [['play', 'bad.scenario'], 2, 'bad.scenario:3: there is no node B'],
  [['play', 'good.scenario', '--seed', '1.5'], 2, '--seed'],
  [['status', '--url', 'nonsense'], 2, 'the console URL must look like'],
  [['fault', 'explode', '--url', 'nonsense'], 2, 'unknown fault "explode"'],
  [['lab', 'show', 'alchemy'], 2, 'there is no lab alchemy; the labs are '],
])('%j exits %d', async (words, status, cause) => {
  expectOneLine(await vaxcluster(words, { cwd }), status, cause);
});

it('names a Redis that does not answer, but not its password', async () => {
  const port = await freePort();
  const outcome = await vaxcluster(
    ['up', '--port', '0', '--redis', `redis://:sesame@127.0.0.1:${port}`],
    { cwd },
  );
  expectOneLine(outcome, 1, `cannot use Redis at 127.0.0.1:${port}: ECONNREFUSED`);
  expect(outcome.stderr).not.toContain('sesame');
});

it('names a console that does not answer', async () => {
  const url = `http://127.0.0.1:${await freePort()}`;
  expectOneLine(await vaxcluster(['attach', 'A', '--url', url]), 1, `no console answers at ${url}`);
});

it('names a port that is in use', async () => {
  const { server, port } = await occupyPort();
  const outcome = await vaxcluster(['up', '--port', `${port}`, '--data', join(cwd, 'disk')]);
  server.close();
  expectOneLine(outcome, 1, `port ${port} is already in use`);
});

it('refuses a cluster disk that is in use, by whatever name, but not one left by a crash', async () => {
  const [disk, alias] = [join(cwd, 'taken'), join(cwd, 'alias')];
  const { up } = await startUp(['--nodes', '1', '--data', disk]);
  symlinkSync(disk, alias);
  const outcome = await vaxcluster(['up', '--port', '0', '--data', alias]);
  expectOneLine(outcome, 1, `another cluster is running on ${alias}`);
  await up.signal('SIGKILL');
  const again = await startUp(['--nodes', '1', '--data', disk]);
  expect(again.up.stderr).toBe('');
});

it("names a service's bad setting", async () => {
  const env = { VAXCLUSTER_NODE: 'ALPHA', VAXCLUSTER_CI_PORT: '16' };
  const outcome = await new Program('dist/node.js', [], { env }).ended;
  expectOneLine(outcome, 2, 'VAXCLUSTER_CI_PORT: must be a whole number from 0 to 15');
});
