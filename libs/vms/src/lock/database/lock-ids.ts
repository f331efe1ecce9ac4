// The lock ID table, which leads from an ID to its LKB.
//
// An ID is an index into the table, below a count of that slot's uses, so that an old ID never finds
// the slot's next lock. A slot in use holds an LKB's address, which has bit 31 set. A free slot holds
// its next count above the index of the next free slot. Slot 0 is never used.
import { LKB, type Lkb, SS, VmsError } from '../../defs';
import { type Executive, S0_BASE } from '../../exec';
import type { LockCells } from './cells';

const SLOT_BYTES = 4;
const MAX_USE_COUNT = 0x7fff;

export const indexOfId = (id: number): number => id & 0xffff;
const tableBytes = (highestIndex: number): number => SLOT_BYTES * (highestIndex + 1);

export class LockIdTable {
  constructor(
    private readonly exec: Executive,
    private readonly cells: LockCells,
  ) {
    const size = Math.min(exec.parameters.LOCKIDTBL, exec.parameters.LOCKIDTBL_MAX);
    cells.idTable = exec.pool.allocateTable(tableBytes(size));
    this.addFreeSlots(size);
  }

  find(id: number): Lkb | undefined {
    const lkb = this.atIndex(indexOfId(id));
    return lkb?.id === id ? lkb : undefined;
  }

  /** The lock with the lowest index above this one. */
  after(index: number): Lkb | undefined {
    for (let next = index + 1; next <= this.cells.highestIndex; next++) {
      const lkb = this.atIndex(next);
      if (lkb) return lkb;
    }
    return undefined;
  }

  all(): Lkb[] {
    const locks: Lkb[] = [];
    for (let lkb = this.after(0); lkb; lkb = this.after(indexOfId(lkb.id))) locks.push(lkb);
    return locks;
  }

  /** Makes sure of a free slot for {@link assign}, or throws SS$_NOLOCKID or SS$_INSFMEM. */
  reserve(): void {
    const { cells } = this;
    if (cells.firstFreeIndex !== 0) return;
    const { memory, pool, parameters } = this.exec;
    const size = Math.min(2 * cells.highestIndex, parameters.LOCKIDTBL_MAX);
    if (size <= cells.highestIndex) throw new VmsError(SS.NOLOCKID);
    const table = pool.allocateBytes(tableBytes(size));
    if (table === undefined) throw new VmsError(SS.INSFMEM);

    memory.writeBytes(table, memory.readBytes(cells.idTable, tableBytes(cells.highestIndex)));
    pool.deallocateBytes(cells.idTable, tableBytes(cells.highestIndex));
    cells.idTable = table;
    this.addFreeSlots(size);
  }

  assign(lkb: Lkb): void {
    const index = this.cells.firstFreeIndex;
    const slot = this.slot(index);
    const free = this.exec.memory.readLong(slot);
    this.cells.firstFreeIndex = indexOfId(free);
    this.exec.memory.writeLong(slot, lkb.address);
    lkb.id = free - indexOfId(free) + index;
  }

  release({ id }: Lkb): void {
    this.free(indexOfId(id), ((id >>> 16) % MAX_USE_COUNT) + 1);
  }

  private addFreeSlots(highestIndex: number): void {
    const added = this.cells.highestIndex + 1;
    for (let index = highestIndex; index >= added; index--) this.free(index, 1);
    this.cells.highestIndex = highestIndex;
  }

  private free(index: number, useCount: number): void {
    this.exec.memory.writeLong(this.slot(index), (useCount << 16) | this.cells.firstFreeIndex);
    this.cells.firstFreeIndex = index;
  }

  private atIndex(index: number): Lkb | undefined {
    const { memory } = this.exec;
    const entry = index > this.cells.highestIndex ? 0 : memory.readLong(this.slot(index));
    return entry >= S0_BASE ? LKB.at(memory, entry) : undefined;
  }

  private slot(index: number): number {
    return this.cells.idTable + SLOT_BYTES * index;
  }
}
