import type { VirtualLock, VirtualProcess } from '@vaxcluster/sim';
import { Mode } from '@vaxcluster/vax';
import { type EnqFlag, LOCK_MODE, SS } from '@vaxcluster/vms';
import { ENQ_FLAG } from '../database/blocks';
import { LockCluster } from '../testing/lock-cluster';

const FLAG_NUMBER = 5;
let cluster: LockCluster;
let process: VirtualProcess;

function boot(parameters = {}): void {
  cluster = new LockCluster(['A'], { parameters });
  process = cluster.process('A');
}
beforeEach(() => boot());

const isFlagSet = (): boolean => (process.driven.pcb!.eventFlags0 & (1 << FLAG_NUMBER)) !== 0;

/** A call with no AST, whose status block is on the stack. */
function rawEnq(mode: number, flags: number, name: string | number = 'R') {
  const block = new Uint8Array(24).fill(0xee);
  const status = process.call('SYS$ENQ', FLAG_NUMBER, mode, block, flags, name, 0, 0, 0, 0, 0, 0);
  return { status, block: new Uint32Array(block.buffer) };
}

describe('$ENQ', () => {
  it('sets the event flag on a grant or an error, and clears it only to wait', () => {
    expect([...rawEnq(LOCK_MODE.EX, 0).block.slice(0, 2)]).toEqual([SS.NORMAL, 0x10001]);
    expect(isFlagSet()).toBe(true);
    expect([...rawEnq(LOCK_MODE.EX, 0).block.slice(0, 2)]).toEqual([0, 0x10002]);
    expect(isFlagSet()).toBe(false);

    expect(rawEnq(LOCK_MODE.EX, ENQ_FLAG.SYNCSTS, 'OTHER').status).toBe(SS.SYNCH);
    expect(isFlagSet()).toBe(false);
    const refused = rawEnq(LOCK_MODE.EX, ENQ_FLAG.NOQUEUE);
    expect([refused.status, refused.block[0], refused.block[1]]).toEqual([
      SS.NOTQUEUED,
      0xeeeeeeee,
      0xeeeeeeee,
    ]);
    expect(isFlagSet()).toBe(true);
  });

  it.each<[keyof typeof SS, number, EnqFlag[], string | number]>([
    ['BADPARAM', 6, [], 'R'],
    ['BADPARAM', 0, ['QUECVT'], 'R'],
    ['BADPARAM', 0, ['CONVERT', 'EXPEDITE'], 'R'],
    ['UNSUPPORTED', 1, ['EXPEDITE'], 'R'],
    ['UNSUPPORTED', 0, ['RECOVER'], 'R'],
    ['NOPRIV', 0, ['NOQUOTA'], 'R'],
    ['NOPRIV', 0, ['CVTSYS'], 'R'],
    ['ACCVIO', 0, [], 0],
    ['IVBUFLEN', 0, [], ''],
    ['IVBUFLEN', 0, [], 'N'.repeat(32)],
    ['IVLOCKID', 0, ['CONVERT'], 0],
  ])('fails with %s for mode %i, flags %j and name %j', (status, mode, flags, name) => {
    const mask = flags.reduce((all, flag) => all | ENQ_FLAG[flag], 0);
    expect(rawEnq(mode, mask, name).status).toBe(SS[status]);
    expect(isFlagSet()).toBe(true);
    expect(cluster.counts('A')).toMatchObject({ locks: 0, resources: 0 });
  });

  it('refuses a status block that it cannot write', () => {
    expect(process.call('SYS$ENQ', 0, 0, 0x80000000, 0, 'R', 0, 0, 0, 0, 0, 0)).toBe(SS.ACCVIO);
  });

  it('gives no completion AST with SS$_SYNCH, but does if the request waits', () => {
    const first = process.enq('R', 'EX', { flags: ['SYNCSTS'] });
    const second = process.enq('R', 'EX', { flags: ['SYNCSTS'] });
    first.deq();
    cluster.settle();
    expect([first.returned, first.asts, second.returned, second.asts]).toEqual([
      'SYNCH',
      [],
      'NORMAL',
      ['NORMAL'],
    ]);
  });

  it('reuses the last slot freed, under a new ID', () => {
    const [first, second] = [process.enq('R', 'NL'), process.enq('R', 'NL')];
    first.deq();
    second.deq();
    expect(process.enq('R', 'NL').id).toBe(0x20002);
    expect(second.deq()).toBe('IVLOCKID');
  });
});

