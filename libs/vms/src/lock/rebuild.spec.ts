import type { VirtualLock } from '@vaxcluster/sim';
import { SS } from '../defs';
import { LockCluster, resourceWaitOf } from './testing/lock-cluster';

describe('a rebuild', () => {
  let cluster: LockCluster;
  let name: string;

  function boot(...nodes: string[]): void {
    cluster = new LockCluster(nodes, { parameters: { DEADLOCK_WAIT: 0 } });
    name = cluster.nameAt('A');
  }
  beforeEach(() => boot('A', 'B', 'C'));
  afterEach(() => {
    for (const { name: node, node: running } of cluster.machines) {
      if (running?.executive) expect(cluster.counts(node).badMessages).toBe(0);
    }
  });

  const lock = (
    node: string,
    ...rest: [
      mode: Parameters<VirtualLock['convert']>[0],
      options?: Parameters<VirtualLock['convert']>[1],
    ]
  ) => cluster.process(node).enq(name, ...rest);

  function lose(node: string): void {
    cluster.kill(node);
    cluster.fault({ kind: 'heal' });
    cluster.awaitMembers(...cluster.machines.filter(({ isUp }) => isUp).map(({ name }) => name));
  }

  function rejoin(node: string): void {
    cluster.boot(node);
    cluster.awaitMembers(...cluster.machines.filter(({ isUp }) => isUp).map(({ name }) => name));
  }

  it("keeps every waiter's place, the old master's own too, time after time", () => {
    lock('B', 'PR');
    lock('A', 'NL').convert('PW');
    lock('B', 'NL', { flags: ['EXPEDITE'] }).convert('CW');
    for (const [node, mode] of [
      ['B', 'EX'],
      ['A', 'CR'],
      ['B', 'CW'],
      ['A', 'PR'],
    ] as const)
      lock(node, mode);
    for (let round = 0; round < 2; round++) {
      lose('C');
      expect(cluster.queues(name)).toBe('PR | NL>PW NL>CW | EX CR CW PR' + ' NL'.repeat(round));
      rejoin('C');
      lock('B', 'NL');
    }
    lose('A');
    expect(cluster.queues(name)).toBe('PR | NL>CW | EX CW NL NL');
  });

  it('moves a tree from a dead master, grants what its locks blocked, and doubts their value', () => {
    const trees = ['A', 'B', 'C'].map((node) => {
      const process = cluster.process(node);
      const child = process.enq('CHILD', 'CR', { parent: process.enq(name, 'CR') });
      return process.enq('LEAF', 'EX', { parent: child, flags: ['VALBLK'], blocking: true });
    });
    lose('A');
    expect(trees[1].asts).toEqual(['VALNOTVALID', 'BLOCKING']);
    expect(trees[2].asts).toEqual([]);
    expect(cluster.masterOf('LEAF')).toBe(cluster.masterOf(name));
    trees[1].deq({ value: 'mended' });
    cluster.settle();
    expect(trees[2]).toMatchObject({ status: 'NORMAL', value: 'mended' });
  });

  it('keeps the newest value, as valid only if someone has kept writers out', () => {
    lock('A', 'NL');
    const stale = lock('B', 'CR', { flags: ['VALBLK'] });
    const writer = lock('C', 'PW');
    cluster.fault({ kind: 'cut', from: 'C', to: 'A' });
    writer.convert('PR', { flags: ['VALBLK'], value: 'in flight' });
    lose('A');
    stale.convert('CR', { flags: ['VALBLK'] });
    expect(stale).toMatchObject({ status: 'NORMAL', value: 'in flight' });

    writer.convert('CR');
    rejoin('A');
    stale.convert('CR', { flags: ['VALBLK'] });
    expect(stale).toMatchObject({ status: 'VALNOTVALID', value: 'in flight' });
  });

  it('repeats a blocking AST that was lost, but not one that arrived', () => {
    const process = cluster.process('A');
    process.enq(name, 'NL');
    const [told, untold] = [
      lock('C', 'PR', { blocking: true }),
      lock('B', 'PR', { blocking: true }),
    ];
    cluster.fault({ kind: 'cut', from: 'A', to: 'B' });
    lock('C', 'EX');
    cluster.settle();
    expect([told.asts.length, untold.asts.length]).toEqual([2, 1]);
    lose('A');
    expect([told.asts, untold.asts]).toEqual([
      ['NORMAL', 'BLOCKING'],
      ['NORMAL', 'BLOCKING'],
    ]);
  });

  it('retries the calls that were with the dead master, while their callers wait in RWCLU', () => {
    lock('A', 'EX');
    const [asker, converter] = [cluster.process('B'), cluster.process('C')];
    const { id } = converter.enq(name, 'NL');
    cluster.kill('A');
    const returned: number[] = [];
    asker.driven.enq({ name, mode: 'PR' }, ({ status }) => returned.push(status));
    converter.driven.convert(id, { mode: 'PR' }, ({ status }) => returned.push(status));
    expect(cluster.runUntil(() => resourceWaitOf(asker) === 'RWSCS')).toBe(true);
    cluster.fault({ kind: 'delay', ms: 20 });
    expect(cluster.runUntil(() => resourceWaitOf(asker) === 'RWCLU')).toBe(true);
    cluster.run(1000);
    expect([returned, cluster.queues(name)]).toEqual([[SS.NORMAL, SS.NORMAL], 'PR PR | - | -']);
  });

  it('holds back a process that is deleted meanwhile, and then frees its locks', () => {
    const doomed = cluster.process('B');
    doomed.enq(name, 'EX');
    const waiter = lock('C', 'EX');
    cluster.kill('A');
    cluster.fault({ kind: 'delay', ms: 20 });
    cluster.runUntil(() => cluster.database('B').isInTransition);
    doomed.driven.delete();
    cluster.settle();
    expect(resourceWaitOf(doomed)).toBe('RWCLU');
    cluster.run(1000);
    expect([doomed.exists, waiter.mode]).toEqual([false, 'EX']);
  });

  it.each(['queued', 'unanswered'])(
    'finishes a %s conversion from CW to PR whose grant was lost',
    (kind) => {
      const blocker = lock('A', 'CW');
      const converter = cluster.process('B');
      const converted = converter.enq(name, 'CW');
      if (kind === 'queued') converted.convert('PR');
      cluster.fault({ kind: 'cut', from: 'A', to: 'B' });
      blocker.convert('NL');
      if (kind === 'unanswered') converter.driven.convert(converted.id, { mode: 'PR' });
      cluster.settle();
      expect(lock('C', 'PR').mode).toBe('PR');
      lose('A');
      expect(cluster.queues(name)).toBe('PR PR | - | -');
    },
  );

  it.each([0, 15, 35, 55, 75, 95, 115])('survives another failure after %i ms', (afterMs) => {
    boot('A', 'B', 'C', 'D', 'E');
    const leaves = ['A', 'E', 'B', 'D', 'C'].map((node) => {
      const process = cluster.process(node);
      return process.enq('LEAF', 'EX', { parent: process.enq(name, 'CR') });
    });
    cluster.fault({ kind: 'delay', ms: 20 });
    cluster.kill('A');
    cluster.runUntil(() => cluster.database('B').cells.isRebuilding === 1);
    cluster.run(afterMs);
    lose('E');
    for (const next of [2, 3, 4]) {
      expect(leaves.slice(next).map(({ mode }) => mode)).toEqual([
        'EX',
        ...Array(4 - next).fill(undefined),
      ]);
      leaves[next].deq();
      cluster.settle();
    }
  });

  it('moves more locks than may be unanswered at once', () => {
    const processes = ['A', 'B', 'C'].map((node) => cluster.process(node));
    for (const { driven } of processes) {
      for (let n = 0; n < 600; n++) driven.enq({ name: `R${n}`, mode: 'PR' });
      cluster.run(500);
    }
    lose('A');
    expect(cluster.counts('B').locks + cluster.counts('C').locks).toBe(3 * 600);
    for (const process of processes.slice(1)) process.exitImage();
    cluster.run(50);
    for (const node of ['B', 'C'])
      expect(cluster.counts(node)).toMatchObject({ locks: 0, resources: 0 });
  });

  it('stops a master that has no room for the locks that it is sent', () => {
    let console = '';
    cluster = new LockCluster(['A', 'B', 'C'], {
      weights: { A: 0, C: 0 },
      parameters: { LOCKIDTBL_MAX: 40 },
      onConsoleOutput: (_, bytes) => (console += String.fromCharCode(...bytes)),
    });
    const [onB, onC] = [cluster.process('B'), cluster.process('C')];
    onC.enq('SHARED', 'NL');
    onB.enq('SHARED', 'NL');
    for (let n = 0; n < 30; n++)
      [onB.enq('MINE', 'NL'), onC.enq('SHARED', 'NL')].forEach((lock) =>
        expect(lock.mode).toBe('NL'),
      );
    cluster.kill('A');
    expect(cluster.runUntil(() => console.includes('RESEXH'))).toBe(true);
  });
});
