// What the console's API does with input that it should not take.
import { once } from 'node:events';
import { get } from 'node:http';
import { z } from 'zod';
import { ConsoleApi } from './support/console-api';
import { eventually, scratchDirectories } from './support/host';
import { killPrograms, startUp, vaxcluster } from './support/programs';

const scratch = scratchDirectories();
const data = scratch();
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

it('answers as its OpenAPI document says', async () => {
  const { paths } = await api.get('/api/openapi.json');
  const replyOf = (path: string, method: string) =>
    z.fromJSONSchema(paths[path][method].responses[200].content['application/json'].schema);
  for (const path of ['/health', '/api/status', '/api/log'])
    expect(replyOf(path, 'get').safeParse(await api.get(path)).error).toBeUndefined();
  const { body } = await api.post(EXEC, { command: 'SHOW TIME' });
  expect(replyOf('/api/nodes/{node}/exec', 'post').safeParse(body).error).toBeUndefined();
  expect(paths['/api/faults'].post.requestBody.content['application/json'].schema).toMatchObject({
    required: ['line'],
  });
});

it('gives metrics to Prometheus', async () => {
  await eventually(async () => {
    const text = await (await fetch(`${api.url}/metrics`)).text();
    expect(text).toContain('vaxcluster_node_has_quorum{node="ALPHA"} 1\n');
    expect(text).toContain('vaxcluster_path_up{path="B"} 1\n');
    expect(text).toContain('# TYPE vaxcluster_path_packets_total counter\n');
  });
});

describe('opened to other hosts', () => {
  const token = 'a-token-for-this-test';
  const flags = ['--nodes', '1', '--allow-host', 'Lab.example'];

  it.each([
    [flags, '', 'VAXCLUSTER_TOKEN must be set'],
    [['--host', '0.0.0.0'], '', 'VAXCLUSTER_TOKEN must be set'],
    [flags, 'short', '16 to 256'],
  ])('does not start with %j and the token "%s"', async (words, VAXCLUSTER_TOKEN, cause) => {
    const options = { env: { VAXCLUSTER_TOKEN }, cwd: scratch() };
    expect(await vaxcluster(['up', '--port', '0', ...words], options)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  });

  it('wants its token everywhere but for health', async () => {
    const env = { VAXCLUSTER_TOKEN: token };
    const { up, url } = await startUp([...flags, '--data', scratch()], { env });
    const ask = async (path: string, headers = {}) =>
      (await once(get(url + path, { headers, agent: false }), 'response'))[0].resume();
    const statusOf = async (path: string, headers = {}) => (await ask(path, headers)).statusCode;
    const authorization = `Bearer ${token}`;

    expect(up.stdout).toContain(`/?token=${token}`);
    for (const path of ['/', '/api/status', '/metrics', '/?token=wrong', '/health/../api/log'])
      expect(await statusOf(path)).toBe(401);
    expect(await statusOf('/api/status', { authorization: `${authorization}x` })).toBe(401);
    expect(await statusOf('/health')).toBe(200);
    expect(await statusOf('/api/status', { authorization, host: 'lab.example' })).toBe(200);
    expect(await statusOf('/api/status', { authorization, host: 'other.example' })).toBe(403);

    const { headers } = await ask(`/?token=${token}`);
    expect(headers).toMatchObject({
      location: '/',
      'set-cookie': [expect.stringMatching(/HttpOnly/)],
    });
    const cookie = headers['set-cookie'][0].split(';')[0];
    await expect(new ConsoleApi(url).terminal('node=ALPHA')).rejects.toThrow('401');
    const terminal = await new ConsoleApi(url).terminal('node=ALPHA', { headers: { cookie } });
    await terminal.shows('Username:');
    terminal.socket.close();

    expect((await vaxcluster(['status', '--url', url], { env })).status).toBe(0);
    expect((await vaxcluster(['status', '--url', url])).stderr).toContain('VAXCLUSTER_TOKEN');
  });
});
