// What the three kinds of dynamic memory have in common: blocks that carry their own size and type.
import { Bugcheck, hex, type Located, type Memory, POOL_HEADER, SS, VmsError } from '../../defs';
import type { Extent } from '../memory/system-space';
import { Shortage } from '../routines/shortage';
import { GRANULE_BYTES } from './free-list';

const [SIZE] = POOL_HEADER.size;
const [TYPE] = POOL_HEADER.type;

interface Layout<V> {
  readonly lengthBytes: number;
  at(memory: Memory, address: number): V;
}

/** How one stretch of pool stands. Finding out walks its free list, so it is for displays and tests. */
export interface PoolUsage {
  readonly initialBytes: number;
  readonly currentBytes: number;
  readonly maximumBytes: number;
  readonly usedBytes: number;
  /** The size of each free block. */
  readonly freeBlocks: readonly number[];
}

export function usageOf(sizes: Omit<PoolUsage, 'usedBytes'>): PoolUsage {
  return {
    ...sizes,
    usedBytes: sizes.freeBlocks.reduce((left, n) => left - n, sizes.currentBytes),
  };
}

/** Bugchecks unless a block could have come from this stretch. */
export function checkDeallocation(from: Extent, address: number, sizeBytes: number): void {
  const isInside = address >= from.address && address + sizeBytes <= from.address + from.sizeBytes;
  if (sizeBytes === 0 || address % GRANULE_BYTES !== 0 || !isInside)
    throw new Bugcheck('BADDALRQSZ', hex(address));
}

export abstract class Allocator {
  /** What to wait for when it is exhausted, if another process could give some back. */
  protected readonly resource?: number;

  constructor(
    protected readonly memory: Memory & { clear(address: number, length: number): void },
  ) {}

  /** Space of any size, with no header and not cleared, or undefined if there is none. */
  abstract allocateBytes(sizeBytes: number): number | undefined;
  abstract deallocateBytes(address: number, sizeBytes: number): void;

  /** A block of zeros with its size and type filled in, or undefined if there is no room. */
  tryAllocate<V>(layout: Layout<V>, type: number, extraBytes = 0): V | undefined {
    const { memory } = this;
    const sizeBytes = layout.lengthBytes + extraBytes;
    if (sizeBytes > 0xffff) throw new Bugcheck('BADDALRQSZ', `${sizeBytes} bytes`);
    const address = this.allocateBytes(sizeBytes);
    if (address === undefined) return undefined;
    memory.clear(address, sizeBytes);
    memory.writeWord(address + SIZE, sizeBytes);
    memory.writeByte(address + TYPE, type);
    return layout.at(memory, address);
  }

  /** What a service throws when it finds no room. */
  exhaustion(): VmsError {
    return this.resource ? new Shortage(this.resource, SS.INSFMEM) : new VmsError(SS.INSFMEM);
  }

  /** For a system service: exhaustion ends it with SS$_INSFMEM, or makes it wait. */
  allocate<V>(layout: Layout<V>, type: number, extraBytes = 0): V {
    const block = this.tryAllocate(layout, type, extraBytes);
    if (block === undefined) throw this.exhaustion();
    return block;
  }

  deallocate({ address }: Pick<Located, 'address'>): void {
    this.deallocateBytes(address, this.memory.readWord(address + SIZE));
  }
}
