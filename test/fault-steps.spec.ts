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
  'workload.scenario': 'boot ALPHA\nworkload',
});
afterEach(killPrograms);
jest.setTimeout(300_000);

it('plays every fault step in virtual time', async () => {
  expect(await vaxcluster(['play', 'faults.scenario'], { cwd })).toMatchObject({
    status: 0,
    stderr: '',
  });
});

describeWithRedis('on real processes', (redis) => {
  const play = (file: string) => vaxcluster(['play', file, '--redis', redis.url], { cwd });

  it('plays every fault step', async () => {
    expect(await play('faults.scenario')).toMatchObject({ status: 0, stderr: '' });
  });

  it('says that a workload needs virtual time', async () => {
    expect(await play('workload.scenario')).toMatchObject({
      status: 1,
      stderr: 'workload.scenario:2: workload needs virtual time\n',
    });
  });
});
