// A stretch of S0 set aside for nonpaged pool. Boot gives it its initial size, and it expands towards
// its maximum when it runs out. It never shrinks.
import type { ParameterValues } from '../../defs';
import type { Executive } from '../executive';
import type { Extent } from '../memory/system-space';
import { type PoolUsage, usageOf } from './allocator';
import { roundUp } from './free-list';

export type PacketKind = 'SRP' | 'IRP' | 'LRP';
export type PoolExtents = Readonly<Record<PacketKind | 'variable', Extent>>;

const IRP_BYTES = 208;
const LRP_HEADER_BYTES = 64;

export function packetBytesOf({ SRPSIZE, LRPSIZE }: ParameterValues, kind: PacketKind): number {
  return roundUp({ SRP: SRPSIZE, IRP: IRP_BYTES, LRP: LRPSIZE + LRP_HEADER_BYTES }[kind]);
}

export abstract class PoolRegion {
  private initialBytes = 0;

  /** `nextCell` is the global cell that holds the first address not yet in use. */
  constructor(
    protected readonly exec: Executive,
    private readonly extent: Extent,
    private readonly nextCell: number,
  ) {
    exec.memory.writeLong(nextCell, extent.address);
  }

  /** The part that has memory behind it. */
  get inUse(): Extent {
    const { address } = this.extent;
    return { address, sizeBytes: this.next - address };
  }

  abstract allocate(sizeBytes: number): number | undefined;
  abstract deallocate(address: number, sizeBytes: number): void;
  protected abstract freeBlocks(): number[];

  contains(address: number): boolean {
    return address >= this.extent.address && address < this.next;
  }

  usage(): PoolUsage {
    return usageOf({
      initialBytes: this.initialBytes,
      currentBytes: this.inUse.sizeBytes,
      maximumBytes: this.extent.sizeBytes,
      freeBlocks: this.freeBlocks(),
    });
  }

  /** Gives the region up to so many free blocks of one size, at boot. */
  protected preallocate(count: number, sizeBytes: number): void {
    const fitCount = Math.min(count, Math.floor(this.extent.sizeBytes / sizeBytes));
    const first = this.extend(fitCount * sizeBytes);
    if (first === undefined) return;
    this.initialBytes = fitCount * sizeBytes;
    for (let index = fitCount - 1; index >= 0; index--)
      this.deallocate(first + index * sizeBytes, sizeBytes);
  }

  /** Adds to the region's end and gives the address of the new part, if there is room and memory. */
  protected extend(sizeBytes: number): number | undefined {
    const { next, exec, extent } = this;
    if (next + sizeBytes > extent.address + extent.sizeBytes) return undefined;
    if (!exec.fixedPages.tryMap({ address: next, sizeBytes })) return undefined;
    exec.memory.writeLong(this.nextCell, next + sizeBytes);
    return next;
  }

  private get next(): number {
    return this.exec.memory.readLong(this.nextCell);
  }
}
