// The web console in a real browser, on a cluster in one process and on services joined by Redis.
import { readFileSync } from 'node:fs';
import type { Locator, Page } from 'playwright-core';
import { describeWithChromium } from './support/chromium';
import { ConsoleApi } from './support/console-api';
import { eventually, freePort, scratchDirectories } from './support/host';
import { killPrograms, Program, startUp } from './support/programs';
import { describeWithRedis } from './support/redis';

const scratch = scratchDirectories();
/** So that a busy host removes no node, and no deadlock is broken before it is seen. */
const PATIENT = 'RECNXINTERVAL=120,DEADLOCK_WAIT=0';
const MARKUP = '<img src=x onerror=alert(1)>&';
let page: Page;

const region = (name: string) => page.getByRole('region', { name, exact: true });
const button = (name: string) => page.getByRole('button', { name, exact: true }).last();
const show = (name: string) => page.getByRole('tab', { name }).click();
const screenOf = (terminal: string) => region(`Terminal ${terminal}`).locator('.xterm-rows');
const arrows = () => page.locator('.chart .message title').allTextContents();

async function shows(place: Locator, text: string | RegExp): Promise<void> {
  await eventually(async () =>
    expect((await place.innerText()).replace(/\s+/g, ' ')).toMatch(text),
  );
}

async function type(terminal: string, line: string, answer: string): Promise<void> {
  await shows(screenOf(terminal), /[$>] ?$/);
  await region(`Terminal ${terminal}`).locator('textarea').focus();
  await page.keyboard.insertText(line);
  await page.keyboard.press('Enter');
  await shows(screenOf(terminal), answer);
}