describe('names', () => {
  const conflicts = (lock: VirtualLock): boolean => lock.status === 'PENDING';

  it('differ by case, group, access mode and parent resource', () => {
    const inner = cluster.process('A', { accessMode: 'supervisor' });
    process.enq('R', 'EX');
    expect(conflicts(process.enq('r', 'EX'))).toBe(false);
    expect(conflicts(cluster.process('A', { uic: 0x20001 }).enq('R', 'EX'))).toBe(false);
    expect(conflicts(inner.enq('R', 'EX'))).toBe(false);
    expect(conflicts(inner.enq('R', 'EX', { accessMode: Mode.user }))).toBe(true);

    const under = (name: string) => process.enq('R', 'EX', { parent: process.enq(name, 'NL') });
    expect([under('P'), under('Q'), under('P')].map(conflicts)).toEqual([false, false, true]);
  });

  it('are system-wide only with SYSLCK or from an inner mode', () => {
    const options = { flags: ['SYSTEM'], accessMode: Mode.user } as const;
    const uic = 0x20001;
    process.enq('R', 'EX', options);
    expect(cluster.process('A', { uic, privileges: [] }).enq('R', 'EX', options).returned).toBe(
      'NOSYSLCK',
    );
    expect(
      conflicts(cluster.process('A', { uic, privileges: ['SYSLCK'] }).enq('R', 'EX', options)),
    ).toBe(true);
    const inner = cluster.process('A', { uic, privileges: [], accessMode: 'executive' });
    expect(conflicts(inner.enq('R', 'EX', options))).toBe(true);
  });
});

describe('sublocks', () => {
  it("need a parent that is the caller's, and granted or converting", () => {
    const other = cluster.process('A').enq('P', 'PR');
    const converting = process.enq('P', 'PR').convert('EX');
    const waiting = process.enq('P', 'PR');
    const returned = [other, waiting, converting].map(
      (parent) => process.enq('C', 'EX', { parent }).returned,
    );
    expect(returned).toEqual(['IVLOCKID', 'PARNOTGRANT', 'NORMAL']);
    expect(converting.deq()).toBe('SUBLOCKS');
    expect(converting.cancel()).toBe('NORMAL');
  });

  it.each([
    [32, {}],
    [4, { DLCKEXTRASTK: 1024 }],
    [255, { INTSTKPAGES: 64 }],
  ])('go %i levels deep with %j', (levels, parameters) => {
    boot(parameters);
    let lock = process.enq('R', 'NL');
    while (lock.returned === 'NORMAL') lock = process.enq('R', 'NL', { parent: lock });
    expect([lock.returned, cluster.counts('A').locks]).toEqual(['EXDEPTH', levels]);
  });

  it('go with DEQALL, which keeps the lock that it names', () => {
    const [parent, stranger] = [process.enq('P', 'NL'), process.enq('S', 'NL')];
    const child = process.enq('C', 'EX', { parent });
    const waiter = process.enq('C', 'EX', { parent });
    process.enq('G', 'EX', { parent: child });
    expect(parent.deq({ flags: ['DEQALL'] })).toBe('NORMAL');
    expect(waiter.asts).toEqual(['ABORT']);
    expect([child.deq(), parent.deq(), stranger.deq()]).toEqual(['IVLOCKID', 'NORMAL', 'NORMAL']);
    expect(cluster.counts('A').resources).toBe(0);
  });
});

