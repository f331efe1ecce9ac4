// Finds the page table entry of a virtual address. The system page table is in physical memory;
// the two process page tables are in system space, so reaching one takes a second translation.

import { MemoryFaultReason, PAGE_OFFSET_MASK, PAGE_SHIFT, Pte } from '../architecture/constants';
import type { PhysicalMemory } from './physical-memory';

const REGION_PAGE_MASK = 0x1fffff;
const Region = { p0: 0, p1: 1, system: 2 } as const;

/** Why there is no entry to be had: the fault's reason bits, negated. */
export const NoEntry = {
  beyondLength: -MemoryFaultReason.length,
  tableBeyondLength: -(MemoryFaultReason.length | MemoryFaultReason.pageTable),
  tableNotValid: -MemoryFaultReason.pageTable,
} as const;

export function physicalAddress(pte: number, va: number): number {
  return ((pte & Pte.PFN_MASK) << PAGE_SHIFT) | (va & PAGE_OFFSET_MASK);
}

export class PageTables {
  p0Base = 0;
  p0Length = 0;
  p1Base = 0;
  /** P1 grows downwards, so this counts the pages that do not exist. */
  p1Length = 0;
  systemBase = 0;
  systemLength = 0;

  constructor(private readonly memory: PhysicalMemory) {}

  /** The physical address of the entry that maps `va`, or a (negative) NoEntry. */
  locate(va: number): number {
    const page = (va >>> PAGE_SHIFT) & REGION_PAGE_MASK;
    switch (va >>> 30) {
      case Region.p0:
        return page < this.p0Length ? this.inSystem(this.p0Base + 4 * page) : NoEntry.beyondLength;
      case Region.p1:
        return page >= this.p1Length ? this.inSystem(this.p1Base + 4 * page) : NoEntry.beyondLength;
      case Region.system:
        return page < this.systemLength ? this.systemBase + 4 * page : NoEntry.beyondLength;
      default:
        return NoEntry.beyondLength;
    }
  }

  /** The protection of a page of page table is not checked, only that it is there. */
  private inSystem(entryVa: number): number {
    const page = (entryVa ^ (Region.system << 30)) >>> PAGE_SHIFT;
    if (page >= this.systemLength) return NoEntry.tableBeyondLength;
    const entry = this.systemBase + 4 * page;
    // Memory that is not there is a machine check for whoever tries to read the entry.
    if (entry >= this.memory.size) return entry;
    const pte = this.memory.view.getInt32(entry, true);
    return (pte & Pte.VALID) === 0 ? NoEntry.tableNotValid : physicalAddress(pte, entryVa);
  }
}