describeWithChromium('the web console', (open) => {
  describe('on a cluster in one process', () => {
    let api: ConsoleApi;
    beforeAll(async () => {
      api = new ConsoleApi((await startUp(['--data', scratch(), '--sysgen', PATIENT])).url);
      page = await open(api.url);
    });
    afterAll(async () => {
      await page.close();
      await killPrograms();
    });

    it('starts with a whole star, no locks and two terminals', async () => {
      await shows(region('Cluster'), /ALPHA ● member 1 of 3 2.*Path A up.*Path B up/);
      await shows(region('Resources'), 'Nobody holds a lock');
      await button('Open a terminal on GAMMA').click();
      for (const node of ['ALPHA', 'BETA', 'GAMMA']) await type(node, 'LOCKLAB', 'LOCKLAB>');
    });

    it('draws the look-up of a master as it is typed, and saves it', async () => {
      await type('ALPHA', 'ENQ FILE_1 NL', 'granted in NL');
      const { resources } = await api.get('/api/locks');
      const b = resources.find(({ path }: { path: string[] }) => path[0] === 'FILE_1').directory;
      const [a, c] = ['ALPHA', 'BETA', 'GAMMA'].filter((node) => node !== b);
      await type('ALPHA', 'DEQ FILE_1', 'released');
      await show('Messages');
      await page.getByLabel('Filter by resource').fill('file_1');
      await type(a, 'ENQ FILE_1 CW', 'granted in CW');
      await type(a, 'ENQ RECORD_1 EX/PARENT=FILE_1', 'granted in EX');
      await type(c, 'ENQ FILE_1 CW', 'granted in CW');
      await type(c, 'ENQ RECORD_2 PW/PARENT=FILE_1', 'granted in PW');
      const figure = [
        `${a} to ${b}: who masters FILE_1? [FILE_1]`,
        `${b} to ${a}: you now master FILE_1 [FILE_1]`,
        `${c} to ${b}: who masters FILE_1? [FILE_1]`,
        `${b} to ${c}: ${a} masters FILE_1 [FILE_1]`,
        `${c} to ${a}: may I lock FILE_1 in CW? [FILE_1]`,
        expect.stringMatching(`^${a} to ${c}: lock \\w+ is granted in CW .FILE_1.$`),
        `${c} to ${a}: may I lock RECORD_2 in PW? [FILE_1 / RECORD_2]`,
        expect.stringMatching(`^${a} to ${c}: lock \\w+ is granted in PW .FILE_1 / RECORD_2.$`),
      ];
      await eventually(async () => expect((await arrows()).slice(-8)).toEqual(figure));

      const [download] = await Promise.all([
        page.waitForEvent('download'),
        button('Save as SVG').click(),
      ]);
      const served = await fetch(`${api.url}/api/traffic.svg?resource=FILE_1`);
      expect(readFileSync(await download.path(), 'utf8')).toBe(await served.text());
    });

    it('holds the chart while paused, and keeps markup in a name as text', async () => {
      await page.getByLabel('Filter by resource').fill('img');
      await button('Pause').click();
      await type('ALPHA', `ENQ "${MARKUP}" EX`, `${MARKUP} granted in EX`);
      await type('BETA', `ENQ "${MARKUP}" PR`, 'waiting for PR');
      await eventually(async () =>
        expect(JSON.stringify(await api.get('/api/traffic?resource=img'))).toContain('must wait'),
      );
      expect(await arrows()).toEqual([]);
      await button('Resume').click();
      await eventually(async () =>
        expect((await arrows()).join()).toContain(`must wait [${MARKUP}]`),
      );
      const file = await (await fetch(`${api.url}/api/traffic.svg`)).text();
      const parsed = await page.evaluate((text) => {
        const { documentElement } = new DOMParser().parseFromString(text, 'image/svg+xml');
        return [documentElement.querySelector('parsererror, img'), documentElement.textContent];
      }, file);
      expect(parsed).toEqual([null, expect.stringContaining(`who masters ${MARKUP}?`)]);
    });

    it('shows queues and copies, and marks a deadlock, all by keyboard', async () => {
      await type('BETA', 'ENQ WHEEL EX', 'WHEEL granted in EX');
      await type('BETA', 'CONVERT WHEEL PW/VALUE="Page 7"', 'WHEEL granted in PW');
      await type('ALPHA', 'ENQ WHEEL CW', 'waiting for CW');
      await page.keyboard.press('Control+]');
      await page.keyboard.press('1');
      await shows(
        region('Deadlock 1'),
        `BETA::SYSTEM wants ${MARKUP} in PR, and waits for ALPHA::SYSTEM, who holds EX`,
      );
      await page.keyboard.press('/');
      await page.keyboard.type('wheel');
      await shows(
        page.getByRole('article').first(),
        /^WHEEL Master BETA Directory .*"Page 7".*PW BETA::SYSTEM.*local copy.*CW ALPHA::SYSTEM ?DEADLOCK 1 process copy \w+ on ALPHA master copy \w+ on BETA$/,
      );
      await page.keyboard.press('Escape');
      await page.keyboard.press('ArrowRight');
      await page.keyboard.press('ArrowRight');
      await shows(region('GAMMA'), /LEF waits for a local event flag.* SYSTEM/);
    });

    it('lists a queue with its job', async () => {
      const command = 'SUBMIT/HOLD/QUEUE=GAMMA_BATCH/NAME=NIGHTLY NIGHTLY';
      await api.post('/api/nodes/BETA/exec', { command: 'COPY NL: NIGHTLY.COM' });
      expect((await api.post('/api/nodes/BETA/exec', { command })).body).toMatchObject({
        succeeded: true,
      });
      await shows(region('GAMMA'), /GAMMA_BATCH batch, started, 1 job \d+ NIGHTLY SYSTEM Holding/);
      await shows(region('Generic queues'), /SYS\$BATCH.*feeds .*GAMMA_BATCH/);
    });

    it('tells what followed a kill, and logs in again after the boot', async () => {
      await show('Faults');
      await button('Kill ALPHA').click();
      await shows(region('Terminal ALPHA'), /✕ down.*The line was hung up/);
      // Its return shows the others that it had died, without their waiting for RECNXINTERVAL.
      await button('Boot ALPHA').click();
      for (const step of [
        /DETECTION [\w, ]+: Lost connection to system ALPHA/,
        /TRANSITION [\w, ]+: Removed from VAXcluster system ALPHA/,
        /REBUILD [\w, ]+: Rebuilding the lock database/,
        `REGRANT BETA: Granted ${MARKUP} in PR to process`,
      ]) {
        await shows(region('Timeline'), step);
      }
      await shows(screenOf('ALPHA'), /hung up\..*\$ ?$/);
      await api.hasMembers('ALPHA', 'BETA', 'GAMMA');
    });

    it('draws a partition and a failed path, and reports a bad fault', async () => {
      await button('Partition').click();
      await button('Path B down').click();
      await shows(region('Cluster'), /✕ Path B down ✕ Partition ALPHA \| BETA GAMMA/);
      await button('Heal the CI').click();
      await shows(region('Cluster'), /● Path B up$/);
      await page.getByLabel('Fault line').fill('kill DELTA');
      await page.keyboard.press('Enter');
      await shows(page.getByLabel('Last fault'), 'there is no node DELTA');
    });

    it('keeps the log and its filter across a reload', async () => {
      await show('OPA0 log');
      await page.getByLabel('Filter by text').fill('cnxman,  removed');
      await page.getByRole('checkbox', { name: 'GAMMA' }).uncheck();
      await page.reload();
      await shows(
        region('OPA0 lines'),
        /^[\d:.]+ BETA %CNXMAN, Removed from VAXcluster system ALPHA$/,
      );
    });

    it('runs the steps of a lab, keeps a draft, and checks it', async () => {
      await button('Labs').click();
      await page.getByRole('button', { name: /^Modes and compatibility/ }).click();
      await page.getByRole('button', { name: 'Type ALPHA> LOCKLAB' }).first().click();
      await shows(screenOf('ALPHA'), 'LOCKLAB>');
      await button('REPORT.MAR').click();
      const editor = page.getByLabel('Your file');
      await editor.fill(readFileSync('labs/modes/solution/report.mar', 'utf8'));
      await editor.press('Tab');
      await page.reload();
      await eventually(async () => expect(await editor.inputValue()).toMatch(/PRMODE.*\n\t$/s));
      await button('Check').click();
      await shows(page.locator('.verdict'), 'Passed');
      await button('Save').click();
      await eventually(async () =>
        expect((await api.get('/api/labs/modes')).saved).toMatch('PRMODE'),
      );
    });
  });

  describeWithRedis('on services of their own', (redis) => {
    afterAll(killPrograms);

    it('waits for nodes, shows their locks, and comes back with a new console', async () => {
      const [disk, port] = [scratch(), await freePort()];
      const api = new ConsoleApi(`http://127.0.0.1:${port}`);
      const start = (program: string, env: NodeJS.ProcessEnv) =>
        new Program(`dist/${program}.js`, [], { env: { VAXCLUSTER_REDIS_URL: redis.url, ...env } });
      const first = start('console', { VAXCLUSTER_PORT: `${port}` });
      start('ci-bus', { VAXCLUSTER_CI_PATH: 'A' });
      await eventually(() => api.status());
      page = await open(api.url);
      await shows(region('Cluster'), 'No node has reported yet');

      for (const [index, name] of ['ALPHA', 'BETA'].entries()) {
        start('node', {
          VAXCLUSTER_NODE: name,
          VAXCLUSTER_CI_PORT: `${index}`,
          VAXCLUSTER_DISK: disk,
          VAXCLUSTER_SYSGEN: `QUORUM=2,${PATIENT}`,
        });
      }
      await api.hasMembers('ALPHA', 'BETA');
      for (const node of ['ALPHA', 'BETA']) await type(node, 'LOCKLAB', 'LOCKLAB>');
      await type('ALPHA', 'ENQ WHEEL EX', 'granted in EX');
      await type('ALPHA', 'CONVERT WHEEL PW/VALUE="Page 7"', 'granted in PW');
      await type('BETA', 'ENQ WHEEL PR', 'waiting for PR');
      await shows(region('Resources'), /BETA::SYSTEM wants WHEEL in PR.*Value "Page 7"/);
      await show('Messages');
      await eventually(async () => expect((await arrows()).join()).toContain('must wait [WHEEL]'));

      await first.signal('SIGKILL');
      await shows(page.getByRole('alert'), 'Reconnecting');
      start('console', { VAXCLUSTER_PORT: `${port}` });
      await shows(page.getByLabel('Connection'), 'Live');
      await shows(screenOf('BETA'), /hung up\..*\$ ?$/);
      await show('OPA0 log');
      await page.getByLabel('Filter by text').fill('Now a VAXcluster member -- system BETA');
      await shows(region('OPA0 lines'), 'BETA %CNXMAN, Now a VAXcluster member');
    });
  });
});
