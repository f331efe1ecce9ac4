import { VirtualProcess, VirtualTerminal } from '@vaxcluster/sim';
import { nameOf, STATE } from '../../defs';
import { auditMemory } from '../memory/testing/audit';
import { PCB_STATUS } from '../process/status-bits';
import {
  callTool,
  expectedTotal,
  LITTLE_MEMORY,
  longs,
  pagesAt,
  Rig,
  type Subject,
} from '../memory/testing/rig';

/** A node whose balance set has room for so many more processes. */
function rigWithSlots(count: number, parameters = {}): Rig {
  const rig = new Rig(parameters);
  const { exec } = rig;
  for (const pcb of exec.processes.all()) pcb.status |= PCB_STATUS.PSWAPM;
  exec.parameters.BALSETCNT = exec.swapper.balanceSetCount + count;
  return rig;
}

function stamped(rig: Rig, pageCount: number, seed: number): [Subject, number] {
  const process = rig.process();
  const address = process.expand(pageCount);
  process.tool('STAMP', address, pageCount, seed);
  return [process, address];
}

describe('SWAPPER', () => {
  it('is process 1, at priority 16, and sleeps while there is nothing to do', () => {
    const { cluster, exec } = new Rig();
    expect(new VirtualTerminal(cluster, 'ALPHA').command('SHOW SYSTEM')).toMatch(
      /81 SWAPPER +HIB +16 /,
    );
    const { waitTime } = exec.processes.atIndex(1)!;
    cluster.run(5000);
    expect(exec.processes.atIndex(1)!.waitTime).toBe(waitTime);
  });

  it('builds the shell of a new process, which starts in COMO', () => {
    const { cluster } = new Rig();
    const process = new VirtualProcess(cluster, 'ALPHA');
    const pcb = process.driven.pcb!;
    expect([nameOf(STATE, pcb.state), pcb.privatePageCount]).toEqual(['COMO', 0]);
    cluster.run(10);
    expect(nameOf(STATE, pcb.state)).toBe('HIB');
  });

  it('outswaps waiting processes to stay within BALSETCNT, and brings them back whole', () => {
    const rig = rigWithSlots(1);
    const [hibernating, address] = stamped(rig, 300, 1);
    const [waiting] = stamped(rig, 300, 2);
    waiting.driven.call('SYS$WAITFR', [5]);
    rig.cluster.run(10);
    const [suspended] = stamped(rig, 300, 3);
    const pid = longs(suspended.driven.pcb!.extendedPid);
    suspended.driven.call('SYS$SUSPND', [0, 0]);
    rig.cluster.run(10);
    const last = rig.process();
    expect([hibernating, waiting, suspended].map(({ state }) => state)).toEqual([
      'HIBO',
      'LEFO',
      'SUSPO',
    ]);
    expect(rig.exec.swapFile.usedCount).toBeGreaterThan(3 * 60);
    auditMemory(rig.exec);

    last.service('RESUME', pid, 0);
    expect(suspended.tool('TOTAL', address, 300)).toBe(expectedTotal(300, 3));
    expect(hibernating.tool('TOTAL', address, 300)).toBe(expectedTotal(300, 1));
    waiting.delete();
    auditMemory(rig.exec);
  });

  it('gives each of more computable processes than slots its turn', () => {
    const rig = rigWithSlots(2, { QUANTUM: 2 });
    const processes = [1, 2, 3, 4, 5].map((seed) => stamped(rig, 100, seed));
    const states = rig.watchStates();
    const events: string[] = [];
    processes.forEach(([process, address], index) =>
      process.start(function* (frame) {
        events.push('start');
        yield* callTool(frame, 'SPIN', 700_000);
        const isRight =
          (yield* callTool(frame, 'TOTAL', address, 100)) === expectedTotal(100, index + 1);
        events.push(isRight ? 'right' : 'wrong');
      }),
    );
    rig.cluster.runUntil(() => events.length === 10);
    expect(events).toEqual([...Array(5).fill('start'), ...Array(5).fill('right')]);
    expect(states).toContain('COMO');
  });

  it('gives a slot to a process in COMO as soon as its holder waits', () => {
    const rig = rigWithSlots(1);
    const [first, second] = [rig.process(), rig.process()];
    first.start(function* (frame) {
      second.driven.call('SYS$SETEF', [1]);
      yield* callTool(frame, 'SPIN', 50_000);
    });
    rig.cluster.runUntil(() => second.state === 'COMO');
    rig.cluster.run(30);
    expect([first.state, second.state]).toEqual(['HIBO', 'HIB']);
  });

  it('leaves alone a process that has disabled swapping, and pages locked in memory', () => {
    const rig = rigWithSlots(2);
    const [pinned] = stamped(rig, 10, 1);
    pinned.service('SETSWM', 1);
    const [locker, address] = stamped(rig, 10, 2);
    locker.service('LCKPAG', pagesAt(address, 1), 0, 0);
    const { pfn } = locker.space.workingSet.frameOf(address);
    stamped(rig, 100, 3);
    expect([pinned.state, locker.state]).toEqual(['HIB', 'HIBO']);
    expect(locker.tool('TOTAL', address, 10)).toBe(expectedTotal(10, 2));
    expect(locker.space.workingSet.frameOf(address).pfn).toBe(pfn);
    auditMemory(rig.exec);
  });

  it('takes borrowed pages back first when memory is short', () => {
    const rig = new Rig({ ...LITTLE_MEMORY, FREEGOAL: 100 });
    const spare = rig.exec.pageFrames.freeCount;
    const borrower = rig.process({ quotas: { WSDEFAULT: 100, WSQUOTA: 100, WSEXTENT: 600 } });
    borrower.service('ADJWSL', 500, 0);
    borrower.tool('STAMP', borrower.expand(500), 500, 1);
    const [modest] = stamped(rig, 200, 1);
    const { count } = modest.space.workingSet;
    stamped(rig, spare - 750, 1);
    rig.cluster.run(100);
    expect([borrower.space.workingSet.limit, modest.space.workingSet.count]).toEqual([100, count]);
  });

  it('outswaps a process that has waited LONGWAIT before it trims a busy one', () => {
    const rig = new Rig({ ...LITTLE_MEMORY, LONGWAIT: 2 });
    const [idle, address] = stamped(rig, 200, 1);
    rig.cluster.run(3000);
    stamped(rig, 2000, 2);
    expect(idle.state).toBe('HIBO');
    expect(idle.tool('TOTAL', address, 200)).toBe(expectedTotal(200, 1));
  });

  it('lets DCL work on a node where every login swaps another out', () => {
    const { cluster, exec } = rigWithSlots(1, LITTLE_MEMORY);
    const terminals = [1, 2, 3].map(() => new VirtualTerminal(cluster, 'ALPHA'));
    terminals.forEach((terminal, index) => terminal.command(`X = ${index} * 7`));
    expect(terminals.map((terminal) => terminal.command('WRITE SYS$OUTPUT X').trim())).toEqual([
      '0',
      '7',
      '14',
    ]);
    expect(terminals[0].command('SHOW SYSTEM')).toMatch(/LEFO +\d+ +-- {2}swapped {2}out {2}--/);
    const shown = terminals[0].command('SHOW MEMORY/FULL');
    expect(shown).toMatch(/Main Memory \(1.00Mb\) +2048 /);
    expect(shown).toMatch(/Process Entry Slots +32 +\d+ +\d+ +2\n/);
    expect(shown).toMatch(new RegExp(`SWAPFILE.SYS +\\d+ +\\d+ +${exec.swapFile.usedCount}\n`));
  });
});

it('creating and deleting 1,000 processes returns all pool and pages', () => {
  const rig = rigWithSlots(3);
  const { pageFrames, pageFile, fixedPages } = rig.exec;
  const cycle = (): void => {
    const processes = [1, 2, 3, 4].map((seed) => stamped(rig, 10, seed)[0]);
    for (const process of processes) process.delete();
  };
  const holdings = (): unknown[] => [
    rig.holdings(),
    pageFrames.freeCount,
    pageFile.usedCount,
    fixedPages.count,
  ];
  cycle();
  const before = holdings();
  for (let round = 0; round < 250; round++) cycle();
  expect(holdings()).toEqual(before);
  auditMemory(rig.exec);
}, 60_000);
