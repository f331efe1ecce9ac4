import { Mode } from '@vaxcluster/vax';
import { SS } from '../defs';
import { LockCluster, resourceWaitOf } from './testing/lock-cluster';

const NODES = ['A', 'B', 'C'];

describe("the workbook's Figure 4-8", () => {
  it('sends the messages of its 19 steps, and none for the local sublock', () => {
    // Weight only at B makes it the directory for FILE_1, as in the figure.
    const cluster = new LockCluster(NODES, {
      parameters: { LOCKDIRWT: 0 },
      weights: { B: 1 },
    });
    const [onA, onC] = [cluster.process('A'), cluster.process('C')];

    const fileOnA = onA.enq('FILE_1', 'CR');
    expect(cluster.said()).toEqual(['A > B: who masters FILE_1?', 'B > A: you now master FILE_1']);
    expect(cluster.resource('B', 'FILE_1')).toMatchObject({ isDirectoryEntry: true, granted: [] });
    expect(cluster.nameOf(cluster.resource('B', 'FILE_1')?.masterCsid)).toBe('A');
    expect(fileOnA.mode).toBe('CR');

    const record1 = onA.enq('RECORD_1', 'EX', { parent: fileOnA });
    expect(cluster.said()).toEqual([]);
    expect(record1.mode).toBe('EX');

    const fileOnC = onC.enq('FILE_1', 'CR');
    expect(cluster.said()).toEqual([
      'C > B: who masters FILE_1?',
      'B > C: A masters FILE_1',
      'C > A: may I lock FILE_1 in CR?',
      'A > C: it is granted in CR',
    ]);
    expect(cluster.resource('C', 'FILE_1')?.granted).toMatchObject([{ copy: 'process' }]);
    expect(cluster.resource('A', 'FILE_1')?.granted).toMatchObject([
      { copy: 'master', remoteId: fileOnC.id },
      { copy: 'local', id: fileOnA.id },
    ]);

    const record2 = onC.enq('RECORD_2', 'EX', { parent: fileOnC });
    expect(cluster.said()).toEqual([
      'C > A: may I lock RECORD_2 in EX?',
      'A > C: it is granted in EX',
    ]);
    expect(cluster.resource('C', 'RECORD_2')).toMatchObject({
      parentNames: ['FILE_1'],
      granted: [{ copy: 'process', id: record2.id }],
    });
    expect(cluster.resource('C', 'RECORD_1')).toBeUndefined();
  });
});

