// The labs as a student meets them: by the command, and by the console's routes.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConsoleApi } from './support/console-api';
import { scratchDirectories } from './support/host';
import { killPrograms, startUp, vaxcluster } from './support/programs';

const scratch = scratchDirectories();
const solution = readFileSync('labs/modes/solution/report.mar', 'utf8');
afterAll(killPrograms);

it('hands a lab out, checks the work, and never overwrites it', async () => {
  const cwd = scratch();
  const lab = (...words: string[]) => vaxcluster(['lab', ...words], { cwd });
  expect((await lab('list')).stdout).toMatch(/^Cluster\n +modes +Modes and compatibility\n/);
  expect(await lab('check', 'modes')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('vaxcluster lab start modes'),
  });
  await lab('start', 'MODES');
  expect(await lab('check', 'modes')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('A second report had to wait'),
  });
  const asWindowsSavesIt = Buffer.from(`\ufeff${solution.replaceAll('\n', '\r\n')}`, 'utf16le');
  writeFileSync(join(cwd, 'cluster-disk/SYSTEM/REPORT.MAR'), asWindowsSavesIt);
  expect((await lab('start', 'modes')).stdout).toContain('left alone: REPORT.MAR');
  expect((await lab('check', 'modes')).status).toBe(0);
});

it("shows the assembler's complaint", async () => {
  const cwd = scratch({ 'my try.mar': solution.replace('MOVZWL', 'MOVZLW') });
  expect((await vaxcluster(['lab', 'check', 'modes', 'my try.mar'], { cwd })).stdout).toMatch(
    /MOVZLW[^]*It does not assemble/,
  );
});

describe("a teacher's own lab", () => {
  const VAXCLUSTER_LABS = scratch({
    'own/lab.json': '\ufeff{"track": "Mine", "number": 1, "file": "plan.scenario"}',
    'own/README.md': '# Own\r\n\r\nLose <script>a</script> node.\r\n',
    'own/starter/plan.scenario': 'boot ALPHA BETA GAMMA',
    'own/solution/plan.scenario': 'boot ALPHA BETA GAMMA\nkill GAMMA',
    'own/check/a.scenario': '#? Nobody\n#? was lost.\nexpect ALPHA.OPA0 Removed from',
  });
  const data = scratch();
  let api: ConsoleApi;
  beforeAll(async () => {
    const { url } = await startUp(['--nodes', '1', '--data', data], { env: { VAXCLUSTER_LABS } });
    api = new ConsoleApi(url);
  });
  const check = async (text: string) => (await api.post('/api/labs/own/check', { text })).body;

  it('is served with its HTML as text', async () => {
    expect(await api.get('/api/labs')).toMatchObject({ labs: [{ name: 'own', title: 'Own' }] });
    expect((await api.get('/api/labs/own')).html).toContain('&lt;script&gt;a');
    expect((await api.get('/api/labs/..%2Fown')).error).toContain('there is no lab');
  });

  it('keeps its file where VMS finds it', async () => {
    await api.post('/api/labs/own/start', {});
    const [headers, body] = [{ 'Content-Type': 'application/json' }, '{"text": "# né"}'];
    await fetch(`${api.url}/api/labs/own/file`, { method: 'PUT', headers, body });
    expect((await api.get('/api/labs/own')).saved).toBe('# né\n');
    const typed = await api.post('/api/nodes/ALPHA/exec', { command: 'TYPE PLAN.SCENARIO' });
    expect(typed.body).toMatchObject({ output: '# né\n' });
  });

  it("goes on from the student's scenario", async () => {
    expect(await check('boot ALPHA BETA GAMMA\nkill BETA')).toEqual({ passed: true });
    expect(await check('boot ALPHA')).toMatchObject({ problem: 'Nobody was lost.' });
    expect(await check('boot ALPHA\nkil ALPHA')).toMatchObject({
      problem: 'Line 2 of PLAN.SCENARIO failed.',
      detail: expect.stringContaining('unknown step'),
    });
  });
});
