// SCS as its one application sees it: through the link that the lock manager uses.
import { Random } from '@vaxcluster/sim';
import { decodePacket } from '../cnxman';
import { Rig, THREE } from '../cnxman/testing/rig';
import { CI_MAX_PACKET_BYTES } from '../host';
import { INITIAL_CREDITS } from './connections';
import { seal, unseal } from './envelope';
import { PACKET } from './packets';
import { MAX_QUEUED_PACKETS } from './port';

function numbered(number: number, length = 100): Uint8Array {
  const bytes = new Uint8Array(length).fill(number);
  new DataView(bytes.buffer).setUint32(0, number);
  return bytes;
}
const numberOf = ({ bytes }: { bytes: Uint8Array }) => new DataView(bytes.buffer).getUint32(0);
const upTo = (count: number) => Array.from({ length: count }, (_, number) => number);
const poolUsed = (rig: Rig, name: string) => rig.node(name).executive!.pool.countUsedBytes();

/** Every packet but the polls, from now on. */
function watch(rig: Rig) {
  const seen: { path: number; type: string; isResend: boolean }[] = [];
  rig.tap(({ bytes }, _, path) => {
    const { type, isResend } = decodePacket(bytes)!;
    if (!/poll/i.test(type)) seen.push({ path, type, isResend });
  });
  return seen;
}

describe('messages', () => {
  test('a request and its answer cost two packets, with nothing sent for acknowledgement or credit', () => {
    const rig = Rig.booted();
    const [alpha, beta] = [rig.listen('ALPHA'), rig.listen('BETA')];
    beta.receive = (csid, message) => rig.manager('BETA').link.send(csid, message);
    const packets = watch(rig);
    for (const number of upTo(100)) {
      rig.send('ALPHA', 'BETA', numbered(number));
      rig.run(0.3);
      expect(alpha.received).toHaveLength(number + 1);
    }
    rig.run(3000);
    expect(packets).toEqual(Array(200).fill({ path: 0, type: 'sequenced', isResend: false }));
  });

  test('a flood each way is packed, waits for credit, and gives back all its pool', () => {
    const rig = Rig.booted();
    const clients = [rig.listen('ALPHA'), rig.listen('BETA')];
    const before = poolUsed(rig, 'ALPHA');
    const packets = watch(rig);
    for (const number of upTo(20_000)) {
      rig.send('ALPHA', 'BETA', numbered(number));
      rig.send('BETA', 'ALPHA', numbered(number));
    }
    expect(rig.manager('ALPHA').link.isCongested).toBe(true);
    rig.run(10);
    for (const { received } of clients) expect(received.map(numberOf)).toEqual(upTo(20_000));
    expect(packets.length).toBeLessThan(600);
    expect(rig.manager('ALPHA').link.isCongested).toBe(false);
    expect(rig.status('ALPHA')?.counters.creditWaits).toBeGreaterThan(0);
    rig.run(1000);
    expect(poolUsed(rig, 'ALPHA')).toBe(before);
  });

  test.each([1, 2, 3])('arrive once and in order through loss and reordering (seed %d)', (seed) => {
    const rig = Rig.booted(THREE, { seed });
    const { received } = rig.listen('BETA');
    const random = new Random(seed);
    const sent = upTo(1500).map((number) =>
      numbered(number, 4 + Math.floor(random.next() ** 8 * 8000)),
    );
    rig.fault({ kind: 'drop', percent: 30 });
    rig.fault({ kind: 'jitter', ms: 40 });
    for (const message of sent) {
      rig.send('ALPHA', 'BETA', message);
      rig.run(2);
    }
    rig.run(8000);
    expect(received.map(numberOf)).toEqual(upTo(sent.length));
    expect(Buffer.concat(received.map(({ bytes }) => bytes)).equals(Buffer.concat(sent))).toBe(
      true,
    );
  });

  test('survive a reconnection', () => {
    const rig = Rig.booted();
    const { received } = rig.listen('BETA');
    rig.fault({ kind: 'partition', groups: THREE.map((name) => [name]) });
    for (const number of upTo(100)) {
      rig.send('ALPHA', 'BETA', numbered(number));
      rig.run(100);
    }
    rig.fault({ kind: 'heal' });
    rig.run(1000);
    expect(received.map(numberOf)).toEqual(upTo(100));
  });

  test('for a dead system stop at its credits, congest the link, and are freed when it is removed', () => {
    const rig = Rig.booted();
    const before = poolUsed(rig, 'ALPHA');
    rig.kill('BETA');
    const packets = watch(rig);
    const { link } = rig.manager('ALPHA');
    let count = 0;
    for (; !link.isCongested; count++) {
      link.send(0x10002, numbered(count));
      rig.machine('ALPHA').wake();
      rig.run(0.1);
    }
    expect(count).toBeLessThan(1000);
    expect(packets.filter(({ isResend }) => !isResend).length).toBeLessThanOrEqual(INITIAL_CREDITS);
    rig.becomes(['ALPHA', 'GAMMA']);
    rig.run(1000);
    expect(link.isCongested).toBe(false);
    expect(poolUsed(rig, 'ALPHA')).toBeLessThan(before);
  });
});

