// Memory management: virtual reads and writes on behalf of an access mode. An access that cannot
// be made throws its Fault, and a write checks every page before it stores a byte.

import {
  MemoryFaultReason,
  PAGE_BYTES,
  PAGE_OFFSET_MASK,
  PAGE_SHIFT,
  Pte,
  Scb,
} from '../architecture/constants';
import { Fault, nonexistentMemory } from '../architecture/fault';
import { signExtend } from '../architecture/numbers';
import { NoEntry, PageTables, physicalAddress } from './page-tables';
import type { PhysicalMemory } from './physical-memory';
import { READ_RIGHTS, readRight, rightsOf, WRITE_RIGHTS, writeRight } from './rights';
import { MISS, TranslationBuffer, UNWATCHED } from './translation-buffer';

const PHYSICAL_ADDRESS_MASK = 0x3fffffff;

/** The bytes from an address to the end of its page. */
export function restOfPage(va: number): number {
  return PAGE_BYTES - (va & PAGE_OFFSET_MASK);
}

export class Mmu {
  readonly buffer: TranslationBuffer;
  readonly tables: PageTables;
  /** MAPEN. While it is off, addresses are physical and every access is allowed. */
  enabled = false;
  private readonly view: DataView;

  constructor(private readonly memory: PhysicalMemory) {
    this.buffer = new TranslationBuffer(memory);
    this.tables = new PageTables(memory);
    this.view = memory.view;
  }

  readByte(va: number, mode: number): number {
    return this.load(va | 0, 1, mode) & 0xff;
  }

  readWord(va: number, mode: number): number {
    return this.load(va | 0, 2, mode) & 0xffff;
  }

  readLong(va: number, mode: number): number {
    return this.load(va | 0, 4, mode) >>> 0;
  }

  writeByte(va: number, value: number, mode: number): void {
    this.store(va | 0, 1, value | 0, mode);
  }

  writeWord(va: number, value: number, mode: number): void {
    this.store(va | 0, 2, value | 0, mode);
  }

  writeLong(va: number, value: number, mode: number): void {
    this.store(va | 0, 4, value | 0, mode);
  }

  readBytes(va: number, length: number, mode: number): Uint8Array {
    // Checked first, so that a wild length faults before it is allocated.
    this.check(va | 0, length, readRight(mode));
    const bytes = new Uint8Array(length);
    const source = this.memory.bytes;
    for (let done = 0; done < length;) {
      let pa = this.translate((va + done) | 0, readRight(mode));
      const end = Math.min(length, done + restOfPage(pa));
      while (done < end) bytes[done++] = source[pa++];
    }
    return bytes;
  }

  writeBytes(va: number, bytes: Uint8Array, mode: number): void {
    this.check(va | 0, bytes.length, writeRight(mode));
    for (let done = 0; done < bytes.length; done += restOfPage(va + done)) {
      const pa = this.translate((va + done) | 0, writeRight(mode));
      const fits = done === 0 && bytes.length <= restOfPage(pa);
      this.memory.writeBytes(pa, fits ? bytes : bytes.subarray(done, done + restOfPage(pa)));
    }
  }

  /**
   * Whether protection and length allow an access to every page of a range. As with PROBER, a page
   * need not be valid, but a page of page table that is not valid is a fault.
   */
  probe(va: number, length: number, mode: number, write: boolean): boolean {
    const right = write ? writeRight(mode) : readRight(mode);
    for (let done = 0; done < length >>> 0; done += restOfPage(va + done)) {
      if (!this.allows((va + done) | 0, right)) return false;
    }
    return true;
  }

  /** Reads 1, 2 or 4 bytes, sign-extended. */
  load(va: number, size: number, mode: number): number {
    const pa = this.buffer.lookup(va, size, readRight(mode));
    if (pa === MISS) return this.loadByBytes(va, size, mode);
    if (size === 4) return this.view.getInt32(pa, true);
    return size === 1 ? this.view.getInt8(pa) : this.view.getInt16(pa, true);
  }

