import { JBC } from '@vaxcluster/vms';
import { Site } from './testing/site';

const STEPS = `
  $ OPEN/APPEND/SHARE=WRITE F RUNS.TXT
  $ IF .NOT. $RESTART THEN BATCH$RESTART = "none"
  $ WRITE F F$EDIT(F$GETSYI("NODENAME"), "TRIM"), " ", $RESTART, " ", BATCH$RESTART
  $ CLOSE F
  $ SET RESTART_VALUE="Step two"
  $ IF .NOT. $RESTART THEN WAIT 0:00:12
  $ EXIT 1`;
const FIRST_RUN = 'ALPHA FALSE none\n';

function siteRunning(qualifiers: string): Site {
  const site = new Site();
  site.save('STEPS.COM', STEPS);
  site.save('RUNS.TXT', '');
  site.command(`SUBMIT/RETAIN${qualifiers} STEPS`, 'BETA');
  site.until(() => site.job('STEPS')?.restartValue);
  return site;
}

function finish(site: Site): [status: number | undefined, runs: string] {
  site.until(() => site.job('STEPS')?.state === 'retained');
  return [site.job('STEPS')?.status, site.load('RUNS.TXT')];
}

test('a restartable job goes back to its generic queue, and on from its restart value', () => {
  const site = siteRunning('/RESTART');
  site.cluster.kill('ALPHA');
  expect(finish(site)).toEqual([1, `${FIRST_RUN}BETA TRUE Step two\n`]);
});

test('any other job ends with its node, whose queues stop until it boots', () => {
  const site = siteRunning('');
  site.cluster.kill('ALPHA');
  expect(finish(site)).toEqual([JBC.SYSFAIL, FIRST_RUN]);
  site.save('EMPTY.COM', '');
  site.expectDialogue(
    `
    $ DELETE/ENTRY=#
    $ SHOW QUEUE ALPHA_BATCH
    Batch queue ALPHA_BATCH, stopped, on ALPHA::
    $ START/QUEUE ALPHA_BATCH
    %SYSTEM-F-UNREACHABLE, remote node is not currently reachable
    $ SUBMIT/QUEUE=ALPHA_BATCH EMPTY
    Job EMPTY (queue ALPHA_BATCH, entry #) pending`,
    'BETA',
  );
  site.cluster.boot('ALPHA');
  site.until(() => !site.job('EMPTY'));
});

test("an operator can move a dead node's queue", () => {
  const site = siteRunning('/RESTART/QUEUE=ALPHA_BATCH');
  site.cluster.kill('ALPHA');
  site.until(() => site.job('STEPS')?.state === 'pending');
  expect(site.command('START/QUEUE/ON=GAMMA:: ALPHA_BATCH', 'BETA')).toBe('');
  expect(finish(site)).toEqual([1, `${FIRST_RUN}GAMMA TRUE Step two\n`]);
});

test('a job that was given to a dead node, and never began, runs elsewhere without /RESTART', () => {
  const site = new Site();
  site.save('STEPS.COM', STEPS);
  site.save('RUNS.TXT', '');
  site.terminal('BETA');
  site.cluster.kill('ALPHA');
  expect(site.command('SUBMIT/RETAIN STEPS', 'BETA')).toContain('started on ALPHA_BATCH');
  expect(finish(site)).toEqual([1, 'BETA FALSE none\n']);
});

test('while a silent node is still a member, its job stays its own', () => {
  const site = siteRunning('/RESTART');
  site.cluster.fault({ kind: 'drop', percent: 100 });
  site.cluster.run(45_000);
  expect(site.job('STEPS')).toMatchObject({ state: 'executing', runCount: 1 });
  site.cluster.fault({ kind: 'heal' });
  expect(finish(site)).toEqual([1, FIRST_RUN]);
});

