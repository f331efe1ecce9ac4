import { VirtualTerminal } from '@vaxcluster/sim';
import { adjustWorkingSet } from './adjustment';
import { auditMemory } from './testing/audit';
import { expectedTotal, longs, longsIn, PAGE, pagesAt, Rig, type Subject } from './testing/rig';

const quotas = { WSDEFAULT: 100, WSQUOTA: 200, WSEXTENT: 400 };

function adjustBy(process: Subject, change: number): number {
  const limit = longs(0);
  process.service('ADJWSL', change, limit);
  return longsIn(limit)[0];
}

describe('a working set', () => {
  it('replaces its oldest pages when it is full', () => {
    const rig = new Rig({ WSINC: 0 });
    const process = rig.process({ quotas });
    const address = process.expand(500);
    process.tool('STAMP', address, 500, 1);
    expect(process.space.workingSet.count).toBe(100);
    const isValid = (page: number): boolean => process.kindAt(address + page * PAGE) === 'valid';
    expect([0, 200, 380, 430, 499].map(isValid)).toEqual([false, false, false, true, true]);
    expect(process.tool('TOTAL', address, 500)).toBe(expectedTotal(500, 1));
    auditMemory(rig.exec);
  });

  it('passes its quota only while more than GROWLIM pages are free', () => {
    const counts = [0, 200_000].map((GROWLIM) => {
      const process = new Rig({ GROWLIM }).process({ quotas });
      adjustBy(process, 300);
      process.tool('STAMP', process.expand(500), 500, 1);
      return process.space.workingSet.count;
    });
    expect(counts).toEqual([400, 200]);
  });

  it('is adjusted by $ADJWSL within its extent and MINWSCNT, until the image exits', () => {
    const process = new Rig().process({ quotas });
    const least = 20 + process.space.workingSet.lockedCount;
    const limits = [0, 50, 9999, -9999].map((change) => adjustBy(process, change));
    expect(limits).toEqual([100, 150, 400, least]);
    process.exitImage();
    expect(adjustBy(process, 0)).toBe(100);
  });

  it('keeps locked pages through replacement, and says how they stood', () => {
    const rig = new Rig({ WSINC: 0 });
    const process = rig.process({ quotas });
    const address = process.expand(500);
    const change = (name: string, pageCount: number): number =>
      process.call(`SYS$${name}`, pagesAt(address, pageCount), 0, 0);
    expect([change('LKWSET', 2), change('LKWSET', 3), change('LCKPAG', 1)]).toEqual([1, 9, 1]);
    process.tool('STAMP', address, 500, 1);
    expect([0, 2, 3].map((page) => process.kindAt(address + page * PAGE))).toEqual([
      'valid',
      'valid',
      'transition',
    ]);
    expect([change('ULWSET', 2), change('ULWSET', 3)]).toEqual([9, 1]);
    process.service('PURGWS', pagesAt(address, 3));
    expect([0, 1].map((page) => process.kindAt(address + page * PAGE))).toEqual([
      'valid',
      'transition',
    ]);
    expect(change('ULKPAG', 1)).toBe(9);

    const locked = longs(0, 0);
    expect(process.service('LKWSET', pagesAt(address, 500), locked, 0)).toBe('LKWSETFUL');
    expect(longsIn(locked)).toEqual([address, address + 72 * PAGE - 1]);
    expect(process.tool('TOTAL', address, 500)).toBe(expectedTotal(500, 1));
    process.exitImage();
    expect(process.space.workingSet.lockedCount).toBe(8);
    auditMemory(rig.exec);
  });

  it('cannot lock so much that pool has no room to expand', () => {
    const rig = new Rig({ PHYSICALPAGES: 4096 });
    const process = rig.process({ privileges: [] });
    expect(process.service('LKWSET', pagesAt(process.expand(4000), 4000), 0, 0)).toBe('LKWSETFUL');
    expect(process.space.workingSet.lockedCount).toBeGreaterThan(1000);
    expect(rig.exec.pool.allocateBytes(600 * PAGE)).toBeDefined();
  });

  it('can be locked in memory, or kept from swapping, only with PSWAPM', () => {
    const process = new Rig().process({ privileges: [] });
    expect(process.service('LCKPAG', pagesAt(process.expand(1), 1), 0, 0)).toBe('NOPRIV');
    expect(process.service('SETSWM', 1)).toBe('NOPRIV');
  });

  it('is shown and set from DCL', () => {
    const terminal = new VirtualTerminal(new Rig({ WSMAX: 2000 }).cluster, 'ALPHA');
    terminal.command('SET WORKING_SET/LIMIT=150/QUOTA=300/EXTENT=9999/NOADJUST');
    const shown = terminal.command('SHOW WORKING_SET');
    expect(shown).toContain('/Limit= 150   /Quota= 300    /Extent= 2000');
    expect(shown).toContain('Adjustment disabled  Authorized Quota= 2000');
    expect(terminal.command('SET WORKING_SET/QUOTA=100/LOG')).toContain('/Limit= 100 ');
    expect(terminal.command('SET WORKING_SET/QUOTA=MANY')).toContain('NUMBER');
  });
});

describe('automatic adjustment', () => {
  const RULES = { PFRATL: 40, PFRATH: 120, WSINC: 150, WSDEC: 35, AWSMIN: 50, BORROWLIM: 300 };

  /** The limit after each ten seconds of processor time with so many faults. */
  function limitsAfter(faultCounts: number[], parameters = {}, ticks = 1000): number[] {
    const process = new Rig({ ...RULES, ...parameters }).process({ quotas });
    const { space } = process;
    return faultCounts.map((faultCount) => {
      space.header.cpuTicks = space.header.ticksAtLastSample + ticks;
      space.header.pageFaults = space.header.faultsAtLastSample + faultCount;
      adjustWorkingSet(space);
      return space.workingSet.limit;
    });
  }

  it('does nothing between PFRATL and PFRATH', () => {
    expect(limitsAfter([40, 80, 120])).toEqual([100, 100, 100]);
  });

  it('adds WSINC above PFRATH, up to WSEXTENT while free pages exceed BORROWLIM', () => {
    expect(limitsAfter([121, 121, 121])).toEqual([250, 400, 400]);
  });

  it('stops at WSQUOTA when they do not', () => {
    expect(limitsAfter([121, 121], { BORROWLIM: 200_000 })).toEqual([200, 200]);
  });

  it('takes WSDEC away below PFRATL, down to AWSMIN', () => {
    expect(limitsAfter([39, 39, 39])).toEqual([65, 50, 50]);
  });

  it('is off when WSINC is 0, and waits for a sample of AWSTIME', () => {
    expect(limitsAfter([0, 999], { WSINC: 0 })).toEqual([100, 100]);
    expect(limitsAfter([999], {}, 19)).toEqual([100]);
  });

  it.each([
    ['a normal process', 4, true],
    ['a real-time process', 17, false],
  ])('at quantum end, for %s', (_, priority, grows) => {
    const process = new Rig({ QUANTUM: 2, AWSTIME: 1 }).process({ quotas });
    process.service('SETPRI', 0, 0, priority, 0);
    process.tool('STAMP', process.expand(300), 300, 1);
    process.tool('SPIN', 500_000);
    expect(process.space.workingSet.limit > 100).toBe(grows);
  });
});
