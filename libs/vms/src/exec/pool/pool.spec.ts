import { DYN, TQE } from '../../defs';
import { auditMemory } from '../memory/testing/audit';
import { expectedTotal, LITTLE_MEMORY, PAGE, Rig, type Subject } from '../memory/testing/rig';

/** A kernel-mode process, and a way for it to JSB to a routine with R0, R1 and R3. */
function inKernel(
  rig: Rig,
): [Subject, (routine: string, r0: number, r1: number, r3?: number) => number] {
  const process = rig.process({ accessMode: 'kernel' });
  return [
    process,
    (routine, r0, r1, r3 = 0) => process.tool('JUMP', rig.exec.symbol(routine), r0, r1, r3),
  ];
}

describe('nonpaged pool', () => {
  it('serves each size from the list that suits it', () => {
    const { pool } = new Rig({ SRPSIZE: 128, LRPSIZE: 960, LRPMIN: 480 }).exec;
    const sourceOf = (sizeBytes: number): string | undefined => {
      const address = pool.allocateBytes(sizeBytes)!;
      return Object.entries({ ...pool.lookasides, variable: pool.variable }).find(([, list]) =>
        list.contains(address),
      )?.[0];
    };
    expect([1, 128, 129, 208, 209, 480, 1024, 1025].map(sourceOf).join(' ')).toBe(
      'SRP SRP IRP IRP variable LRP LRP variable',
    );
  });

  it('starts at SRPCOUNT, expands to SRPCOUNTV, and then falls back on the variable list', () => {
    const { pool } = new Rig({ SRPCOUNT: 100, SRPCOUNTV: 150 }).exec;
    const { SRP } = pool.lookasides;
    expect(SRP.usage().currentBytes).toBe(100 * 96);
    const blocks = Array.from({ length: 151 }, () => pool.allocate(TQE, DYN.TQE));
    expect(SRP.usage()).toMatchObject({ initialBytes: 9600, currentBytes: 14_400, freeBlocks: [] });
    expect(pool.variable.contains(blocks[150].address)).toBe(true);
  });

  it('expands from NPAGEDYN to NPAGEVIR and no further, and merges what comes back', () => {
    const rig = new Rig({ NPAGEDYN: 200_704, NPAGEVIR: 400_384, RESHASHTBL: 64 });
    const { variable } = rig.exec.pool;
    const [, jsb] = inKernel(rig);
    const { usedBytes, currentBytes } = variable.usage();
    expect(currentBytes).toBe(200_704);
    const blocks: number[] = [];
    for (let block; (block = jsb('EXE$ALONONPAGED', 0, 10_000)) !== 0;) blocks.push(block);
    expect(variable.usage().currentBytes).toBeGreaterThan(390_384);
    for (const block of blocks) jsb('EXE$DEANONPGDSIZ', block, 10_000);
    expect(variable.usage().usedBytes).toBe(usedBytes);
    expect(Math.max(...variable.usage().freeBlocks)).toBeGreaterThanOrEqual(blocks.length * 10_000);
  });

  it('takes pages from working sets, but always leaves them enough to run in', () => {
    const rig = new Rig(LITTLE_MEMORY);
    const process = rig.process();
    const address = process.expand(1500);
    process.tool('STAMP', address, 1500, 1);
    let count = 0;
    while (rig.exec.pool.allocateBytes(4 * PAGE) !== undefined) count++;
    expect(count).toBeGreaterThan(100);
    expect(process.tool('TOTAL', address, 1500)).toBe(expectedTotal(1500, 1));
    auditMemory(rig.exec);
  });

  it.each([
    ['twice', 'DOUBLDEALO', 0],
    ['at a wrong address', 'BADDALRQSZ', 4],
  ])('bugchecks when a block is given back %s', (_, bugcheck, offset) => {
    const rig = new Rig();
    const [, jsb] = inKernel(rig);
    const block = jsb('EXE$ALONONPAGED', 0, 2000);
    jsb('EXE$DEANONPGDSIZ', block, 2000);
    expect(() => jsb('EXE$DEANONPGDSIZ', block + offset, 2000)).toThrow('gone');
    expect(rig.console).toContain(bugcheck);
  });
});

describe('paged pool', () => {
  it('is paged in a working set of SYSMWCNT pages, so it may not be touched at raised IPL', () => {
    const rig = new Rig({ ...LITTLE_MEMORY, SYSMWCNT: 40, PAGEDYN: 2000 * PAGE });
    const [process, jsb] = inKernel(rig);
    const block = jsb('EXE$ALOPAGED', 0, 1800 * PAGE) + PAGE;
    process.tool('STAMP', block, 1700, 3);
    expect(process.tool('TOTAL', block, 1700)).toBe(expectedTotal(1700, 3));
    expect(rig.exec.memory.readLong(block + 500 * PAGE)).toBe(503);
    expect(rig.exec.addressSpaces.system.workingSet.count).toBeLessThanOrEqual(40);
    expect(jsb('EXE$ALOPAGED', 0, 300 * PAGE)).toBe(0);
    auditMemory(rig.exec);
    expect(() => process.tool('READ_AT_SYNCH', block + 1000 * PAGE)).toThrow('gone');
    expect(rig.console).toContain('PGFIPLHI');
  });

  it('makes a process wait for its mutex', () => {
    const rig = new Rig();
    const [process, jsb] = inKernel(rig);
    const mutex = rig.exec.symbol('EXE$GL_PGDYNMTX');
    rig.exec.memory.writeLong(mutex, 0);
    expect(() => jsb('EXE$ALOPAGED', 0, 100)).toThrow('did not return');
    expect([process.state, process.driven.pcb!.waitMask]).toEqual(['MWAIT', mutex]);
  });
});

it('the process allocation region holds CTLPAGES pages, of which an image may fill CTLIMGLIM', () => {
  const [, jsb] = inKernel(new Rig({ CTLPAGES: 80, CTLIMGLIM: 60 }));
  const block = jsb('EXE$ALOP1IMAG', 0, 40 * PAGE);
  expect(block >>> 30).toBe(1);
  expect(jsb('EXE$ALOP1IMAG', 0, 21 * PAGE)).toBe(0);
  expect(jsb('EXE$ALOP1PROC', 0, 21 * PAGE)).not.toBe(0);
  expect(jsb('EXE$ALOP1PROC', 0, 21 * PAGE)).toBe(0);
  jsb('EXE$DEAP1', block, 40 * PAGE);
  expect(jsb('EXE$ALOP1PROC', 0, 21 * PAGE)).toBe(block);
});

it("a process's logical names are in its allocation region, and the system's in paged pool", () => {
  const rig = new Rig();
  const process = rig.process();
  const used = (): number[] =>
    process.do(({ exec }) =>
      [exec.processPool, exec.pagedPool].map((pool) => pool.usage().usedBytes),
    );
  const [own, shared] = used();
  process.service('CRELOG', 2, 'MINE', 'X', 0);
  expect(used()).toEqual([own + 32, shared]);
  process.service('CRELOG', 0, 'OURS', 'X', 0);
  expect(used()).toEqual([own + 32, shared + 32]);
});

it("EXE$ALLOCATE and EXE$DEALLOCATE work on a program's own list", () => {
  const [process, jsb] = inKernel(new Rig());
  const head = process.expand(2);
  jsb('EXE$DEALLOCATE', head + PAGE, PAGE, head);
  expect([200, 200, 200].map((size) => jsb('EXE$ALLOCATE', 0, size, head))).toEqual([
    head + PAGE,
    head + PAGE + 208,
    0,
  ]);
});
