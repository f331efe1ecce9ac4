// Paged pool: PAGEDYN bytes of S0 that are paged in the system's working set, so VAX code must not
// touch them above IPL 2. Its guard is the mutex EXE$GL_PGDYNMTX, which the kernel routines take.
// TypeScript runs between instructions, and so needs no mutex for a single call.
import { PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { bytes, defineCells, long, RSN } from '../../defs';
import type { Executive } from '../executive';
import { makeAttributes } from '../memory/pte';
import type { Extent } from '../memory/system-space';
import { Allocator, checkDeallocation, type PoolUsage, usageOf } from './allocator';
import { FreeList, roundUp } from './free-list';

export const PAGED_POOL_CELLS = defineCells({
  list: [bytes(8), 'EXE$GL_PAGED'],
  start: [long, 'MMG$GL_PAGEDYN'],
});

export class PagedPool extends Allocator {
  protected override readonly resource = RSN.PGDYNMEM;
  private readonly list: FreeList;

  constructor(
    private readonly exec: Executive,
    private readonly extent: Extent,
  ) {
    super(exec.memory);
    const { address, sizeBytes } = extent;
    const cells = Object.assign(exec.cells(PAGED_POOL_CELLS), { start: address });
    const firstPte = exec.fixedPages.systemPteAddress(address);
    exec.memory.fillLongs(firstPte, sizeBytes / PAGE_BYTES, makeAttributes(Protection.ERKW));
    this.list = new FreeList(exec.memory, cells.address);
    this.list.deallocate(address, sizeBytes);
  }

  allocateBytes(sizeBytes: number): number | undefined {
    return this.list.allocate(roundUp(sizeBytes));
  }

  deallocateBytes(address: number, sizeBytes: number): void {
    checkDeallocation(this.extent, address, sizeBytes);
    this.list.deallocate(address, roundUp(sizeBytes));
    this.exec.scheduler.declareAvailable(RSN.PGDYNMEM);
  }

  usage(): PoolUsage {
    return fixedSizeUsage(this.extent, this.list);
  }
}

export function fixedSizeUsage({ sizeBytes }: Extent, list: FreeList): PoolUsage {
  const sizes = { initialBytes: sizeBytes, currentBytes: sizeBytes, maximumBytes: sizeBytes };
  return usageOf({ ...sizes, freeBlocks: list.sizes() });
}
