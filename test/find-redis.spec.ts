// How the tests come by a Redis on a machine that has none, with stand-ins for the machine's tools.
import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findRedis, type RedisCommand } from '../tools/support/find-redis';
import { scratchDirectories } from './support/host';

const scratch = scratchDirectories();

function findWith(tools: Record<string, string>) {
  const PATH = scratch(
    Object.fromEntries(Object.entries(tools).map(([name, body]) => [name, `#!/bin/sh\n${body}`])),
  );
  for (const name of readdirSync(PATH)) chmodSync(join(PATH, name), 0o755);
  return findRedis(join(scratch(), 'redis'), { PATH });
}

it('says why each way failed', () => {
  expect(findWith({ 'apt-get': 'echo E: no network >&2; exit 100' })).toEqual([
    'redis-server on the PATH: not found',
    'apt-get download: E: no network',
    'Docker: not found',
  ]);
});

it('falls back on Docker, publishing on loopback only', () => {
  expect((findWith({ docker: 'exit 0' }) as RedisCommand).argumentsFor(7)).toContain(
    '127.0.0.1:7:6379',
  );
});