  /** Writes 1, 2 or 4 bytes. */
  store(va: number, size: number, value: number, mode: number): void {
    const pa = this.buffer.lookup(va, size, writeRight(mode) | UNWATCHED);
    if (pa === MISS) this.storeByBytes(va, size, value, mode);
    else if (size === 4) this.view.setInt32(pa, value, true);
    else if (size === 1) this.view.setInt8(pa, value);
    else this.view.setInt16(pa, value, true);
  }

  /** Throws the fault, if any, that an access to a range would. */
  check(va: number, length: number, right: number): void {
    for (let done = 0; done < length; done += restOfPage(va + done)) {
      this.translate((va + done) | 0, right);
    }
  }

  /** The physical address of a byte that is about to be accessed with `right`. */
  translate(va: number, right: number): number {
    const pa = this.tryTranslate(va, right);
    if (pa === MISS) throw this.faultFor(va, right);
    return pa;
  }

  /** Like `translate`, but answers MISS where that would fault. */
  tryTranslate(va: number, right: number): number {
    const pa = this.buffer.lookup(va, 1, right);
    return pa === MISS ? this.refill(va, right) : pa;
  }

  private loadByBytes(va: number, size: number, mode: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) {
      value |= this.memory.bytes[this.translate((va + i) | 0, readRight(mode))] << (8 * i);
    }
    return signExtend(value, size);
  }

  private storeByBytes(va: number, size: number, value: number, mode: number): void {
    const inFirstPage = restOfPage(va);
    const first = this.translate(va, writeRight(mode));
    const second =
      size > inFirstPage ? this.translate((va + inFirstPage) | 0, writeRight(mode)) : 0;
    for (let i = 0; i < size; i++) {
      this.memory.writeByte(
        i < inFirstPage ? first + i : second + i - inFirstPage,
        value >> (8 * i),
      );
    }
  }

  private refill(va: number, right: number): number {
    if (!this.enabled)
      return this.enter(va, va & PHYSICAL_ADDRESS_MASK, READ_RIGHTS | WRITE_RIGHTS);
    const entry = this.tables.locate(va);
    if (entry < 0 || entry >= this.memory.size) return MISS;
    let pte = this.view.getInt32(entry, true);
    if ((pte & Pte.VALID) === 0 || (rightsOf(pte) & right) === 0) return MISS;
    if ((right & WRITE_RIGHTS) !== 0 && (pte & Pte.MODIFIED) === 0) {
      pte |= Pte.MODIFIED;
      this.memory.writeLong(entry, pte);
    }
    // An unmodified page is entered read-only, so that its first write comes back here.
    const rights = (pte & Pte.MODIFIED) === 0 ? rightsOf(pte) & READ_RIGHTS : rightsOf(pte);
    return this.enter(va, physicalAddress(pte, va), rights);
  }

  private enter(va: number, pa: number, rights: number): number {
    if (pa >= this.memory.size) return MISS;
    const watched = this.memory.watchedFrames[pa >> PAGE_SHIFT] !== 0;
    this.buffer.insert(va, pa, watched ? rights : rights | UNWATCHED);
    return pa;
  }

  private allows(va: number, right: number): boolean {
    if (!this.enabled || this.buffer.lookup(va, 1, right) !== MISS) return true;
    const entry = this.tables.locate(va);
    if (entry === NoEntry.tableNotValid) throw this.faultFor(va, right);
    return entry >= 0 && (rightsOf(this.memory.readLong(entry)) & right) !== 0;
  }

  /** Explains why `refill` failed. Protection is checked before validity. */
  private faultFor(va: number, right: number): Fault {
    if (!this.enabled) return nonexistentMemory(va & PHYSICAL_ADDRESS_MASK);
    const intent = (right & WRITE_RIGHTS) === 0 ? 0 : MemoryFaultReason.write;
    const entry = this.tables.locate(va);
    if (entry < 0) {
      const vector =
        entry === NoEntry.tableNotValid ? Scb.translationNotValid : Scb.accessViolation;
      return new Fault(vector, [intent | -entry, va]);
    }
    const pte = this.memory.readLong(entry);
    if ((rightsOf(pte) & right) === 0) return new Fault(Scb.accessViolation, [intent, va]);
    if ((pte & Pte.VALID) === 0) return new Fault(Scb.translationNotValid, [intent, va]);
    return nonexistentMemory(physicalAddress(pte, va));
  }
}
