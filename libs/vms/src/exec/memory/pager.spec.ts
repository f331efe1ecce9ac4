import { Mode, Protection } from '@vaxcluster/vax';
import { SS } from '../../defs';
import { createImageSection, mapGlobalSection, mapPrivateSection } from './mapping';
import { auditMemory } from './testing/audit';
import {
  callTool,
  expectedTotal,
  LITTLE_MEMORY,
  PAGE,
  pagesAt,
  Rig,
  TOOLBOX_ADDRESS,
} from './testing/rig';

const SECTION = 0x10000;

/** Each page starts with its own number. */
function numberedFile(pageCount: number): Uint8Array {
  const file = new Uint8Array(pageCount * PAGE);
  for (let page = 0; page < pageCount; page++) file[page * PAGE] = page;
  return file;
}

describe('a page', () => {
  it('goes from demand-zero through the modified list to the page file, and comes back', () => {
    const rig = new Rig({ MPW_HILIMIT: 4, MPW_LOLIMIT: 0 });
    const { pagingCounters: counters, pageFile, pageFrames } = rig.exec;
    const process = rig.process();
    const address = process.expand(3);
    expect(process.kindAt(address)).toBe('demandZero');
    process.tool('SPIN', 1);
    const zeroFaults = counters.demandZeroFaults;
    process.tool('STAMP', address, 3, 7);
    expect(counters.demandZeroFaults - zeroFaults).toBe(3);
    expect(process.kindAt(address)).toBe('valid');

    process.service('PURGWS', pagesAt(address, 3));
    expect([process.kindAt(address), pageFrames.modifiedCount]).toEqual(['transition', 3]);
    expect(process.tool('TOTAL', address, 3)).toBe(expectedTotal(3, 7));
    expect([counters.modifiedListFaults, pageFile.usedCount]).toEqual([3, 0]);

    const more = process.expand(10);
    process.tool('STAMP', more, 10, 1);
    process.service('PURGWS', pagesAt(address, 13));
    rig.cluster.run(1100);
    expect([pageFrames.modifiedCount, pageFile.usedCount]).toEqual([0, 13]);
    expect(process.tool('TOTAL', address, 3)).toBe(expectedTotal(3, 7));
    expect(counters.freeListFaults).toBe(3);
    auditMemory(rig.exec);
  });

  it('is read from its file in a cluster, while the process waits in PFW', () => {
    const rig = new Rig({ PFCDEFAULT: 8 });
    const process = rig.process();
    process.tool('SPIN', 1);
    const placement = { address: SECTION, pageCount: 20, protection: Protection.UR };
    process.do(({ exec }) => mapPrivateSection(exec, placement, numberedFile(20)));
    const states = rig.watchStates();
    const { pageReads } = process.space.header;
    expect(process.tool('TOTAL', SECTION + 2 * PAGE, 1)).toBe(2);
    expect(states).toContain('PFW');
    const kinds = [1, 2, 9, 10].map((page) => process.kindAt(SECTION + page * PAGE));
    expect(kinds).toEqual(['section', 'valid', 'valid', 'section']);
    expect(process.space.header.pageReads - pageReads).toBe(1);
  });

  it('is copied on reference, so that the file never changes', () => {
    const rig = new Rig(LITTLE_MEMORY);
    const file = new Uint8Array(3000 * PAGE);
    const process = rig.process();
    const placement = { address: SECTION, pageCount: 3000, protection: Protection.UW };
    expect(process.do(({ exec }) => mapPrivateSection(exec, placement, file))).toBe(SS.NORMAL);
    process.tool('STAMP', SECTION, 3000, 5);
    expect(process.tool('TOTAL', SECTION, 3000)).toBe(expectedTotal(3000, 5));
    expect(file.every((byte) => byte === 0)).toBe(true);
  });

  it('of an installed image is read once, and a second process waits for it in COLPG', () => {
    const rig = new Rig();
    const processes = [rig.process(), rig.process(), rig.process()];
    const gsd = processes[0].do(({ exec }) =>
      createImageSection(exec, 'SHARED_001', numberedFile(4)),
    );
    const placement = { address: SECTION, pageCount: 4, protection: Protection.UR };
    for (const process of processes) {
      process.tool('SPIN', 1);
      expect(process.do(({ exec }) => mapGlobalSection(exec, placement, gsd))).toBe(SS.NORMAL);
    }
    const states = rig.watchStates();
    const { reads } = rig.exec.pagingCounters;
    const totals: number[] = [];
    for (const process of processes)
      process.start(function* (frame) {
        totals.push(yield* callTool(frame, 'TOTAL', SECTION, 4));
      });
    rig.cluster.runUntil(() => totals.length === 3);
    expect(totals).toEqual([18, 18, 18]);
    expect(states).toContain('COLPG');
    expect(rig.exec.pagingCounters.reads - reads).toBe(1);
    expect(processes[1].space.workingSet.frameOf(SECTION).shareCount).toBe(3);
    expect(processes[1].driven.pcb!.globalPageCount).toBe(4);
    auditMemory(rig.exec);
  });

  it('that faults above IPL 2 crashes the node, unless it has been locked', () => {
    const rig = new Rig();
    const process = rig.process({ accessMode: 'kernel' });
    const address = process.expand(2);
    process.service('LKWSET', pagesAt(TOOLBOX_ADDRESS, 2), 0, 0);
    process.service('PURGWS', pagesAt(0, 100));
    expect(process.tool('READ_AT_SYNCH', address)).toBe(0);
    expect(() => process.tool('READ_AT_SYNCH', address + PAGE)).toThrow('the process is gone');
    expect(rig.console).toContain('PGFIPLHI');
  });
});

