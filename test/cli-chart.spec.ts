// play --chart, in virtual time and on real processes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectories } from './support/host';
import { killPrograms, vaxcluster } from './support/programs';
import { describeWithRedis } from './support/redis';

const STORY = `
  sysgen * RECNXINTERVAL 60
  boot ALPHA BETA
  ALPHA> LOCKLAB
  ALPHA> ENQ WHEEL EX
  expect ALPHA granted in EX
  BETA> LOCKLAB
  BETA> ENQ WHEEL PR
  expect BETA waiting for PR
  ALPHA> DEQ WHEEL
  expect BETA granted in PR`;
const cwd = scratchDirectories()({
  'wheel.scenario': STORY,
  'failing.scenario': `${STORY}\nBETA.2> DIRECTORY ALPHA"SYSTEM MANAGER"::WHEEL\nexpect BETA.2 Total of\nabsent BETA.OPA0 CNXMAN`,
});
afterEach(killPrograms);

async function chartOf(...words: string[]) {
  const { status } = await vaxcluster(['play', ...words, '--chart', 'chart.svg'], { cwd });
  const titles = readFileSync(join(cwd, 'chart.svg'), 'utf8').matchAll(/<title>(.*?)<\/title>/g);
  return { status, rows: [...titles].map(([, title]) => title.replace(/lock \w{8}\b/, 'lock')) };
}

const ENDING = [
  'ALPHA to BETA: lock must wait [WHEEL]',
  'ALPHA&#62; DEQ WHEEL',
  'ALPHA to BETA: lock is now granted in PR [WHEEL]',
];

it('draws the formation, the typed lines and the messages, even if a step fails', async () => {
  const { status, rows } = await chartOf('failing.scenario');
  expect(status).toBe(1);
  expect(rows.join()).toMatch(/boot ALPHA BETA.*I propose \w+, \w+, with quorum 2/);
  expect(rows.join()).toContain(ENDING.join());
  expect(rows).toContain('BETA to ALPHA: may I have a link to object 17?');
});

it.each([
  [['--chart', 'wheel.scenario'], 'must end in .svg'],
  [['--chart', 'nowhere/chart.svg'], 'cannot write nowhere/chart.svg'],
  [['--chart-system'], 'need --chart'],
])('refuses %j before anything boots', async (words, cause) => {
  expect(await vaxcluster(['play', 'wheel.scenario', ...words], { cwd })).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});

describeWithRedis('on real processes', (redis) => {
  it('draws the same messages', async () => {
    const words = ['--redis', redis.url, '--chart-resource', 'wheel'];
    const { status, rows } = await chartOf('wheel.scenario', ...words);
    expect(status).toBe(0);
    expect(rows.filter((row) => row.includes(': ')).slice(-2)).toEqual([ENDING[0], ENDING[2]]);
    expect(rows.join()).not.toContain('propose');
  });
});
