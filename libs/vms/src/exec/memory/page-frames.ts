// Physical pages. The free ones are chained through the PFN database's array of forward links.
// Guarded by IPL$_SYNCH.
import { Ipr, PAGE_BYTES, Pte } from '@vaxcluster/vax';
import { Bugcheck, defineCells, long, type View } from '../../defs';
import type { Executive } from '../executive';
import { isValidPte, makePte } from './system-space';

export const PAGE_FRAME_CELLS = defineCells({
  links: [long, 'PFN$AX_FLINK'],
  firstFree: [long, 'PFN$AL_HEAD'],
  freeCount: [long, 'SCH$GL_FREECNT'],
});

export class PageFrames {
  private readonly cells: View<typeof PAGE_FRAME_CELLS>;

  constructor(
    private readonly exec: Executive,
    linksAddress: number,
    firstFreePfn: number,
  ) {
    const pageCount = exec.parameters.PHYSICALPAGES;
    this.cells = exec.cells(PAGE_FRAME_CELLS);
    this.cells.links = linksAddress;
    this.cells.firstFree = firstFreePfn;
    this.cells.freeCount = pageCount - firstFreePfn;

    const links = new Uint32Array(pageCount);
    for (let pfn = firstFreePfn; pfn < pageCount - 1; pfn++) links[pfn] = pfn + 1;
    exec.memory.writeBytes(linksAddress, new Uint8Array(links.buffer));
  }

  get freeCount(): number {
    return this.cells.freeCount;
  }

  /** Processes may not take the last FREELIM pages, which are kept for pool to grow into. */
  canGiveProcess(pageCount: number): boolean {
    return this.freeCount - pageCount >= this.exec.parameters.FREELIM;
  }

  /** Takes a page of zeros. The caller has checked that there is one. */
  allocate(): number {
    const { cells, exec } = this;
    const pfn = cells.firstFree;
    if (pfn === 0) throw new Bugcheck('QUEUEMPTY', 'free page list');
    cells.firstFree = exec.memory.readLong(cells.links + 4 * pfn);
    cells.freeCount--;
    exec.cpu.memory.fill(pfn * PAGE_BYTES, PAGE_BYTES, 0);
    return pfn;
  }

  free(pfn: number): void {
    const { cells } = this;
    this.exec.memory.writeLong(cells.links + 4 * pfn, cells.firstFree);
    cells.firstFree = pfn;
    cells.freeCount++;
  }

  /** Puts a page behind each page of an S0 range that has none. */
  mapSystemPages(address: number, sizeBytes: number, protection: number): void {
    const { memory } = this.exec;
    for (
      let page = address - (address % PAGE_BYTES);
      page < address + sizeBytes;
      page += PAGE_BYTES
    ) {
      if (!isValidPte(memory.readPte(page)))
        memory.writePte(page, makePte(this.allocate(), protection));
    }
  }

  unmapSystemPages(address: number, sizeBytes: number): void {
    const { memory, cpu } = this.exec;
    for (let page = address; page < address + sizeBytes; page += PAGE_BYTES) {
      const pte = memory.readPte(page);
      if (!isValidPte(pte)) continue;
      this.free(pte & Pte.PFN_MASK);
      memory.writePte(page, 0);
      cpu.writeIpr(Ipr.TBIS, page);
    }
  }
}
