// A stretch of S0 set aside for pool. It starts with no pages behind it and grows as it is used.
import { Protection } from '@vaxcluster/vax';
import type { Executive } from '../executive';
import { pagesFor } from '../memory/system-space';

export interface Extent {
  readonly address: number;
  readonly sizeBytes: number;
}

export abstract class PoolRegion {
  /** `nextCell` is the global cell that holds the first address not yet in use. */
  constructor(
    protected readonly exec: Executive,
    private readonly extent: Extent,
    private readonly nextCell: number,
  ) {
    exec.memory.writeLong(nextCell, extent.address);
  }

  abstract allocate(sizeBytes: number): number | undefined;
  abstract deallocate(address: number, sizeBytes: number): void;
  protected abstract countFreeBytes(): number;

  contains(address: number): boolean {
    return address >= this.extent.address && address < this.next;
  }

  countUsedBytes(): number {
    return this.next - this.extent.address - this.countFreeBytes();
  }

  /** Adds to the region's end and gives the address of the new part, if there is room and memory. */
  protected extend(sizeBytes: number): number | undefined {
    const { next, exec, extent } = this;
    if (next + sizeBytes > extent.address + extent.sizeBytes) return undefined;
    if (exec.pageFrames.freeCount <= pagesFor(sizeBytes)) return undefined;
    exec.pageFrames.mapSystemPages(next, sizeBytes, Protection.ERKW);
    exec.memory.writeLong(this.nextCell, next + sizeBytes);
    return next;
  }

  private get next(): number {
    return this.exec.memory.readLong(this.nextCell);
  }
}
