// Every lab that we ship: its text is true, its solution passes, and its starter does not.
import { join } from 'node:path';
import { copyToLoginDirectory, parseScenario, playScenario, VirtualDriver } from '@vaxcluster/sim';
import { checkLab, fileOf, filesOf, type Lab, readLabs } from '.';

const labs = readLabs(join(__dirname, '../../../labs'));

async function followText(lab: Lab): Promise<void> {
  const blocks = [...lab.text.matchAll(/```scenario\n([^]*?)```/g)].map(([, steps]) => steps);
  const scenario = parseScenario(
    lab.name,
    Buffer.from(`boot ALPHA BETA GAMMA\n${blocks.join('')}`),
  );
  const driver = new VirtualDriver();
  const files = [...filesOf(lab, 'starter'), ...filesOf(lab, 'solution')];
  copyToLoginDirectory(driver.cluster.disk, files);
  const transcript: string[] = [];
  await playScenario(scenario, driver, (line) => transcript.push(line)).catch((error) => {
    throw new Error([...transcript.slice(-40), error.message].join('\n'));
  });
}

describe.each(labs)('the lab $name', (lab) => {
  it('does what its text says', async () => {
    expect(lab.text).toMatch(/\n## Predict\n[^]*\n## Steps\n[^]*expect [^]*\n## Task\n/);
    await followText(lab);
  });

  it('passes its solution', async () => {
    expect(await checkLab(lab, fileOf(lab, 'solution', lab.file).bytes)).toEqual({ passed: true });
  });

  it('says what is wrong with its starter, which builds', async () => {
    expect(await checkLab(lab, fileOf(lab, 'starter', lab.file).bytes)).toMatchObject({
      passed: false,
      problem: expect.not.stringMatching(/could not be set up|does not assemble/),
    });
  });
});

it('gives no two labs a starter file of the same name, as they share a directory', () => {
  const names = labs.flatMap((lab) => filesOf(lab, 'starter').map(({ name }) => name));
  expect(names).toEqual([...new Set(names)]);
});
