// The part of nonpaged pool that serves any size: NPAGEDYN bytes at first, and NPAGEVIR at most.
import type { Executive } from '../executive';
import type { Extent } from '../memory/system-space';
import { FreeList, roundUp } from './free-list';
import { PoolRegion } from './pool-region';

export class VariableList extends PoolRegion {
  private readonly list: FreeList;

  constructor(exec: Executive, extent: Extent) {
    super(exec, extent, exec.symbol('MMG$GL_NPAGNEXT'));
    // The longword before the list head holds the IPL that guards the list.
    this.list = new FreeList(exec.memory, exec.symbol('EXE$GL_NONPAGED') + 4);
    this.preallocate(1, Math.min(roundUp(exec.parameters.NPAGEDYN), extent.sizeBytes));
  }

  allocate(sizeBytes: number): number | undefined {
    return this.list.allocate(sizeBytes) ?? this.extend(sizeBytes);
  }

  deallocate(address: number, sizeBytes: number): void {
    this.list.deallocate(address, sizeBytes);
  }

  protected freeBlocks(): number[] {
    return this.list.sizes();
  }
}