describe('messages', () => {
  let cluster: LockCluster;
  beforeEach(() => {
    cluster = new LockCluster(NODES);
  });

  /** A resource that A masters and is the directory of. */
  function masteredOnA(): string {
    const name = cluster.nameAt('A');
    cluster.process('A').enq(name, 'NL');
    return name;
  }

  it('are not needed for a tree whose master and directory are here', () => {
    const lock = cluster.process('A').enq(cluster.nameAt('A'), 'PR').convert('EX').convert('NL');
    expect(lock.deq()).toBe('NORMAL');
    expect(cluster.said()).toEqual([]);
  });

  it('are two for a root whose directory is its master, or is here', () => {
    const name = masteredOnA();
    cluster.process('B').enq(name, 'PR');
    expect(cluster.said()).toEqual([`B > A: who masters ${name}?`, 'A > B: it is granted in PR']);

    const other = cluster.nameAt('B');
    cluster.process('C').enq(other, 'NL');
    cluster.said();
    cluster.process('B').enq(other, 'PR');
    expect(cluster.said()).toEqual([
      `B > C: may I lock ${other} in PR?`,
      'C > B: it is granted in PR',
    ]);
  });

  it.each([
    ['NL', 'EX', 2],
    ['CW', 'PR', 2],
    ['PR', 'CW', 2],
    ['NL', 'NL', 2],
    ['CR', 'CR', 2],
    ['PR', 'PR', 1],
    ['EX', 'EX', 1],
    ['EX', 'PW', 1],
    ['CR', 'NL', 1],
  ] as const)('for converting %s to %s are %i', (from, to, count) => {
    const lock = cluster.process('B').enq(masteredOnA(), from);
    cluster.said();
    lock.convert(to);
    expect(cluster.said()).toHaveLength(count);
    expect(lock.mode).toBe(to);
  });

  it('are one each for a dequeue, a cancel, a late grant and a blocking AST', () => {
    const name = masteredOnA();
    const holder = cluster.process('B').enq(name, 'EX', { blocking: true });
    const waiter = cluster.process('C').enq(name, 'NL');
    cluster.said();

    waiter.convert('PR');
    expect(cluster.said().sort()).toEqual([
      'A > B: it blocks a request for PR',
      'A > C: it must wait',
      'C > A: may I convert it to PR?',
    ]);
    waiter.cancel();
    expect(cluster.said()).toEqual(['C > A: I have cancelled the conversion of it, and keep NL']);

    waiter.convert('EX', { flags: ['VALBLK'], blocking: true });
    cluster.process('B').enq(name, 'CR');
    cluster.said();
    holder.deq({ value: 'parting' });
    expect(cluster.said()).toEqual([
      'B > A: I have released it, with a new value block',
      'A > C: it is now granted in EX, and blocks a request',
    ]);
    expect(waiter).toMatchObject({
      value: 'parting',
      asts: ['NORMAL', 'CANCEL', 'NORMAL', 'BLOCKING'],
    });
  });

  it("are not needed for a blocking AST on the requester's own node", () => {
    const name = masteredOnA();
    const holder = cluster.process('B').enq(name, 'EX', { blocking: true });
    cluster.said();
    cluster.process('B').enq(name, 'PR');
    expect(cluster.said()).toEqual([`B > A: may I lock ${name} in PR?`, 'A > B: it must wait']);
    expect(holder.asts).toEqual(['NORMAL', 'BLOCKING']);
  });

  it("remove the directory entry with the tree's last lock", () => {
    const name = cluster.nameAt('B');
    const [first, last] = ['A', 'C'].map((node) => cluster.process(node).enq(name, 'NL'));
    first.deq();
    expect(cluster.masterOf(name)).toBe('A');
    cluster.said();
    last.deq();
    expect(cluster.said()).toEqual([
      'C > A: I have released it',
      `A > B: I no longer master ${name}`,
    ]);
    for (const node of NODES) expect(cluster.resource(node, name)).toBeUndefined();
  });

  it('are counted for MONITOR at both ends', () => {
    const name = masteredOnA();
    const before = NODES.map((node) => cluster.counts(node));
    const lock = cluster.process('B').enq(name, 'EX', { blocking: true });
    cluster.process('A').enq(name, 'PR', { flags: ['NOQUEUE'] });
    cluster.process('A').enq(name, 'PR');
    cluster.settle();
    lock.convert('NL').deq();
    cluster.settle();
    const risen = (node: number) =>
      Object.entries(cluster.counts(NODES[node]))
        .filter(([name, count]) => count !== (before[node] as Record<string, number>)[name])
        .map(([name]) => name)
        .join(' ');
    expect(risen(0)).toBe(
      'newLocal newIncoming convertIncoming dequeueIncoming blockingOutgoing waited notQueued locks',
    );
    expect(risen(1)).toBe(
      'newOutgoing convertOutgoing dequeueOutgoing blockingIncoming directoryOutgoing',
    );
  });

  it('keep the caller of a plain $ENQ in RWSCS, where even deletion waits', () => {
    const name = masteredOnA();
    const process = cluster.process('B');
    cluster.fault({ kind: 'delay', ms: 50 });
    process.driven.enq({ name, mode: 'EX' });
    cluster.run(20);
    process.driven.delete();
    cluster.run(20);
    expect(resourceWaitOf(process)).toBe('RWSCS');
    cluster.run(200);
    expect(process.exists).toBe(false);
    expect(cluster.queues(name)).toBe('NL | - | -');
  });

  it('bring a refusal when the master has no lock ID left', () => {
    cluster = new LockCluster(['A', 'B'], { parameters: { LOCKIDTBL_MAX: 40 } });
    const name = cluster.nameAt('A');
    const filler = cluster.process('A');
    while (filler.enq(name, 'NL').returned === 'NORMAL');
    expect(cluster.process('B').enq(name, 'NL').returned).toBe('NOLOCKID');
    expect(cluster.resource('B', name)).toBeUndefined();
  });
});

