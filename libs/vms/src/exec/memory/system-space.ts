// System space, read through the system page table. It needs nothing but physical memory and the
// table's place, so it serves a dump as well as a live node.
import { PAGE_BYTES, type PhysicalMemory, Pte } from '@vaxcluster/vax';
import { Bugcheck, hex, type Memory } from '../../defs';
import { isValidPte } from './pte';

export const S0_BASE = 0x80000000;
const OFFSET_MASK = PAGE_BYTES - 1;
const PAGE_SHIFT = 9;
/** Up to this many, a loop copies faster than the host does. */
const SHORT_BYTES = 64;
const NO_SHORTCUT = -1;
const { PFN_MASK } = Pte;

export const pagesFor = (sizeBytes: number): number => Math.ceil(sizeBytes / PAGE_BYTES);

export const pageOf = (address: number): number => address - (address & OFFSET_MASK);

export interface Extent {
  readonly address: number;
  readonly sizeBytes: number;
}

export class SystemSpace implements Memory {
  /** A live node's pager, which makes a page of paged pool valid. A dump has none. */
  pageIn?: (address: number) => void = undefined;
  private readonly view: DataView;
  private readonly watchedFrames: Uint8Array;
  /** Those that lie within memory, which in a damaged dump may not be all. */
  private readonly tableEntries: number;

  constructor(
    private readonly physical: PhysicalMemory,
    private readonly tableAddress: number,
    private readonly tableLength: number,
  ) {
    this.view = physical.view;
    this.watchedFrames = physical.watchedFrames;
    this.tableEntries = Math.min(tableLength, (physical.size - tableAddress) >> 2);
  }

  readPte(address: number): number {
    const page = (address ^ S0_BASE) >>> PAGE_SHIFT;
    return page < this.tableLength ? this.physical.readLong(this.tableAddress + 4 * page) : 0;
  }

  writePte(address: number, pte: number): void {
    this.physical.writeLong(this.tableAddress + 4 * ((address ^ S0_BASE) >>> PAGE_SHIFT), pte);
  }

  physicalAddress(address: number): number {
    let pte = this.readPte(address);
    if (!isValidPte(pte)) pte = this.fault(address, pte);
    return ((pte & PFN_MASK) << PAGE_SHIFT) | (address & OFFSET_MASK);
  }

  readByte(address: number): number {
    const at = this.shortcut(address, 1);
    if (at !== NO_SHORTCUT) return this.view.getUint8(at);
    return this.physical.readByte(this.physicalAddress(address));
  }

  readWord(address: number): number {
    const at = this.shortcut(address, 2);
    return at === NO_SHORTCUT ? this.readSlowly(address, 2) : this.view.getUint16(at, true);
  }

  readLong(address: number): number {
    const at = this.shortcut(address, 4);
    return at === NO_SHORTCUT ? this.readSlowly(address, 4) : this.view.getUint32(at, true);
  }

  writeByte(address: number, value: number): void {
    const at = this.shortcut(address, 1);
    if (at === NO_SHORTCUT) this.physical.writeByte(this.physicalAddress(address), value);
    else this.view.setUint8(at, value);
  }

  writeWord(address: number, value: number): void {
    const at = this.shortcut(address, 2);
    if (at === NO_SHORTCUT) this.writeSlowly(address, 2, value);
    else this.view.setUint16(at, value, true);
  }

  writeLong(address: number, value: number): void {
    const at = this.shortcut(address, 4);
    if (at === NO_SHORTCUT) this.writeSlowly(address, 4, value);
    else this.view.setUint32(at, value, true);
  }

  readBytes(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    const source = this.physical.bytes;
    this.eachPiece(address, length, (physical, done, count) => {
      if (count > SHORT_BYTES) return bytes.set(source.subarray(physical, physical + count), done);
      for (let index = 0; index < count; index++) bytes[done + index] = source[physical + index];
    });
    return bytes;
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    this.eachPiece(address, bytes.length, (physical, done, count) =>
      this.physical.writeBytes(
        physical,
        count === bytes.length ? bytes : bytes.subarray(done, done + count),
      ),
    );
  }

  clear(address: number, length: number): void {
    const at = length % 8 === 0 && length > 0 ? this.shortcut(address, length) : NO_SHORTCUT;
    if (at === NO_SHORTCUT)
      this.eachPiece(address, length, (start, _, count) => this.physical.fill(start, count, 0));
    else for (let done = 0; done < length; done += 8) this.view.setFloat64(at + done, 0);
  }

  /** The address is that of a whole longword. */
  fillLongs(address: number, count: number, value: number): void {
    this.eachPiece(address, 4 * count, (physical, _, length) => {
      for (let offset = 0; offset < length; offset += 4)
        this.physical.writeLong(physical + offset, value);
    });
  }

  /**
   * The physical address of bytes that can simply be read or written: they are in one valid page,
   * whose frame exists and holds no translated code. Nearly all the executive's time goes through here.
   */
  private shortcut(address: number, length: number): number {
    const page = (address ^ S0_BASE) >>> PAGE_SHIFT;
    const offset = address & OFFSET_MASK;
    if (page >= this.tableEntries || offset > PAGE_BYTES - length) return NO_SHORTCUT;
    const pte = this.view.getInt32(this.tableAddress + 4 * page, true);
    const frame = pte & PFN_MASK;
    const isValid = pte < 0;
    return isValid && this.watchedFrames[frame] === 0
      ? (frame << PAGE_SHIFT) | offset
      : NO_SHORTCUT;
  }

  private readSlowly(address: number, length: number): number {
    let value = 0;
    for (let index = 0; index < length; index++)
      value |= this.readByte(address + index) << (8 * index);
    return value >>> 0;
  }

  private writeSlowly(address: number, length: number, value: number): void {
    for (let index = 0; index < length; index++)
      this.writeByte(address + index, value >>> (8 * index));
  }

  private fault(address: number, invalidPte: number): number {
    if (invalidPte !== 0) this.pageIn?.(address >>> 0);
    const pte = this.readPte(address);
    if (!isValidPte(pte))
      throw new Bugcheck('INVEXCEPTN', `bad system address ${hex(address >>> 0)}`);
    return pte;
  }

  /** Visits a range a page at a time, since adjacent pages need not be adjacent in memory. */
  private eachPiece(
    address: number,
    length: number,
    visit: (physicalAddress: number, done: number, count: number) => void,
  ): void {
    for (let done = 0; done < length;) {
      const count = Math.min(length - done, PAGE_BYTES - ((address + done) & OFFSET_MASK));
      visit(this.physicalAddress(address + done), done, count);
      done += count;
    }
  }
}

export function fitsInPage(address: number, length: number): boolean {
  return (address & OFFSET_MASK) <= PAGE_BYTES - length;
}