test.each([0, 1] as const)('the loss of path %d is reported, and changes nothing else', (path) => {
  const rig = Rig.booted(['ALPHA', 'BETA']);
  const { received } = rig.listen('BETA');
  rig.fault({ kind: 'path', path, isUp: false });
  for (const number of upTo(50)) {
    rig.send('ALPHA', 'BETA', numbered(number));
    rig.run(100);
  }
  expect(received.map(numberOf)).toEqual(upTo(50));
  expect(rig.status('ALPHA')?.paths).toEqual([
    { name: 'BETA', port: 1, a: path !== 0, b: path !== 1 },
  ]);
  rig.fault({ kind: 'heal' });
  rig.run(1000);
  expect(rig.takeConsole('ALPHA')).toEqual([
    `%PAA0, Path #${path}. Has gone from GOOD to BAD - REMOTE PORT   1`,
    `%PAA0, Path #${path}. Loopback has gone from GOOD to BAD`,
    `%PAA0, Path #${path}. Loopback has gone from BAD to GOOD`,
    `%PAA0, Path #${path}. Has gone from BAD to GOOD - REMOTE PORT   1`,
  ]);
});

test('a loopback tells a broken path from one that nobody else is on', () => {
  const rig = Rig.booted(['ALPHA']);
  rig.pause('ALPHA');
  rig.run(10_000);
  rig.resume('ALPHA');
  rig.run(10_000);
  expect(rig.takeConsole('ALPHA')).toEqual([]);
  for (const isUp of [false, true]) {
    rig.fault({ kind: 'path', path: 1, isUp });
    rig.run(10_000);
  }
  expect(rig.takeConsole('ALPHA')).toEqual([
    '%PAA0, Path #1. Loopback has gone from GOOD to BAD',
    '%PAA0, Path #1. Loopback has gone from BAD to GOOD',
  ]);
});

describe('bad packets', () => {
  /** A cluster, and a packet of every kind that BETA sent to ALPHA on the way there. */
  function withSamples() {
    const rig = new Rig();
    const samples: Uint8Array[] = [];
    const stop = rig.tap(({ source, destination, bytes }) => {
      if (source === 1 && destination === 0) samples.push(bytes);
    });
    rig.boot(...THREE);
    rig.run(1000);
    stop();
    rig.takeConsole('ALPHA');
    return { rig, samples, counters: () => rig.status('ALPHA')!.counters };
  }

  test('are counted by kind', () => {
    const { rig, samples, counters } = withSamples();
    const node = rig.node('ALPHA');
    node.receivePacket(0, 1, new Uint8Array(CI_MAX_PACKET_BYTES + 1));
    node.receivePacket(0, 1, Uint8Array.of(2, ...samples[0].subarray(1)));
    node.receivePacket(0, 1, new Uint8Array(0));
    for (const source of [0, 16, -1, 1.5, NaN]) node.receivePacket(0, source, samples[0]);
    node.receivePacket(0, 1, seal(PACKET, { type: 'lastGasp', from: 1, takesVotesAlong: false }));
    rig.run(500);
    expect(counters()).toMatchObject({ oversized: 1, wrongVersion: 1, malformed: 6, stale: 1 });
    expect(rig.takeConsole('ALPHA')).toEqual([]);
  });

  test('damaged in any way are all dropped', () => {
    const { rig, samples, counters } = withSamples();
    const random = new Random(1);
    const below = (limit: number) => Math.floor(random.next() * limit);
    for (const round of upTo(5000)) {
      const sample = samples[below(samples.length)];
      const bytes = sample.slice(0, round % 3 === 0 ? below(sample.length) : undefined);
      if (round % 3 === 1) bytes[below(bytes.length)] ^= 1 + below(255);
      if (round % 3 === 2) bytes.forEach((_, at) => at > 0 && (bytes[at] = below(256)));
      rig.node('ALPHA').receivePacket(0, 1, bytes);
      if (round % 100 === 0) rig.run(5);
    }
    rig.run(500);
    expect(counters().malformed + counters().wrongVersion).toBe(5000);
    expect(rig.takeConsole('ALPHA')).toEqual([]);
  });

  test('that are old, however often replayed, change nothing', () => {
    const { rig, samples } = withSamples();
    rig.kill('BETA');
    rig.powerOn('BETA');
    rig.becomes(THREE);
    const { localCsid } = rig.status('BETA')!;
    rig.pause('BETA');
    rig.run(1000);
    for (const sample of [...samples, ...samples]) rig.node('ALPHA').receivePacket(0, 1, sample);
    rig.run(10);
    rig.resume('BETA');
    rig.run(5000);
    expect(rig.isCluster(THREE)).toBe(true);
    expect(rig.status('BETA')?.localCsid).toBe(localCsid);
  });

  test('with a good checksum around nonsense do no harm', () => {
    const { rig, samples, counters } = withSamples();
    const random = new Random(2);
    const noise = () =>
      Uint8Array.from({ length: random.next() * 40 }, () => Math.floor(random.next() ** 3 * 256));
    const sequenced = samples
      .map((bytes) => unseal(PACKET, bytes))
      .filter((p) => p.type === 'sequenced');
    const last = sequenced.at(-1)!;
    rig.listen('ALPHA');
    rig.kill('BETA');
    for (const round of upTo(3000)) {
      const body = noise();
      const data = round % 2 === 0 ? body : Uint8Array.of(body.length + 1, 0, 1, ...body);
      const packet = { ...last, sequence: last.sequence + 1 + round, kind: round % 4, data };
      rig.node('ALPHA').receivePacket(0, 1, seal(PACKET, packet));
      rig.run(0.2);
    }
    expect(counters().malformed).toBeGreaterThan(1000);
    rig.becomes(['ALPHA', 'GAMMA']);
    expect(rig.printed('ALPHA')).not.toContain('BUG CHECK');
  });

  test('beyond what the port can hold are counted and lost', () => {
    const { rig, samples, counters } = withSamples();
    for (let count = 0; count < MAX_QUEUED_PACKETS + 50; count++) {
      rig.node('ALPHA').receivePacket(0, 1, samples[0]);
    }
    rig.run(1000);
    expect(counters().overrun).toBeGreaterThanOrEqual(50);
    expect(rig.isCluster(THREE)).toBe(true);
  });
});
