import type { VirtualLock, VirtualProcess } from '@vaxcluster/sim';
import type { EnqFlag } from '@vaxcluster/vms';
import { MAX_PATH_WAITS } from '../messages/formats';
import { LockCluster } from '../testing/lock-cluster';

const SEARCH_MS = 2100;
let cluster: LockCluster;

const statuses = (locks: VirtualLock[]): string[] => locks.map(({ status }) => status);
const victimsAmong = (locks: VirtualLock[]): number =>
  locks.filter(({ status }) => status === 'DEADLOCK').length;

/** Each process holds one resource and waits for the next one's. */
function ring(processes: VirtualProcess[], stem = 'RING') {
  const held = processes.map((process, n) => process.enq(stem + n, 'EX'));
  const waits = processes.map((process, n) =>
    process.enq(stem + ((n + 1) % processes.length), 'EX'),
  );
  return { held, waits };
}

describe.each([[['A']], [['A', 'B', 'C']]])('deadlock search on %j', (nodes) => {
  const processes = (count: number): VirtualProcess[] =>
    Array.from({ length: count }, (_, n) => cluster.process(nodes[n % nodes.length]));

  beforeEach(() => {
    cluster = new LockCluster(nodes, { parameters: { DEADLOCK_WAIT: 1 } });
  });

  it.each(['PR', 'NL'] as const)(
    'fails the later of %s>EX and PR>EX, which keeps its mode',
    (first) => {
      const [one, other, reader] = processes(3);
      reader.enq('R', 'CR');
      const [earlier, later] = [one.enq('R', first), other.enq('R', 'PR', { blocking: true })];
      earlier.convert('EX');
      later.convert('EX');
      cluster.run(SEARCH_MS);
      expect(later.asts.slice(-2)).toEqual(['DEADLOCK', 'BLOCKING']);
      expect(cluster.queues('R')).toBe(`PR CR | ${first}>EX | -`);
    },
  );

  it('fails exactly one request of a cycle that all its members search at once', () => {
    const { waits } = ring(processes(6));
    cluster.run(3 * SEARCH_MS);
    expect(victimsAmong(waits)).toBe(1);
    expect(nodes.reduce((sum, node) => sum + cluster.counts(node).deadlocksFound, 0)).toBe(1);
  });

  it('breaks several cycles in the same second', () => {
    const rings = ['P', 'Q', 'R', 'S'].map((stem) => ring(processes(2), stem).waits);
    cluster.run(SEARCH_MS);
    expect(rings.map(victimsAmong)).toEqual([1, 1, 1, 1]);
  });

  it('chooses the lowest deadlock priority', () => {
    const members = processes(3);
    [5, 7, 2].forEach((priority, n) => (members[n].driven.pcb!.deadlockPriority = priority));
    const { waits } = ring(members);
    cluster.run(SEARCH_MS);
    expect(statuses(waits)).toEqual(['PENDING', 'PENDING', 'DEADLOCK']);
  });

  it('finds a process that waits for itself, but not for its own compatible request', () => {
    const [one, other] = processes(2);
    one.enq('MINE', 'EX');
    other.enq('THEIRS', 'EX');
    const waits = [one.enq('MINE', 'PR'), one.enq('THEIRS', 'PR'), one.enq('THEIRS', 'PR')];
    cluster.run(SEARCH_MS);
    expect(statuses(waits)).toEqual(['DEADLOCK', 'PENDING', 'PENDING']);
  });

  it('follows a request that is queued ahead, and spares those who only wait behind the cycle', () => {
    const [reader, writer, late, bystander] = processes(4);
    reader.enq('R', 'PR');
    late.enq('S', 'EX');
    const outside = bystander.enq('S', 'NL').convert('CR');
    const cycle = [writer.enq('R', 'EX'), late.enq('R', 'PR'), reader.enq('S', 'PR')];
    cluster.run(2 * SEARCH_MS);
    expect(victimsAmong(cycle)).toBe(1);
    expect(outside.status).not.toBe('DEADLOCK');
  });

  it.each<[EnqFlag[], EnqFlag[]]>([
    [['NODLCKBLK'], []],
    [[], ['NODLCKWT']],
  ])('leaves a cycle alone if it has a holder with %j or a waiter with %j', (holding, waiting) => {
    const [one, other] = processes(2);
    one.enq('R', 'EX', { flags: holding });
    other.enq('S', 'EX');
    const waits = [one.enq('S', 'EX', { flags: waiting }), other.enq('R', 'EX')];
    cluster.run(2 * SEARCH_MS);
    expect(victimsAmong(waits)).toBe(0);
  });

  it('searches again after finding nothing, for a cycle that a grant closes', () => {
    const [one, other, third] = processes(3);
    one.enq('S', 'EX');
    const [innocent, closer] = [third.enq('R', 'PR'), other.enq('R', 'NL')];
    const waits = [one.enq('R', 'EX'), other.enq('S', 'EX')];
    cluster.run(2 * SEARCH_MS);
    expect(victimsAmong(waits)).toBe(0);
    closer.convert('PR');
    innocent.deq();
    cluster.run(SEARCH_MS);
    expect(victimsAmong(waits)).toBe(1);
  });
});

