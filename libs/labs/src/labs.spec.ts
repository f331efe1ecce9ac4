// Every lab that we ship: its text is true, its solution passes, and its starter does not.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyToLoginDirectory, parseScenario, playScenario, VirtualDriver } from '@vaxcluster/sim';
import { checkLab, fileOf, filesOf, type Lab, readLabs, saveStudentFile } from '.';

const ROOT = join(__dirname, '../../..');
const labs = readLabs(join(ROOT, 'labs'));

const stepsIn = (text: string): string =>
  [...text.matchAll(/```scenario\n([^]*?)```/g)].map(([, steps]) => steps).join('');

/** As a student does: the steps with the starter, and then the task with the file mended. */
async function followText(lab: Lab): Promise<void> {
  const [steps, task] = lab.text.split('\n## Task\n').map(stepsIn);
  const opening = `boot ALPHA BETA GAMMA\n${steps}`;
  const scenario = parseScenario(lab.name, Buffer.from(opening + task));
  const driver = new VirtualDriver();
  const { disk } = driver.cluster;
  copyToLoginDirectory(disk, filesOf(lab, 'starter'));
  const transcript: string[] = [];
  await playScenario(
    scenario,
    driver,
    (line) => transcript.push(line),
    ({ number }) => {
      if (number === opening.split('\n').length)
        saveStudentFile(disk, fileOf(lab, 'solution', lab.file));
    },
  ).catch((error) => {
    throw new Error([...transcript.slice(-40), error.message].join('\n'));
  });
}

describe.each(labs)('the lab $name', (lab) => {
  it('does what its text says', async () => {
    expect(lab.text).toMatch(/\n## Predict\n[^]*\n## Steps\n[^]*expect [^]*\n## Task\n/);
    await followText(lab);
  });

  it('points at source files that exist, and is in the manual', () => {
    const paths = lab.text.match(/(?<=`)(libs|docs)\/[^`]+/g) ?? [];
    expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
    expect(readFileSync(join(ROOT, 'docs/labs.md'), 'utf8')).toContain(`/${lab.name}/README.md`);
  });

  it('passes its solution', async () => {
    expect(await checkLab(lab, fileOf(lab, 'solution', lab.file).bytes)).toEqual({ passed: true });
  });

  it('says what is wrong with its starter, which builds', async () => {
    expect(await checkLab(lab, fileOf(lab, 'starter', lab.file).bytes)).toMatchObject({
      passed: false,
      problem: expect.not.stringMatching(/could not be set up|does not assemble|^Line \d+ of/),
    });
  });
});

it('gives no two labs a starter file of the same name, as they share a directory', () => {
  const names = labs.flatMap((lab) => filesOf(lab, 'starter').map(({ name }) => name));
  expect(names).toEqual([...new Set(names)]);
});
