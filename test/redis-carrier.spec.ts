import { type Carrier, MAX_UNCONFIRMED_FRAMES } from '@vaxcluster/ci';
import { RedisNetwork } from '@vaxcluster/service';
import { eventually } from './support/host';
import { describeWithRedis } from './support/redis';

describeWithRedis('the Redis carrier', (redis) => {
  let network: RedisNetwork;
  let carrier: Carrier;
  let heard: number[];

  const publish = (byte: number) => carrier.publish('wire', Uint8Array.of(byte));
  /** Frames keep their order, so once this one is heard, all that will come has come. */
  const hears = (byte: number) =>
    eventually(() => {
      publish(byte);
      expect(heard).toContain(byte);
    });

  beforeEach(async () => {
    heard = [];
    network = new RedisNetwork({ url: redis.url, prefix: 'test' });
    carrier = network.carrier();
    carrier.subscribe('wire', ([byte]) => heard.push(byte));
    await hears(0xff);
  });
  afterEach(() => carrier.close());

  it('keeps nothing while Redis is away, and carries on when it is back', async () => {
    await redis.stop();
    await eventually(() => expect(network.isConnected).toBe(false));
    publish(1);
    await redis.start();
    await hears(2);
    expect(heard).not.toContain(1);
  });

  it('drops what Redis has no time to take', async () => {
    for (let count = 0; count < 2 * MAX_UNCONFIRMED_FRAMES; count++) publish(1);
    await hears(2);
    const carried = heard.filter((byte) => byte === 1).length;
    expect(carried).toBeGreaterThan(MAX_UNCONFIRMED_FRAMES / 2);
    expect(carried).toBeLessThanOrEqual(MAX_UNCONFIRMED_FRAMES);
  });
});
