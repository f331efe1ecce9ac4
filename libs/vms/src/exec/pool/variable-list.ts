// Pool of any size. Free blocks form a list in address order, each starting with the address of the
// next and its own size. Allocation takes the first that fits; deallocation merges neighbours.
import { Bugcheck, hex } from '../../defs';
import type { Executive } from '../executive';
import { type Extent, PoolRegion } from './pool-region';

const SIZE = 4;

export class VariableList extends PoolRegion {
  private readonly head: number;

  constructor(exec: Executive, extent: Extent) {
    super(exec, extent, exec.symbol('MMG$GL_NPAGNEXT'));
    // The longword before the list head holds the IPL that guards the list.
    this.head = exec.symbol('EXE$GL_NONPAGED') + 4;
  }

  allocate(sizeBytes: number): number | undefined {
    const { memory } = this.exec;
    for (
      let link = this.head, block = this.after(link);
      block !== 0;
      link = block, block = this.after(block)
    ) {
      const spareBytes = memory.readLong(block + SIZE) - sizeBytes;
      if (spareBytes < 0) continue;
      if (spareBytes === 0) memory.writeLong(link, this.after(block));
      else this.link(link, block + sizeBytes, spareBytes, this.after(block));
      return block;
    }
    return this.extend(sizeBytes);
  }

  deallocate(address: number, sizeBytes: number): void {
    const { memory } = this.exec;
    let before = this.head;
    let after = this.after(before);
    while (after !== 0 && after < address) [before, after] = [after, this.after(after)];

    const beforeEnd = before === this.head ? 0 : before + memory.readLong(before + SIZE);
    if (beforeEnd > address || (after !== 0 && address + sizeBytes > after)) {
      throw new Bugcheck('DOUBLDEALO', hex(address));
    }
    this.link(before, address, sizeBytes, after);
    if (address + sizeBytes === after) this.absorbNext(address);
    if (beforeEnd === address) this.absorbNext(before);
  }

  protected countFreeBytes(): number {
    let total = 0;
    for (let block = this.after(this.head); block !== 0; block = this.after(block)) {
      total += this.exec.memory.readLong(block + SIZE);
    }
    return total;
  }

  /** Addresses only rise, which is what bounds every walk of the list. */
  private after(block: number): number {
    const next = this.exec.memory.readLong(block);
    if (next !== 0 && next <= block) throw new Bugcheck('BADQHDR', `pool list at ${hex(block)}`);
    return next;
  }

  private link(before: number, block: number, sizeBytes: number, after: number): void {
    const { memory } = this.exec;
    memory.writeLong(block, after);
    memory.writeLong(block + SIZE, sizeBytes);
    memory.writeLong(before, block);
  }

  private absorbNext(block: number): void {
    const { memory } = this.exec;
    const next = this.after(block);
    memory.writeLong(block + SIZE, memory.readLong(block + SIZE) + memory.readLong(next + SIZE));
    memory.writeLong(block, this.after(next));
  }
}
