// Free space of any size. The free blocks form a list in address order, each starting with the address
// of the next and its own size. Allocation takes the first that fits; deallocation merges neighbours.
import { Bugcheck, hex, type Memory } from '../../defs';

const SIZE = 4;
export const GRANULE_BYTES = 16;

export const roundUp = (sizeBytes: number): number =>
  Math.ceil(sizeBytes / GRANULE_BYTES) * GRANULE_BYTES;

export class FreeList {
  /** `head` is the longword that points to the first block. */
  constructor(
    private readonly memory: Memory,
    private readonly head: number,
  ) {}

  allocate(sizeBytes: number): number | undefined {
    const { memory } = this;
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
    return undefined;
  }

  deallocate(address: number, sizeBytes: number): void {
    const { memory } = this;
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

  /** The size of each free block. */
  sizes(): number[] {
    const sizes: number[] = [];
    for (let block = this.after(this.head); block !== 0; block = this.after(block)) {
      sizes.push(this.memory.readLong(block + SIZE));
    }
    return sizes;
  }

  /** Addresses only rise, which is what bounds every walk of the list. */
  private after(block: number): number {
    const next = this.memory.readLong(block);
    if (next !== 0 && next <= block && block !== this.head)
      throw new Bugcheck('BADQHDR', `pool list at ${hex(block)}`);
    return next;
  }

  private link(before: number, block: number, sizeBytes: number, after: number): void {
    const { memory } = this;
    memory.writeLong(block, after);
    memory.writeLong(block + SIZE, sizeBytes);
    memory.writeLong(before, block);
  }

  private absorbNext(block: number): void {
    const { memory } = this;
    const next = this.after(block);
    memory.writeLong(block + SIZE, memory.readLong(block + SIZE) + memory.readLong(next + SIZE));
    memory.writeLong(block, this.after(next));
  }
}
