import { RedisNetwork } from '@vaxcluster/service';
import { Redis } from 'ioredis';
import { eventually } from './support/host';
import { describeWithRedis } from './support/redis';

describeWithRedis('the Redis carrier', (redis) => {
  test.each([
    ['may turn replies off', '+client', true],
    ['is forbidden the CLIENT command', '-client', false],
  ])('carries every frame, in order, for a user who %s', async (_, rule, skipsReplies) => {
    const admin = new Redis(redis.url);
    await admin.acl('SETUSER', 'vax', 'on', '>secret', '~*', '&*', '+@all', rule);
    const url = redis.url.replace('//', '//vax:secret@');
    const carrier = new RedisNetwork({ url, prefix: 'test' }).carrier();
    try {
      const heard: number[][] = [];
      carrier.subscribe('loop', (frame) => heard.push([...frame]));
      const skipCount = async () =>
        Number(
          /cmdstat_client\|reply:calls=(\d+)/.exec(await admin.info('commandstats'))?.[1] ?? 0,
        );
      let isLinked = false;
      carrier.subscribe('hello', () => (isLinked = true));
      await eventually(() => {
        carrier.publish('hello', new Uint8Array());
        expect(isLinked).toBe(true);
      });

      await admin.config('RESETSTAT');
      const frames = Array.from({ length: 256 }, (_, byte) => [byte, 13, 10, 36, byte]);
      for (const frame of frames) carrier.publish('loop', Uint8Array.from(frame));
      await eventually(() => expect(heard).toEqual(frames));
      if (!skipsReplies) expect(await skipCount()).toBe(0);
      else
        await eventually(async () => {
          carrier.publish('hello', new Uint8Array());
          expect(await skipCount()).toBeGreaterThan(0);
        });
    } finally {
      carrier.close();
      admin.disconnect();
    }
  });
});
