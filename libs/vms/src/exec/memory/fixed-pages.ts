// Pages that the pager may not take: nonpaged pool, process headers, page tables and locked pages.
// Their number is capped so that some memory is always fluid. That is the promise on which the rest
// relies: whoever needs a page can get one, at worst by taking it from a working set.
// Guarded by IPL$_SYNCH.
import { Ipr, PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { defineCells, long, PAGE_TYPE, type View } from '../../defs';
import type { Executive } from '../executive';
import { isValidPte, pfnOf, PTE_BYTES, residentPte } from './pte';
import { ensureFreePage } from './reclaim';
import { type Extent, pageOf, S0_BASE } from './system-space';

/** Above FREELIM. Half of it is kept for the swapper, so that it can always bring a process in. */
export const FLUID_RESERVE_PAGES = 256;

export const FIXED_PAGE_CELLS = defineCells({
  count: [long, 'MMG$GL_FIXEDCNT'],
  systemPageTable: [long, 'MMG$GL_SPTBASE'],
});

export class FixedPages {
  private readonly cells: View<typeof FIXED_PAGE_CELLS>;

  constructor(
    private readonly exec: Executive,
    private readonly systemPageTable: number,
    private readonly bootPageCount: number,
  ) {
    this.cells = exec.cells(FIXED_PAGE_CELLS);
    this.cells.count = bootPageCount;
    this.cells.systemPageTable = systemPageTable;
  }

  get count(): number {
    return this.cells.count;
  }

  hasRoomFor(pageCount: number, reserve = FLUID_RESERVE_PAGES): boolean {
    const { pageFrames, parameters } = this.exec;
    return this.count + pageCount + parameters.FREELIM + reserve <= pageFrames.totalCount;
  }

  /** Any program may lock pages, so it must leave a quarter of memory for pool to expand into. */
  get hasRoomForLock(): boolean {
    const poolReserve = (this.exec.pageFrames.totalCount - this.bootPageCount) / 4;
    return this.hasRoomFor(1, FLUID_RESERVE_PAGES + poolReserve);
  }

  /** Counts pages that are locked in a working set, or with a negative number unlocked. */
  account(pageCount: number): void {
    this.cells.count += pageCount;
  }

  systemPteAddress(address: number): number {
    return this.systemPageTable + PTE_BYTES * Math.floor((address - S0_BASE) / PAGE_BYTES);
  }

  isMapped(address: number): boolean {
    return isValidPte(this.exec.memory.readPte(address));
  }

  /** Puts a page behind each page of an S0 range that has none, unless that would be too many. */
  tryMap(extent: Extent): boolean {
    const missing = pagesIn(extent).filter((page) => !this.isMapped(page));
    if (missing.length > 0 && !this.hasRoomFor(missing.length)) return false;
    for (const page of missing) this.map(page);
    return true;
  }

  map(page: number): void {
    const { memory, pageFrames } = this.exec;
    if (this.isMapped(page)) return;
    ensureFreePage(this.exec);
    const { pfn } = pageFrames.allocate(this.systemPteAddress(page), PAGE_TYPE.SYSTEM);
    memory.writePte(page, residentPte(pfn, Protection.ERKW));
    this.cells.count++;
  }

  /** Frees whatever is mapped from `start` up to `end`, which are page boundaries. */
  unmap(start: number, end: number): void {
    const { memory, pageFrames, cpu } = this.exec;
    for (let page = start; page < end; page += PAGE_BYTES) {
      const pte = memory.readPte(page);
      if (!isValidPte(pte)) continue;
      pageFrames.discard(pageFrames.at(pfnOf(pte)));
      memory.writePte(page, 0);
      cpu.writeIpr(Ipr.TBIS, page);
      this.cells.count--;
    }
  }
}

/** The address of each page that an extent touches. */
export function pagesIn({ address, sizeBytes }: Extent): number[] {
  const pages: number[] = [];
  if (sizeBytes === 0) return pages;
  for (let page = pageOf(address); page < address + sizeBytes; page += PAGE_BYTES) pages.push(page);
  return pages;
}