describe('quotas', () => {
  it('stop a job at ENQLM, unless an inner mode says NOQUOTA', () => {
    process = cluster.process('A', { quotas: { ENQLM: 2 }, accessMode: 'executive' });
    const locks = [1, 2, 3].map(() => process.enq('R', 'NL'));
    expect(locks.map((lock) => lock.returned)).toEqual(['NORMAL', 'NORMAL', 'EXENQLM']);
    process.enq('R', 'NL', { flags: ['NOQUOTA'] }).deq();
    expect(process.enq('R', 'NL').returned).toBe('EXENQLM');
    locks[0].deq();
    expect(process.enq('R', 'NL').returned).toBe('NORMAL');
  });

  it('charge ASTLM only to convert a lock whose completion AST is undelivered', () => {
    process = cluster.process('A', { quotas: { ASTLM: 1 } });
    process.call('SYS$SETAST', 0);
    const lock = process.enq('R', 'NL');
    expect([lock.convert('PR').returned, lock.convert('EX').returned]).toEqual([
      'NORMAL',
      'EXASTLM',
    ]);
    process.call('SYS$SETAST', 1);
    expect(process.driven.pcb?.astsLeft).toBe(1);
    expect(cluster.queues('R')).toBe('PR | - | -');
  });

  it('grow the ID table as far as LOCKIDTBL_MAX', () => {
    boot({ LOCKIDTBL: 40, LOCKIDTBL_MAX: 100 });
    const locks = Array.from({ length: 101 }, (_, n) => process.enq(`R${n}`, 'EX'));
    expect(locks.pop()?.returned).toBe('NOLOCKID');
    expect(new Set(locks.map((lock) => lock.deq()))).toEqual(new Set(['NORMAL']));
  });

  it('give SS$_INSFMEM when pool runs out, and keep nothing', () => {
    const { pool } = cluster.exec('A');
    const spare = pool.allocateBytes(200)!;
    const allocate = jest
      .spyOn(pool, 'allocateBytes')
      .mockReturnValueOnce(spare)
      .mockReturnValue(undefined);
    expect(rawEnq(LOCK_MODE.EX, 0).status).toBe(SS.INSFMEM);
    allocate.mockRestore();
    expect(cluster.counts('A')).toMatchObject({ locks: 0, resources: 0 });
  });
});

describe('ASTs not yet delivered', () => {
  function blockedHolder(): VirtualLock {
    const lock = process.enq('R', 'PR', { blocking: true });
    process.call('SYS$SETAST', 0);
    cluster.process('A').enq('R', 'CR');
    cluster.process('A').enq('R', 'EX');
    return lock;
  }
  const astsOf = (lock: VirtualLock): string[] => {
    process.call('SYS$SETAST', 1);
    return lock.asts.slice(1);
  };

  it('lose a blocking AST to a conversion', () => {
    expect(astsOf(blockedHolder().convert('CR'))).toEqual(['NORMAL']);
  });

  it('keep it if the conversion is refused', () => {
    expect(astsOf(blockedHolder().convert('EX', { flags: ['NOQUEUE'] }))).toEqual(['BLOCKING']);
  });

  it('lose it to a dequeue', () => {
    const lock = blockedHolder();
    lock.deq();
    expect(astsOf(lock)).toEqual([]);
  });

  it('keep a completion AST, and the block that carries it, after a dequeue', () => {
    process.enq('WARM', 'NL').deq();
    process.call('SYS$SETAST', 0);
    const usedBytes = cluster.exec('A').pool.countUsedBytes();
    process.enq('R', 'EX').deq();
    expect(cluster.exec('A').pool.countUsedBytes()).toBe(usedBytes + 96);
    process.call('SYS$SETAST', 1);
    expect(cluster.exec('A').pool.countUsedBytes()).toBe(usedBytes);
  });
});

