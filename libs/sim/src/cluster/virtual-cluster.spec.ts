import * as ci from '@vaxcluster/ci';
import * as vms from '@vaxcluster/vms';
import { distinctReadings } from './boot-clock';
import { HeldPackets, MAX_HELD_PACKETS } from './held-packets';
import { VirtualCluster } from './virtual-cluster';

function bootedPair(seed = 1) {
  const cluster = new VirtualCluster({ seed });
  cluster.boot('A', 'B');
  return cluster;
}

it('agrees with the nodes about the CI', () => {
  expect([ci.PORT_COUNT, ci.BROADCAST, ci.MAX_PACKET_BYTES]).toEqual([
    vms.CI_PORT_COUNT,
    vms.CI_BROADCAST,
    vms.CI_MAX_PACKET_BYTES,
  ]);
});

it('repeats every packet for the same seed', () => {
  const traffic = (seed: number) => {
    const cluster = bootedPair(seed);
    const seen: string[] = [];
    cluster.tap(({ source, bytes }, fate, path) =>
      seen.push([cluster.nowUs, source, path, fate, bytes].join()),
    );
    cluster.fault({ kind: 'drop', percent: 20 });
    cluster.run(3000);
    return seen;
  };
  expect(traffic(1)).toEqual(traffic(1));
  expect(traffic(1)).not.toEqual(traffic(2));
});

it('runs a paused node no further, and keeps its packets for it', () => {
  const cluster = bootedPair();
  const received = jest.spyOn(cluster.node('B'), 'receivePacket');
  const ran = new Set<string>();
  cluster.afterEachSlice(({ name }) => ran.add(name));
  cluster.pause('B');
  cluster.run(1000);
  expect([...ran]).toEqual(['A']);
  expect(received).not.toHaveBeenCalled();
  cluster.resume('B');
  expect(received).toHaveBeenCalled();
});

it('keeps only so many packets for it', () => {
  const held = new HeldPackets();
  const receivePacket = jest.fn();
  for (let count = 0; count <= MAX_HELD_PACKETS; count++) held.hold(0, 0, new Uint8Array());
  held.release({ receivePacket } as unknown as vms.VmsNode);
  expect(receivePacket).toHaveBeenCalledTimes(MAX_HELD_PACKETS);
});

it('crosses an empty year in no steps, and acts on time', () => {
  const cluster = bootedPair();
  const [startUs, yearMs] = [cluster.nowUs, 365 * 86_400_000];
  cluster.kill('A');
  cluster.kill('B');
  cluster.after(yearMs, () => cluster.powerOn('A'));
  expect(cluster.runUntil(() => cluster.machine('A').isUp, Infinity)).toBe(true);
  expect(cluster.nowUs - startUs).toBe(yearMs * 1000);
});

it('never gives two boots the same time', () => {
  const read = distinctReadings(() => 5);
  expect([read(), read(), read()]).toEqual([5, 6, 7]);
});
