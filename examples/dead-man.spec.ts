// A lab as a Jest test: whoever holds LEADER in EX leads, and the lock manager picks the successor.
// In this repository: npm test -- examples
import { type SimulatedCluster, startCluster } from 'vaxcluster';

let cluster: SimulatedCluster;
beforeEach(async () => {
  cluster = await startCluster({ seed: 7 });
});
afterEach(() => cluster.close());

it("hands the lead on when the leader's node dies, and not before it is safe", async () => {
  const alpha = await cluster.openProcess('ALPHA');
  const beta = await cluster.openProcess('BETA');
  await alpha.enq('LEADER', 'EX');

  const succession = beta.enq('LEADER', 'EX');
  const heir = await succession.queued;
  expect(heir.state).toBe('waiting');

  await cluster.fault('kill ALPHA');
  await cluster.advance(1000);
  expect(heir.state).toBe('waiting'); // ALPHA might only be slow.

  await succession;
  expect(heir.mode).toBe('EX');
  expect((await cluster.status()).members).toEqual(['BETA', 'GAMMA']);
});

it('tells a reader when its cached value is about to go stale', async () => {
  const reader = await cluster.openProcess('BETA');
  const writer = await cluster.openProcess('GAMMA');
  const cache = await reader.enq('PRICE', 'PR', { onBlocking: (lock) => lock.convert('NL') });

  const pen = await writer.enq('PRICE', 'EX');
  await pen.deq({ value: '42' });

  await cache.convert('PR', { flags: ['VALBLK'] });
  expect(cache.text).toBe('42');
});
