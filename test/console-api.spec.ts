// What the console's API does with input that it should not take.
import { once } from 'node:events';
import { get } from 'node:http';
import { ConsoleApi } from './support/console-api';
import { eventually, scratchDirectories } from './support/host';
import { killPrograms, startUp } from './support/programs';

const data = scratchDirectories()();
let api: ConsoleApi;
beforeAll(
  async () => (api = new ConsoleApi((await startUp(['--nodes', '1', '--data', data])).url)),
);
afterAll(killPrograms);

const EXEC = '/api/nodes/ALPHA/exec';

it.each<[Record<string, string>, number]>([
  [{ host: 'localhost:1' }, 200],
  [{ host: 'localhost:1', origin: 'http://localhost:1' }, 200],
  [{ host: 'localhost:1', origin: 'http://localhost:2' }, 403],
  [{ origin: 'null' }, 403],
  [{ host: 'localhost.example' }, 403],
])('answers %j with %d', async (headers, status) => {
  const [response] = await once(
    get(`${api.url}/api/status`, { headers, agent: false }),
    'response',
  );
  expect(response.resume().statusCode).toBe(status);
});

it('opens no terminal for a page from elsewhere', async () => {
  await expect(api.terminal('node=ALPHA', { origin: 'http://elsewhere.example' })).rejects.toThrow(
    '403',
  );
  await expect(
    api.terminal('node=ALPHA', { headers: { host: 'elsewhere.example' } }),
  ).rejects.toThrow('403');
});

it.each<[string, unknown, number, string]>([
  [EXEC, {}, 400, 'command'],
  [EXEC, [], 400, 'the body must be a JSON object'],
  [EXEC, '{"command"', 400, 'JSON'],
  [EXEC, { command: 'A\rB' }, 400, 'command: must be one line'],
  [EXEC, { command: 'HELP', user: 'X' }, 400, 'user'],
  [EXEC, { command: 'x'.repeat(200_000) }, 413, 'too large'],
  ['/api/nodes/TOO-LONG/exec', { command: 'HELP' }, 400, 'node name "TOO-LONG"'],
  ['/api/faults', { line: 'boot ALHPA' }, 400, 'there is no node ALHPA; the nodes are ALPHA'],
  ['/api/faults', { line: 'drop much' }, 400, 'PERCENT must be'],
])('names mistake %# in a request', async (path, body, status, cause) => {
  expect(await api.post(path, body)).toEqual({
    status,
    body: { error: expect.stringContaining(cause) },
  });
});

it('names a mistake on a terminal, and closes it', async () => {
  expect(await (await api.terminal('node=BETA')).closed).toMatchObject({
    event: 'error',
    data: expect.stringContaining('no node BETA'),
  });
  const terminal = await api.terminal('node=ALPHA');
  terminal.socket.send('{"event": "type", "data": 5}');
  expect(await terminal.closed).toMatchObject({
    event: 'error',
    data: expect.stringContaining('not a terminal message'),
  });
});

it('pages through the log', async () => {
  await eventually(async () => {
    const all = await api.log();
    expect(all.length).toBeGreaterThan(2);
    expect(await api.log('?after=2&node=alpha')).toEqual(all.slice(2));
  });
});

it('deletes the process of a command that overstays, and of a terminal that is closed', async () => {
  const system = async () =>
    JSON.stringify((await api.post(EXEC, { command: 'SHOW SYSTEM' })).body);
  const terminal = await api.terminal('node=ALPHA&username=STUDENT');
  await terminal.shows('$ ');
  expect(await system()).toContain('STUDENT');
  terminal.socket.close();
  const { body } = await api.post(EXEC, {
    command: 'WAIT 01:00:00',
    username: 'STUDENT',
    timeoutMs: 300,
  });
  expect(body).toMatchObject({ succeeded: false, error: expect.stringContaining('within 0.3 s') });
  await eventually(async () => expect(await system()).not.toContain('STUDENT'));
});
