// What the README's first screen promises.
import { scratchDirectories } from './support/host';
import { killPrograms, vaxcluster } from './support/programs';

const cwd = scratchDirectories()({
  'locklab.scenario': `
    boot ALPHA BETA GAMMA
    ALPHA> LOCKLAB
    ALPHA> ENQ WHEEL EX
    expect ALPHA Lock 1 on WHEEL granted in EX
    BETA> LOCKLAB
    BETA> ENQ WHEEL EX
    expect BETA Lock 1 on WHEEL is waiting for EX
    kill ALPHA
    expect BETA.OPA0 Removed from VAXcluster system ALPHA
    expect BETA Lock 1 on WHEEL granted in EX`,
});
afterEach(killPrograms);

it('hands a lock over in LOCKLAB when its holder is killed', async () => {
  expect(await vaxcluster(['play', 'locklab.scenario'], { cwd })).toMatchObject({ status: 0 });
});

it('plays the failover lab', async () => {
  const outcome = await vaxcluster(['play', 'labs/failover/failover.scenario']);
  expect(outcome).toMatchObject({ status: 0, stderr: '' });
});

it("runs the lab's program alone", async () => {
  const { stdout } = await vaxcluster(['run', 'labs/failover/turn.mar']);
  expect(stdout).toBe('waiting for my turn\nit is my turn\nReturn gives it up: \n');
});
