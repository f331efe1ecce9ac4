// What the README's first screen, and the page after it, promise.
import { readFileSync } from 'node:fs';
import { scratchDirectories } from './support/host';
import { killPrograms, vaxcluster } from './support/programs';

const tutorial = readFileSync('docs/getting-started.md', 'utf8');
const example = (language: string) => tutorial.split(`\`\`\`${language}\n`)[1].split('```')[0];

const cwd = scratchDirectories()({
  'lead.mar': example('macro'),
  'lead.scenario': example('scenario'),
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

it('hands the lead on as Getting started says', async () => {
  expect(await vaxcluster(['play', 'lead.scenario'], { cwd })).toMatchObject({ status: 0 });
});
