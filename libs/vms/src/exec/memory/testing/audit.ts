// Checks the PFN database against every list and page table, as only a test has time to.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { PAGE_LOCATION, PAGE_TYPE } from '../../../defs';
import type { Executive } from '../../executive';
import { PAGE_LIST_CELLS } from '../page-frames';
import { kindOf, pfnOf } from '../pte';
import { pageOf } from '../system-space';

function walk(exec: Executive, list: number): number[] {
  const pfns: number[] = [];
  const head = exec.memory.readLong(exec.symbol('PFN$AL_HEAD') + 4 * list);
  for (let pfn = head; pfn !== 0; pfn = exec.pageFrames.at(pfn).next) {
    const { location, pteAddress, previous } = exec.pageFrames.at(pfn);
    const pte = pteAddress === 0 ? undefined : exec.memory.readLong(pteAddress);
    const isMapped = pte === undefined || (kindOf(pte) === 'transition' && pfnOf(pte) === pfn);
    if (location !== list || previous !== (pfns.at(-1) ?? 0) || !isMapped)
      throw new Error(`frame ${pfn} does not belong on list ${list}`);
    pfns.push(pfn);
  }
  return pfns;
}

/** Every frame must be in exactly one place, and every count right. */
export function auditMemory(exec: Executive): void {
  const { pageFrames, fixedPages, addressSpaces } = exec;
  exec.pageReads.finishAll();
  const unusedCount = pageFrames.totalCount - exec.cells(PAGE_LIST_CELLS).firstUnused;
  expect(walk(exec, PAGE_LOCATION.FREPAGLST).length + unusedCount).toBe(pageFrames.freeCount);
  expect(walk(exec, PAGE_LOCATION.MFYPAGLST).length).toBe(pageFrames.modifiedCount);

  const holders = new Map<number, number>();
  let lockedCount = 0;
  for (const { pcb, workingSet } of addressSpaces.resident()) {
    expect(pcb.privatePageCount + pcb.globalPageCount).toBe(workingSet.count);
    expect(workingSet.count).toBeLessThanOrEqual(workingSet.limit);
    lockedCount += workingSet.lockedCount;
    for (const [, entry] of workingSet.entries()) {
      const { pfn } = workingSet.frameOf(pageOf(entry));
      holders.set(pfn, (holders.get(pfn) ?? 0) + 1);
    }
  }
  for (const [pfn, count] of holders) {
    const { type, shareCount, location } = pageFrames.at(pfn);
    if (location !== PAGE_LOCATION.ACTIVE || count !== (type === PAGE_TYPE.GLOBAL ? shareCount : 1))
      throw new Error(`the frame at ${pfn * PAGE_BYTES} is in ${count} working sets`);
  }
  const { freeCount, modifiedCount, totalCount } = pageFrames;
  expect(freeCount + modifiedCount + holders.size - lockedCount + fixedPages.count).toBe(
    totalCount,
  );
}