describe('a node with little memory', () => {
  it('refuses to boot with too little, and says how much it needs', () => {
    expect(() => new Rig({ PHYSICALPAGES: 1024 })).toThrow(
      /PHYSICALPAGES is 1024, but .* need \d+/,
    );
  });

  it('runs programs that together need several times as much, and gets every answer right', () => {
    const rig = new Rig(LITTLE_MEMORY);
    const states = rig.watchStates();
    const totals: number[] = [];
    const processes = [0, 1, 2, 3].map(() => rig.process());
    processes.forEach((process, seed) => {
      const address = process.expand(1000);
      process.start(function* (frame) {
        for (const pass of [10, 20]) yield* callTool(frame, 'STAMP', address, 1000, seed + pass);
        totals[seed] = yield* callTool(frame, 'TOTAL', address, 1000);
      });
    });
    rig.cluster.runUntil(() => Object.keys(totals).length === 4);
    expect(totals).toEqual([0, 1, 2, 3].map((seed) => expectedTotal(1000, seed + 10, seed + 20)));
    expect(states).toContain('PFW');
    expect(rig.exec.pagingCounters.pagesWritten).toBeGreaterThan(4000);
    auditMemory(rig.exec);
  });

  it('makes a process that outruns the swapper wait in FPG', () => {
    const rig = new Rig(LITTLE_MEMORY);
    const process = rig.process();
    const address = process.expand(2000);
    process.service('SETPRI', 0, 0, 20, 0);
    const states = rig.watchStates();
    process.tool('STAMP', address, 2000, 1);
    expect(states).toContain('FPG');
    expect(process.tool('TOTAL', address, 2000)).toBe(expectedTotal(2000, 1));
  });

  it('lets TypeScript move more than all of memory in one access', () => {
    const rig = new Rig(LITTLE_MEMORY);
    const process = rig.process();
    const address = process.expand(4001) + 3;
    const bytes = Uint8Array.from({ length: 4000 * PAGE }, (_, index) => index % 251);
    const copy = process.do(({ memory }) => {
      memory.writeBytes(address, bytes);
      return memory.readBytes(address, bytes.length);
    });
    expect(Buffer.compare(copy, bytes)).toBe(0);
    auditMemory(rig.exec);
  });

  it('changes nothing when a write is refused part-way', () => {
    const process = new Rig().process();
    const last = process.expand(1) + PAGE - 2;
    process.do(({ exec }) => {
      const memory = exec.processSpace[Mode.user];
      expect(() => memory.writeLong(last, -1)).toThrow('accessViolation');
      expect(memory.readWord(last)).toBe(0);
    });
  });
});
