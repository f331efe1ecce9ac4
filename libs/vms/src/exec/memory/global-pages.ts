// The global page table. Each global section has a run of its entries, which stand between the
// processes' entries and the pages that they share. Guarded by IPL$_SYNCH.
import { Bugcheck, defineCells, long, type View } from '../../defs';
import type { Executive } from '../executive';
import { freeStorage, type PteSource } from './pages';
import { PTE_BYTES } from './pte';

export const GLOBAL_PAGE_CELLS = defineCells({
  table: [long, 'MMG$GL_GPTBASE'],
  usedCount: [long, 'MMG$GL_GBLPAGCNT'],
});

export class GlobalPages {
  private readonly cells: View<typeof GLOBAL_PAGE_CELLS>;
  private readonly length: number;

  constructor(
    private readonly exec: Executive,
    private readonly table: number,
  ) {
    this.cells = Object.assign(exec.cells(GLOBAL_PAGE_CELLS), { table });
    this.length = exec.parameters.GBLPAGES;
  }

  get usedCount(): number {
    return this.cells.usedCount;
  }

  pteAddress(index: number): number {
    if (index >= this.length) throw new Bugcheck('BADPTE', `global page ${index}`);
    return this.table + index * PTE_BYTES;
  }

  indexOf(pteAddress: number): number {
    return (pteAddress - this.table) / PTE_BYTES;
  }

  /** Fills the first run of free entries that is long enough, and gives its index. */
  allocate(pageCount: number, pteFor: PteSource): number | undefined {
    const { memory, fixedPages } = this.exec;
    const first = this.findRun(pageCount);
    if (first === undefined) return undefined;
    const address = this.pteAddress(first);
    if (!fixedPages.tryMap({ address, sizeBytes: pageCount * PTE_BYTES })) return undefined;
    for (let index = 0; index < pageCount; index++)
      memory.writeLong(address + index * PTE_BYTES, pteFor(index));
    this.cells.usedCount += pageCount;
    return first;
  }

  /** No process maps these pages any more. */
  deallocate(first: number, pageCount: number): void {
    const { memory } = this.exec;
    for (let index = first; index < first + pageCount; index++) {
      freeStorage(this.exec, memory.readLong(this.pteAddress(index)));
      memory.writeLong(this.pteAddress(index), 0);
    }
    this.cells.usedCount -= pageCount;
  }

  private findRun(pageCount: number): number | undefined {
    const { memory, fixedPages } = this.exec;
    for (let first = 0, index = 0; index < this.length; index++) {
      const address = this.pteAddress(index);
      if (fixedPages.isMapped(address) && memory.readLong(address) !== 0) first = index + 1;
      else if (index + 1 - first === pageCount) return first;
    }
    return undefined;
  }
}