test('a node without quorum starts nothing, though it can reach the queue file', () => {
  const site = new Site();
  site.save('STEPS.COM', STEPS);
  site.command('SUBMIT/AFTER="+0:0:4"/QUEUE=ALPHA_BATCH STEPS');
  site.cluster.kill('BETA');
  site.cluster.kill('GAMMA');
  site.cluster.run(15_000);
  expect(site.job('STEPS')?.state).toBe('timed');
  site.cluster.boot('BETA');
  site.until(() => site.job('STEPS')?.state === 'executing');
});

test('jobs survive the whole cluster', () => {
  const site = siteRunning('/RESTART');
  site.command('SUBMIT/HOLD/NAME=HELD STEPS');
  for (const node of ['ALPHA', 'BETA', 'GAMMA']) site.cluster.kill(node);
  site.cluster.boot('ALPHA', 'BETA', 'GAMMA');
  expect(finish(site)).toEqual([
    1,
    expect.stringMatching(/^ALPHA FALSE none\n\w+ TRUE Step two\n$/),
  ]);
  expect(site.job('HELD')?.state).toBe('holding');
});

test('STOP/QUEUE/MANAGER hands a restartable job on, and refuses requests', () => {
  const site = siteRunning('/RESTART');
  site.expectDialogue(`
    $ STOP/QUEUE/MANAGER
    $ SHOW QUEUE ALPHA_BATCH
    %JBC-E-JOBQUEDIS, system job queue manager is not running`);
  expect(finish(site)).toEqual([1, `${FIRST_RUN}BETA TRUE Step two\n`]);
  site.expectDialogue(`
    $ START/QUEUE/MANAGER
    $ SHOW QUEUE ALPHA_BATCH
    Batch queue ALPHA_BATCH, on ALPHA::`);
});

describe('the queue file', () => {
  let site: Site;
  beforeAll(() => {
    site = new Site();
    site.save('EMPTY.COM', '');
  });

  test('being away makes SUBMIT wait, and a lost answer does not double the job', () => {
    site.file.isAway = true;
    site.terminal().type('SUBMIT/HOLD EMPTY');
    site.cluster.run(5000);
    expect(site.terminal().text).not.toContain('EMPTY');
    Object.assign(site.file, { isAway: false, lostAnswerShare: 1 });
    site.until(() => site.job('EMPTY'));
    site.file.lostAnswerShare = 0;
    site.until(() => site.terminal().text.includes('entry 1) holding'));
    expect(site.file.now.jobs).toHaveLength(1);
  });

  test('refusing a write is an error that gives its reason', () => {
    site.file.refusal = 'the disk is full';
    site.expectDialogue(`
      $ SUBMIT EMPTY
      %SUBMIT-F-CREJOB, error creating job
      -JBC-E-JOBQUEDIS, system job queue manager is not running
      -JBC-I-DIAGNOSTIC, the disk is full`);
    site.file.refusal = undefined;
    expect(site.file.now.jobs).toHaveLength(1);
  });

  test('going back in time is put right, so a finished job does not run again', () => {
    site.command('SUBMIT/AFTER="+0:0:1"/NAME=ONCE EMPTY');
    const old = site.file.now;
    site.command('SYNCHRONIZE ONCE');
    site.command('SUBMIT/HOLD/NAME=LATER EMPTY');
    const { jobs } = site.file.now;
    for (const contents of [old, undefined]) {
      site.file.goBackTo(contents);
      site.command('SHOW QUEUE', 'GAMMA');
      expect(site.file.now.jobs).toEqual(jobs);
    }
    expect(site.command('DIRECTORY ONCE.LOG')).toContain('Total of 1 file');
  });

  test('having lost a queue is an error, and no crash', () => {
    const { catalog, jobs } = site.file.now;
    site.file.goBackTo({ catalog: { ...catalog, queues: [] }, jobs });
    expect(site.command('SHOW QUEUE')).toContain('it has entry 1, but not its queue, SYS$BATCH');
  });
});
