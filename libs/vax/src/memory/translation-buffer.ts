// The translation buffer: a direct-mapped cache of valid page table entries.
//
// An entry is two longwords. The tag is the page's virtual address with the page's rights in its
// low nine bits, so that one comparison checks page, mode and kind of access; translated code
// makes the same comparison inline. The other longword is physical minus virtual address.

import { PAGE_OFFSET_MASK } from '../architecture/constants';
import { Layout } from './layout';
import type { PhysicalMemory } from './physical-memory';

/** A right of its own: the frame holds no translated code, so a write need tell nobody. */
export const UNWATCHED = 0x100;

export const MISS = -1;

const ENTRIES = 8192;
const REMEMBERED_PROCESS_ENTRIES = 512;

/** The slot is (va >>> low ^ va >>> high) & mask, which keeps P0, P1 and S0 apart. */
export const SLOT_HASH = { low: 8, high: 19, mask: 2 * ENTRIES - 2 } as const;

function slotOf(va: number): number {
  return ((va >>> SLOT_HASH.low) ^ (va >>> SLOT_HASH.high)) & SLOT_HASH.mask;
}

export class TranslationBuffer {
  private readonly entries: Int32Array;
  /** Changes whenever a mapping may have, for those who remember translations of their own. */
  epoch = 0;
  /** The slots given to process pages, so that a context switch need not search for them. */
  private readonly processSlots = new Uint16Array(REMEMBERED_PROCESS_ENTRIES);
  private processSlotCount = 0;

  constructor(memory: PhysicalMemory) {
    this.entries = memory.longwordsAt(Layout.translationBuffer, 2 * ENTRIES);
  }

  /**
   * The physical address of 1 to 512 bytes, or MISS. The slot comes from the first byte and the
   * tag from the last, so a range that crosses a page boundary misses.
   */
  lookup(va: number, length: number, rights: number): number {
    const slot = slotOf(va);
    const tag = this.entries[slot] | (PAGE_OFFSET_MASK ^ rights);
    return tag === ((va + length - 1) | PAGE_OFFSET_MASK)
      ? (va + this.entries[slot + 1]) | 0
      : MISS;
  }

  insert(va: number, pa: number, rights: number): void {
    const slot = slotOf(va);
    this.entries[slot] = (va & ~PAGE_OFFSET_MASK) | rights;
    this.entries[slot + 1] = pa - va;
    if (va >= 0 && this.processSlotCount < REMEMBERED_PROCESS_ENTRIES) {
      this.processSlots[this.processSlotCount++] = slot;
    }
  }

  invalidate(va: number): void {
    this.entries[slotOf(va)] = 0;
    this.epoch++;
  }

  invalidateAll(): void {
    this.entries.fill(0);
    this.processSlotCount = 0;
    this.epoch++;
  }

  /** Forgets P0 and P1 pages, whose addresses are the positive ones. */
  invalidateProcess(): void {
    const { entries, processSlots, processSlotCount } = this;
    if (processSlotCount < REMEMBERED_PROCESS_ENTRIES) {
      for (let i = 0; i < processSlotCount; i++) {
        if (entries[processSlots[i]] > 0) entries[processSlots[i]] = 0;
      }
    } else {
      for (let slot = 0; slot < entries.length; slot += 2) if (entries[slot] > 0) entries[slot] = 0;
    }
    this.processSlotCount = 0;
    this.epoch++;
  }

  /** Brings every mapping of a frame into line with whether the frame is watched. */
  setWatched(frameAddress: number, watched: boolean): void {
    const { entries } = this;
    for (let slot = 0; slot < entries.length; slot += 2) {
      const tag = entries[slot];
      if (tag !== 0 && (((tag & ~PAGE_OFFSET_MASK) + entries[slot + 1]) | 0) === frameAddress) {
        entries[slot] = watched ? tag & ~UNWATCHED : tag | UNWATCHED;
      }
    }
  }
}