describe('rundown', () => {
  it.each(['exitImage', 'delete'] as const)('by %s invalidates what a writer held', (end) => {
    const parent = process.enq('P', 'EX').convert('EX', { flags: ['VALBLK'], value: 'half' });
    process.enq('C', 'EX', { parent });
    process.enq('P', 'EX');
    const reader = cluster.process('A').enq('P', 'PR', { flags: ['VALBLK'] });
    process[end]();
    cluster.settle();
    expect(reader).toMatchObject({ status: 'VALNOTVALID', mode: 'PR', value: 'half' });
    expect(cluster.counts('A').locks).toBe(1);
  });

  it("of an image leaves supervisor mode's locks, as does DEQALL for user mode", () => {
    process = cluster.process('A', { accessMode: 'supervisor' });
    const kept = process.enq('KEPT', 'EX');
    process.enq('GOES', 'EX', { accessMode: Mode.user });
    process.exitImage();
    expect(cluster.counts('A').locks).toBe(1);
    expect(process.call('SYS$DEQ', kept.id, 0, Mode.user, 0)).toBe(SS.IVLOCKID);
    expect(process.call('SYS$DEQ', 0, 0, Mode.user, 1)).toBe(SS.NORMAL);
    expect(process.deq(0)).toBe('IVLOCKID');
    expect(kept.deq()).toBe('NORMAL');
  });

  it('gives back all pool, with requests waiting and ASTs undelivered', () => {
    process.enq('R', 'PR');
    const usedBytes = cluster.exec('A').pool.countUsedBytes();
    const doomed = cluster.process('A');
    doomed.call('SYS$SETAST', 0);
    doomed.enq('R', 'PR', { blocking: true }).convert('CR', { blocking: true });
    doomed.enq('R', 'EX').deq();
    for (let count = 0; count < 600; count++) doomed.driven.enq({ name: 'R', mode: 'EX' });
    doomed.enq('R', 'EX');
    doomed.delete();
    expect(cluster.exec('A').pool.countUsedBytes()).toBe(usedBytes);
  });
});

describe('a system-owned lock', () => {
  it('outlives its maker, and any inner mode can take it over', () => {
    const [maker, heir] = [1, 2].map(() => cluster.process('A', { accessMode: 'executive' }));
    const { id, returned } = maker.enq('R', 'EX', { flags: ['CVTSYS'], accessMode: Mode.user });
    maker.delete();
    expect([returned, process.deq(id)]).toEqual(['SYNCH', 'IVLOCKID']);
    expect(cluster.resource('A', 'R')?.granted).toMatchObject([{ extendedPid: 0 }]);

    const block = new Uint8Array(Uint32Array.of(0, id).buffer);
    expect(
      heir.call('SYS$ENQ', 0, LOCK_MODE.PR, block, ENQ_FLAG.CONVERT, 0, 0, 0, 0, 0, 0, 0),
    ).toBe(SS.NORMAL);
    expect(cluster.resource('A', 'R')?.granted).toMatchObject([
      { extendedPid: heir.driven.pcb?.extendedPid },
    ]);
    heir.delete();
    expect(cluster.counts('A').locks).toBe(0);
  });

  it('never waits, and cannot have a parent that a process owns', () => {
    process = cluster.process('A', { accessMode: 'executive' });
    const parent = process.enq('P', 'EX');
    expect(process.enq('P', 'EX', { flags: ['CVTSYS'] }).returned).toBe('NOTQUEUED');
    expect(process.enq('C', 'EX', { flags: ['CVTSYS'], parent }).returned).toBe('IVLOCKID');
  });

  it('has its blocking routine called by JSB, with the parameter in R1', () => {
    const { pool, memory } = cluster.exec('A');
    const routine = pool.allocateTable(32);
    const cell = routine + 16;
    memory.writeBytes(routine, Uint8Array.of(0xd6, 0x61, 0x05)); // INCL (R1), RSB
    const maker = cluster.process('A', { accessMode: 'kernel' });
    maker.call(
      'SYS$ENQ',
      0,
      LOCK_MODE.EX,
      new Uint8Array(8),
      ENQ_FLAG.CVTSYS,
      'R',
      0,
      0,
      cell,
      routine,
      Mode.user,
      0,
    );
    maker.delete();
    process.enq('R', 'PR');
    process.enq('R', 'PR');
    expect(memory.readLong(cell)).toBe(1);
  });
});
