// Every fault step has its effect, in virtual time and on real processes. Only what must come is
// expected, so a loaded machine just takes longer.
import { scratchDirectories } from './support/host';
import { killPrograms, vaxcluster } from './support/programs';
import { describeWithRedis } from './support/redis';

const cwd = scratchDirectories()({
  'faults.scenario': `
    sysgen * RECNXINTERVAL 2
    boot ALPHA BETA GAMMA
    expect GAMMA.OPA0 Now a VAXcluster member
    expect BETA.OPA0 Now a VAXcluster member

    path B down
    expect ALPHA.OPA0 Path #1. Has gone from GOOD to BAD
    path B up
    expect ALPHA.OPA0 Path #1. Has gone from BAD to GOOD

    drop 100
    expect ALPHA.OPA0 Quorum lost
    heal
    expect ALPHA.OPA0 Quorum regained

    delay 5000
    expect ALPHA.OPA0 Quorum lost
    delay 0
    expect ALPHA.OPA0 Quorum regained

    partition ALPHA BETA | GAMMA
    expect ALPHA.OPA0 Removed from VAXcluster system GAMMA
    heal
    expect GAMMA.OPA0 CLUEXIT
    expect GAMMA.OPA0 Now a VAXcluster member

    cut GAMMA ALPHA
    cut GAMMA BETA
    expect ALPHA.OPA0 Removed from VAXcluster system GAMMA
    expect GAMMA.OPA0 CLUEXIT
    heal
    expect GAMMA.OPA0 Now a VAXcluster member

    pause BETA
    expect ALPHA.OPA0 Removed from VAXcluster system BETA
    resume BETA
    expect BETA.OPA0 CLUEXIT
    expect BETA.OPA0 Now a VAXcluster member

    kill GAMMA
    expect ALPHA.OPA0 Removed from VAXcluster system GAMMA
    poweron GAMMA
    expect GAMMA.OPA0 Now a VAXcluster member`,
  'power.scenario': `
    model ALPHA 730
    boot ALPHA
    ALPHA> KEPT = "through" + " it all"
    ALPHA> WRITE SYS$OUTPUT F$GETSYI("HW_NAME")
    expect ALPHA VAX-11/730
    powerfail ALPHA 0.2
    expect ALPHA.OPA0 warm restart
    ALPHA> WRITE SYS$OUTPUT KEPT
    expect ALPHA through it all

    ALPHA> @SYS$SYSTEM:SHUTDOWN 0 TEST NO NO LATER NO NONE
    expect ALPHA.OPA0 SYSTEM SHUTDOWN COMPLETE
    boot ALPHA
    expect ALPHA.OPA0 job terminated

    switch ALPHA RESTART OFF
    powerfail ALPHA 0
    expect ALPHA.OPA0 >>>
    ALPHA.OPA0> BOOT/R5:1
    expect ALPHA.OPA0 SYSBOOT>
    ALPHA.OPA0> CONTINUE
    expect ALPHA.OPA0 job terminated`,
  'workload.scenario': 'boot ALPHA\nworkload',
});
afterEach(killPrograms);
jest.setTimeout(300_000);

const STORIES = ['faults.scenario', 'power.scenario'];

it.each(STORIES)('plays %s in virtual time', async (file) => {
  expect(await vaxcluster(['play', file], { cwd })).toMatchObject({
    status: 0,
    stderr: '',
  });
});

describeWithRedis('on real processes', (redis) => {
  const play = (file: string) => vaxcluster(['play', file, '--redis', redis.url], { cwd });

  it.each(STORIES)('plays %s', async (file) => {
    expect(await play(file)).toMatchObject({ status: 0, stderr: '' });
  });

  it('says that a workload needs virtual time', async () => {
    expect(await play('workload.scenario')).toMatchObject({
      status: 1,
      stderr: 'workload.scenario:2: workload needs virtual time\n',
    });
  });
});
