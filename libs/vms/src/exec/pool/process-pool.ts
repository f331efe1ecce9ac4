// The process allocation region: CTLPAGES pages of the current process's P1 space, for what belongs to
// it alone, such as its logical names. It goes with the process, so nothing in it need be given back.
import { Mode, PAGE_BYTES } from '@vaxcluster/vax';
import { CTL, CTL_ADDRESS } from '../../defs';
import type { Executive } from '../executive';
import type { Extent } from '../memory/system-space';
import { Allocator, checkDeallocation, type PoolUsage } from './allocator';
import { FreeList, roundUp } from './free-list';
import { fixedSizeUsage } from './paged-pool';

export class ProcessPool extends Allocator {
  private readonly extent: Extent;
  private readonly list: FreeList;

  constructor(private readonly exec: Executive) {
    super(exec.processSpace[Mode.kernel]);
    const { address, pageCount } = exec.addressSpaces.controlRegion.allocationRegion;
    this.extent = { address, sizeBytes: pageCount * PAGE_BYTES };
    this.list = new FreeList(this.memory, CTL_ADDRESS + CTL.offset.allocationRegion);
  }

  /** For a new process, in its own context. */
  start(): void {
    this.list.deallocate(this.extent.address, this.extent.sizeBytes);
  }

  allocateBytes(sizeBytes: number): number | undefined {
    return this.list.allocate(roundUp(sizeBytes));
  }

  /** An image may not fill it past CTLIMGLIM pages, so that the process itself can go on. */
  allocateForImage(sizeBytes: number): number | undefined {
    const limitBytes = this.exec.parameters.CTLIMGLIM * PAGE_BYTES;
    return this.usage().usedBytes + sizeBytes > limitBytes
      ? undefined
      : this.allocateBytes(sizeBytes);
  }

  deallocateBytes(address: number, sizeBytes: number): void {
    checkDeallocation(this.extent, address, sizeBytes);
    this.list.deallocate(address, roundUp(sizeBytes));
  }

  usage(): PoolUsage {
    return fixedSizeUsage(this.extent, this.list);
  }
}