describe('the directory', () => {
  const shares = (cluster: LockCluster): number[] => {
    const directories = Array.from({ length: 4000 }, (_, n) => cluster.directoryOf(`FILE_${n}`));
    return NODES.map((node) => Math.round(directories.filter((at) => at === node).length / 333));
  };

  it('is shared out by LOCKDIRWT', () => {
    expect(shares(new LockCluster(NODES, { weights: { A: 0, B: 1, C: 3 } }))).toEqual([0, 3, 9]);
  });

  it('is shared equally if nobody has any weight', () => {
    expect(shares(new LockCluster(NODES, { parameters: { LOCKDIRWT: 0 } }))).toEqual([4, 4, 4]);
  });
});

describe('messages that cross', () => {
  let cluster: LockCluster;
  beforeEach(() => {
    cluster = new LockCluster(NODES);
  });
  const slowDown = (): void => {
    cluster.said();
    cluster.fault({ kind: 'delay', ms: 20 });
  };

  it('send an asker back to the directory when the master has resigned', () => {
    const name = cluster.nameAt('B');
    const old = cluster.process('A').enq(name, 'EX');
    const asker = cluster.process('C');
    slowDown();
    asker.driven.enq({ name, mode: 'EX' });
    cluster.run(30);
    old.deq();
    cluster.run(200);
    expect(cluster.said()).toEqual([
      `C > B: who masters ${name}?`,
      `B > C: A masters ${name}`,
      `A > B: I no longer master ${name}`,
      `C > A: may I lock ${name} in EX?`,
      `A > C: I do not master ${name}: ask its directory, B`,
      `C > B: who masters ${name}?`,
      `B > C: you now master ${name}`,
    ]);
    expect(cluster.queues(name)).toBe('EX | - | -');
  });

  it('are not repeated at wire speed while a resignation is held up', () => {
    const name = cluster.nameAt('B');
    const old = cluster.process('A').enq(name, 'EX');
    cluster.fault({ kind: 'cut', from: 'A', to: 'B' });
    old.deq();
    cluster.process('C').driven.enq({ name, mode: 'PR' });
    cluster.run(200);
    expect(cluster.said().length).toBeLessThan(60);
    cluster.fault({ kind: 'heal' });
    cluster.run(1000);
    expect([cluster.masterOf(name), cluster.queues(name)]).toEqual(['C', 'PR | - | -']);
  });

  it('keep a new master in office until its last lookup is answered', () => {
    const name = cluster.nameAt('B');
    const [first, second] = [cluster.process('A'), cluster.process('A')];
    slowDown();
    first.driven.enq({ name, mode: 'EX' }, ({ statusBlock }) =>
      first.driven.deq(statusBlock.lockId),
    );
    cluster.run(10);
    second.driven.enq({ name, mode: 'EX' });
    cluster.run(200);
    expect(cluster.said()).toEqual([
      `A > B: who masters ${name}?`,
      `A > B: who masters ${name}?`,
      `B > A: you now master ${name}`,
      `B > A: you now master ${name}`,
    ]);
    expect(cluster.process('C').enq(name, 'EX', { flags: ['NOQUEUE'] }).returned).toBe('NOTQUEUED');
  });

  it('let no node be starved by a master that keeps resigning and asking again', () => {
    const name = cluster.nameAt('A');
    const turns = ['B', 'C', 'A'].map((node) => {
      const { driven } = cluster.process(node);
      const turn = { count: 0 };
      const takeTurn = (): void =>
        driven.enq({
          name,
          mode: 'EX',
          onCompletion: ({ lockId }) => {
            turn.count++;
            driven.deq(lockId, {}, takeTurn);
          },
        });
      takeTurn();
      cluster.run(1);
      return turn;
    });
    for (const turn of turns) turn.count = 0;
    cluster.run(30);
    const counts = turns.map(({ count }) => count);
    expect(Math.min(...counts)).toBeGreaterThan(0.9 * Math.max(...counts));
  });

  it('let a cancel undo the grant that it crosses', () => {
    const name = cluster.nameAt('A');
    const holder = cluster.process('A').enq(name, 'EX');
    const converter = cluster.process('B').enq(name, 'NL').convert('EX');
    const next = cluster.process('C').enq(name, 'PR');
    slowDown();
    holder.deq();
    expect(converter.cancel()).toBe('NORMAL');
    cluster.run(200);
    expect([converter.status, converter.mode, next.mode]).toEqual(['CANCEL', 'NL', 'PR']);
    expect(cluster.queues(name)).toBe('PR NL | - | -');
  });

  it('let the grant win over a cancel between CW and PR, as the old mode has gone', () => {
    const name = cluster.nameAt('A');
    const holder = cluster.process('A').enq(name, 'CW');
    const converter = cluster.process('B').enq(name, 'CW').convert('PR');
    expect(converter.cancel()).toBe('NORMAL');
    expect(cluster.queues(name)).toBe('CW CW | - | -');

    converter.convert('PR');
    const reader = cluster.process('A').enq(name, 'PR');
    slowDown();
    holder.deq();
    expect(converter.cancel()).toBe('CANCELGRANT');
    cluster.run(200);
    expect([converter.mode, reader.mode]).toEqual(['PR', 'PR']);
  });

  it("do not give a dequeued lock's grant to the lock that reuses its slot", () => {
    const [name, other] = [cluster.nameAt('A'), cluster.nameAt('B')];
    const holder = cluster.process('A').enq(name, 'EX');
    const process = cluster.process('B');
    cluster.process('B').enq(other, 'EX');
    const waiter = process.enq(name, 'EX');
    slowDown();
    holder.deq();
    waiter.deq();
    const successor = process.enq(other, 'EX');
    cluster.run(200);
    expect(successor.id).toBe(waiter.id + 0x10000);
    expect([waiter.status, successor.status]).toEqual(['ABORT', 'PENDING']);
    expect(cluster.queues(name)).toBe('no such resource');
  });

  it('drop a blocking notice for a mode that has been given up', () => {
    const name = cluster.nameAt('A');
    const process = cluster.process('A');
    process.enq(name, 'NL');
    const holder = cluster.process('B').enq(name, 'EX', { blocking: true });
    slowDown();
    const reader = process.enq(name, 'PR');
    holder.convert('PR', { blocking: true });
    cluster.run(200);
    expect([reader.mode, holder.asts]).toEqual(['PR', ['NORMAL', 'NORMAL']]);
  });

  it('keep a blocking notice that crosses a conversion that is refused', () => {
    const name = cluster.nameAt('A');
    const process = cluster.process('A', { accessMode: 'supervisor' });
    process.enq(name, 'CR', { accessMode: Mode.user });
    const holder = cluster.process('B').enq(name, 'PR', { blocking: true });
    slowDown();
    process.enq(name, 'PW', { accessMode: Mode.user });
    holder.convert('EX', { flags: ['NOQUEUE'] });
    cluster.run(200);
    expect([holder.returned, holder.asts]).toEqual(['NOTQUEUED', ['NORMAL', 'BLOCKING']]);
  });

  it("do not let a reader's older value replace the one that its node has just written", () => {
    const name = cluster.nameAt('A');
    cluster.process('A').enq(name, 'NL');
    const writer = cluster.process('B').enq(name, 'PW');
    const reader = cluster.process('B');
    slowDown();
    let status = 0;
    reader.driven.enq({ name, mode: 'CR' }, (reply) => (status = reply.status));
    cluster.run(10);
    writer.convert('PW', { flags: ['VALBLK'], value: 'new' });
    cluster.run(200);
    expect(status).toBe(SS.NORMAL);
    expect(
      writer.convert('PR').convert('PR', { flags: ['VALBLK', 'SYNCSTS'], value: '' }).value,
    ).toBe('new');
  });
});
