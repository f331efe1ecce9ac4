// A private Redis for a group of tests.
import { findRedis } from '../../tools/support/find-redis';
import { RedisServer } from '../../tools/support/redis-server';
import { cannotRun } from './cannot-run';

export type TestRedis = RedisServer;

export function describeWithRedis(title: string, define: (redis: TestRedis) => void): void {
  const found = findRedis();
  if (Array.isArray(found)) return cannotRun(title, 'a Redis', found);
  describe(title, () => {
    const redis = new RedisServer(found);
    beforeAll(() => redis.start());
    define(redis);
    afterAll(() => redis.stop());
  });
}
