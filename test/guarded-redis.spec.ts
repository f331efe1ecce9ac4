// A Redis that wants a password, behind TLS with a private authority. A relay ends the TLS, since not
// every redis-server is built with it; `npm run containers` tries Redis's own.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer, type Server } from 'node:tls';
import { Redis } from 'ioredis';
import { ConsoleApi } from './support/console-api';
import { cannotRun } from './support/cannot-run';
import { eventually, scratchDirectories } from './support/host';
import { killPrograms, Program, startUp } from './support/programs';
import { describeWithRedis } from './support/redis';

const PASSWORD = 'p@ss/w:rd#%';
const scratch = scratchDirectories();

describeWithRedis('a Redis with TLS and a password', (redis) => {
  if (spawnSync('openssl', ['version']).error)
    return cannotRun('TLS', 'openssl', ['not on the PATH']);
  const cwd = scratch();
  const certificate = join(cwd, 'redis.crt');
  let client: Redis;
  let relay: Server;
  let url: string;

  beforeAll(async () => {
    const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=redis -keyout redis.key \
-out redis.crt -addext subjectAltName=IP:127.0.0.1`;
    execFileSync('openssl', request.split(' '), { cwd, stdio: 'pipe' });
    const keys = { key: readFileSync(join(cwd, 'redis.key')), cert: readFileSync(certificate) };
    relay = createServer(keys, (socket) => {
      pipeline(socket, connect(redis.port, '127.0.0.1'), socket, () => undefined);
    }).listen(0, '127.0.0.1');
    await once(relay, 'listening');
    const { port } = relay.address() as AddressInfo;
    url = `rediss://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
    client = new Redis(redis.url);
    await client.config('SET', 'requirepass', PASSWORD);
  });

  afterAll(async () => {
    await killPrograms();
    client.disconnect();
    relay.close();
  });

  it('carries a cluster, and keeps its jobs', async () => {
    const data = scratch({ 'SYSTEM/IDLE.COM': '$ EXIT\n' });
    const started = await startUp(['--nodes', 'ALPHA', '--redis', url, '--data', data], {
      env: { NODE_EXTRA_CA_CERTS: certificate },
    });
    const api = new ConsoleApi(started.url);
    await eventually(async () => {
      await api.post('/api/nodes/ALPHA/exec', { command: 'SUBMIT/HOLD IDLE' });
      expect(await client.keys('vaxcluster:bull:*:entry-1')).toHaveLength(1);
    });
    await started.up.signal('SIGTERM');
  });

  it('is not waited for if its certificate is not trusted', async () => {
    const env = { VAXCLUSTER_CI_PATH: 'A', VAXCLUSTER_REDIS_URL: url };
    const { status, stderr } = await new Program('dist/ci-bus.js', [], { env }).ended;
    expect(status).toBe(1);
    expect(stderr).toMatch(/^ci-bus: cannot use Redis at .*SELF_SIGNED_CERT.*NODE_EXTRA_CA_CERTS/);
    expect(stderr).not.toContain('p%40ss');
  });
});
