// vaxcluster play: the same scenarios in virtual time and on real processes.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectories } from './support/host';
import { killPrograms, startVaxcluster, vaxcluster } from './support/programs';
import { describeWithRedis } from './support/redis';

const scratch = scratchDirectories();
const cwd = scratch({
  'counter.mar': readFileSync(join(__dirname, 'programs/counter.mar')),
  'tour.scenario': `
    sysgen * RECNXINTERVAL 2
    boot ALPHA BETA GAMMA
    ALPHA> MACRO COUNTER
    ALPHA> LINK COUNTER
    drop 5
    jitter 2
    ALPHA> RUN COUNTER
    expect ALPHA count 3.
    heal
    kill ALPHA
    expect BETA.OPA0 Removed from VAXcluster system ALPHA
    boot ALPHA
    ALPHA> WRITE SYS$OUTPUT "back" + "again"
    expect ALPHA backagain
    shutdown GAMMA
    expect BETA.OPA0 Removed from VAXcluster system GAMMA`,
  'fails.scenario': 'boot A\nA> WRITE SYS$OUTPUT "oops"\npause A\nabsent A oops\nwait 1000',
  'paused.scenario': 'boot A\npause A\nwait 1000',
});
afterEach(killPrograms);

const FAILURE = {
  status: 1,
  stderr: 'fails.scenario:4: wanted no "oops" on A, but it has appeared\n',
};

describe('in virtual time', () => {
  it('gives the same transcript for the same seed, and another for another', async () => {
    const play = (seed: string) => vaxcluster(['play', 'tour.scenario', '--seed', seed], { cwd });
    const [first, again, other] = await Promise.all(['7', '7', '8'].map(play));
    expect(first).toMatchObject({ status: 0, stderr: '' });
    expect(again).toEqual(first);
    expect(other.stdout).not.toBe(first.stdout);
  });

  it('reports a failed step', async () => {
    expect(await vaxcluster(['play', 'fails.scenario'], { cwd })).toMatchObject(FAILURE);
  });
});

// A program has `ended` only when its children have too, since they share its output.
describeWithRedis('on real processes', (redis) => {
  const start = (file: string, TMPDIR = scratch()) =>
    startVaxcluster(['play', file, '--redis', redis.url], { cwd, env: { TMPDIR } });

  it('plays the same scenario', async () => {
    const { status, stderr } = await start('tour.scenario').ended;
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  });

  it('leaves no process or file after a failed step', async () => {
    const temporary = scratch();
    expect(await start('fails.scenario', temporary).ended).toMatchObject(FAILURE);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it('leaves no process, not even a stopped one, when it is killed itself', async () => {
    const play = start('paused.scenario');
    await play.shows('> wait');
    expect([...play.children().keys()].sort()).toEqual(['ci-bus.js A', 'ci-bus.js B', 'node.js A']);
    expect((await play.signal('SIGKILL')).status).toBe('SIGKILL');
  });
});