describe('deadlock search', () => {
  it('begins after DEADLOCK_WAIT, 10 seconds by default, and never if that is 0', () => {
    for (const [parameters, victims] of [
      [{}, 1],
      [{ DEADLOCK_WAIT: 0 }, 0],
    ] as const) {
      cluster = new LockCluster(['A'], { parameters });
      const { waits } = ring([cluster.process('A'), cluster.process('A')]);
      cluster.run(9900);
      expect(victimsAmong(waits)).toBe(0);
      cluster.run(1200);
      expect(statuses(waits).indexOf('DEADLOCK')).toBe(victims - 1);
    }
  });

  it('spares a cycle that dissolves while it is being found', () => {
    cluster = new LockCluster(['A', 'B', 'C'], { parameters: { DEADLOCK_WAIT: 1 } });
    const { held, waits } = ring(cluster.names.map((node) => cluster.process(node)));
    cluster.fault({ kind: 'delay', ms: 20 });
    const isFound = () => cluster.messages.some(({ message }) => message.kind === 'cycleFound');
    expect(cluster.runUntil(isFound)).toBe(true);
    held[1].deq();
    cluster.run(2 * SEARCH_MS);
    expect(statuses(waits)).toEqual(['NORMAL', 'PENDING', 'PENDING']);
  });

  it('starts afresh after a rebuild', () => {
    cluster = new LockCluster(['A', 'B', 'C'], { parameters: { DEADLOCK_WAIT: 5 } });
    const { waits } = ring([cluster.process('B'), cluster.process('C')]);
    cluster.kill('A');
    cluster.awaitMembers('B', 'C');
    cluster.run(4500);
    expect(victimsAmong(waits)).toBe(0);
    cluster.run(2000);
    expect(victimsAmong(waits)).toBe(1);
  });

  it('visits each process once, though there are a million paths', () => {
    cluster = new LockCluster(['A', 'B'], { parameters: { DEADLOCK_WAIT: 1 } });
    const layers = 20;
    const waits = Array.from({ length: layers }, (_, layer) => layers - layer).flatMap((layer) =>
      cluster.names.map((node) => {
        const process = cluster.process(node);
        process.enq(`L${layer}`, 'CW');
        return process.enq(`L${layer + 1}`, 'PR');
      }),
    );
    cluster.said();
    cluster.run(SEARCH_MS);
    expect(victimsAmong(waits)).toBe(0);
    const searches = cluster.counts('A').deadlockSearches + cluster.counts('B').deadlockSearches;
    expect(searches).toBeGreaterThanOrEqual(2 * (layers - 1));
    expect(cluster.said().length).toBeLessThan(searches * 4 * layers);
  });

  it('is not held up by a crowd of waiters on another resource', () => {
    cluster = new LockCluster(['A'], { parameters: { DEADLOCK_WAIT: 2 } });
    cluster.process('A').enq('BUSY', 'EX');
    const crowd = cluster.process('A', { quotas: { ENQLM: 2000 } });
    const queued = Array.from({ length: 2000 }, () => crowd.enq('BUSY', 'PR'));
    const { waits } = ring([cluster.process('A'), cluster.process('A')]);
    cluster.run(3100);
    expect([victimsAmong(waits), victimsAmong(queued)]).toEqual([1, 0]);
    expect(cluster.counts('A').deadlockSearches).toBeLessThan(100);
  });

  it('counts a chain that is too long to follow as a deadlock', () => {
    cluster = new LockCluster(['A'], { parameters: { DEADLOCK_WAIT: 5, MAXPROCESSCNT: 200 } });
    const chain = Array.from({ length: MAX_PATH_WAITS + 2 }, () => cluster.process('A'));
    chain.forEach((process, n) => process.enq(`R${n}`, 'EX'));
    const waits = chain.slice(0, -1).map((process, n) => process.enq(`R${n + 1}`, 'EX'));
    cluster.run(8000);
    expect([waits[0].status, victimsAmong(waits)]).toEqual(['DEADLOCK', 1]);
  });
});
