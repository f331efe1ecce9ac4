// The page file and the swap file: each a stretch of the paging disk, with a bitmap in memory of the
// blocks that are in use. Blocks count from 1. Guarded by IPL$_SYNCH.
import { type Block, Bugcheck, defineCells, type Field, long, RSN, type View } from '../../defs';
import type { Executive } from '../executive';

type FileCells = Block<Record<'bitmap' | 'blockCount' | 'usedCount' | 'searchFrom', Field<number>>>;

function fileCells(prefix: string): FileCells {
  return defineCells({
    bitmap: [long, `${prefix}BITMAP`],
    blockCount: [long, `${prefix}SIZE`],
    usedCount: [long, `${prefix}USED`],
    /** No block below this one is free. */
    searchFrom: [long, `${prefix}START`],
  });
}

export const PAGE_FILE_CELLS = fileCells('MMG$GL_PAGFIL');
export const SWAP_FILE_CELLS = fileCells('MMG$GL_SWPFIL');
export const RESERVATION_CELLS = defineCells({ reservedCount: [long, 'MMG$GL_PAGFILRSV'] });

export interface FilePlacement {
  readonly bitmap: number;
  readonly blockCount: number;
  /** Where it starts on the disk. */
  readonly firstBlock: number;
}

export const bitmapBytes = (blockCount: number): number => (blockCount >>> 3) + 1;

export class BackingFile {
  private readonly cells: View<FileCells>;

  constructor(
    protected readonly exec: Executive,
    cells: FileCells,
    private readonly placement: FilePlacement,
  ) {
    const { bitmap, blockCount } = placement;
    this.cells = Object.assign(exec.cells(cells), { bitmap, blockCount, searchFrom: 1 });
  }

  get blockCount(): number {
    return this.placement.blockCount;
  }

  get usedCount(): number {
    return this.cells.usedCount;
  }

  /** The first of so many adjacent blocks, if there is such a run. */
  allocate(count: number): number | undefined {
    const { cells, blockCount } = this;
    let first = cells.searchFrom;
    while (first <= blockCount && this.isUsed(first)) first++;
    cells.searchFrom = first;
    for (let block = first; block <= blockCount; block++) {
      if (this.isUsed(block)) first = block + 1;
      else if (block + 1 - first === count) {
        for (let taken = first; taken <= block; taken++) this.flip(taken);
        cells.usedCount += count;
        return first;
      }
    }
    return undefined;
  }

  deallocate(first: number, count = 1): void {
    for (let block = first; block < first + count; block++) this.flip(this.checked(block));
    this.cells.usedCount -= count;
    this.cells.searchFrom = Math.min(this.cells.searchFrom, first);
  }

  contentsOf(block: number): Uint8Array {
    return this.exec.pagingDisk.contentsOf(this.placement.firstBlock + this.checked(block));
  }

  read(block: number, physicalAddress: number): void {
    const { firstBlock } = this.placement;
    this.exec.pagingDisk.readBlock(firstBlock + this.checked(block), physicalAddress);
  }

  write(block: number, physicalAddress: number): void {
    const { firstBlock } = this.placement;
    this.exec.pagingDisk.writeBlock(firstBlock + this.checked(block), physicalAddress);
  }

  private checked(block: number): number {
    if (block > this.blockCount || !this.isUsed(block))
      throw new Bugcheck('BADPAGFILD', `block ${block}`);
    return block;
  }

  private isUsed(block: number): boolean {
    const bits = this.exec.memory.readByte(this.placement.bitmap + (block >>> 3));
    return (bits & (1 << (block & 7))) !== 0;
  }

  private flip(block: number): void {
    const { memory } = this.exec;
    const address = this.placement.bitmap + (block >>> 3);
    memory.writeByte(address, memory.readByte(address) ^ (1 << (block & 7)));
  }
}

/**
 * A page that could ever need a block reserves one when it is created, out of the PAGEFILE blocks, so
 * the modified page writer never finds the file full. The file is longer than that by enough for the
 * fixed part of every process's P1 space and for paged pool.
 */
export class PageFile extends BackingFile {
  private readonly reservations: View<typeof RESERVATION_CELLS>;

  constructor(exec: Executive, placement: FilePlacement) {
    super(exec, PAGE_FILE_CELLS, placement);
    this.reservations = exec.cells(RESERVATION_CELLS);
  }

  get reservableCount(): number {
    return this.exec.parameters.PAGEFILE - this.reservations.reservedCount;
  }

  /** A negative count gives reservations back. */
  reserve(blockCount: number): void {
    this.reservations.reservedCount += blockCount;
    if (blockCount < 0) this.exec.scheduler.declareAvailable(RSN.PGFILE);
  }

  allocateBlock(): number {
    const block = this.allocate(1);
    if (block === undefined) throw new Bugcheck('BADPAGFILD', 'the page file is full');
    return block;
  }
}
