// System space, read through the system page table. It needs nothing but physical memory and the
// table's place, so it serves a dump as well as a live node.
import { PAGE_BYTES, type PhysicalMemory, Pte } from '@vaxcluster/vax';
import { Bugcheck, hex, type Memory } from '../../defs';
import { isValidPte } from './pte';

export const S0_BASE = 0x80000000;
const OFFSET_MASK = PAGE_BYTES - 1;
const PAGE_SHIFT = 9;

export const pagesFor = (sizeBytes: number): number => Math.ceil(sizeBytes / PAGE_BYTES);

export const pageOf = (address: number): number => address - (address & OFFSET_MASK);

export interface Extent {
  readonly address: number;
  readonly sizeBytes: number;
}

export class SystemSpace implements Memory {
  /** A live node's pager, which makes a page of paged pool valid. A dump has none. */
  pageIn?: (address: number) => void = undefined;

  constructor(
    private readonly physical: PhysicalMemory,
    private readonly tableAddress: number,
    private readonly tableLength: number,
  ) {}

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
    return ((pte & Pte.PFN_MASK) << PAGE_SHIFT) | (address & OFFSET_MASK);
  }

  readByte(address: number): number {
    return this.physical.readByte(this.physicalAddress(address));
  }

  readWord(address: number): number {
    if (fitsInPage(address, 2)) return this.physical.readWord(this.physicalAddress(address));
    return this.readByte(address) | (this.readByte(address + 1) << 8);
  }

  readLong(address: number): number {
    if (fitsInPage(address, 4)) return this.physical.readLong(this.physicalAddress(address));
    return (this.readWord(address) | (this.readWord(address + 2) << 16)) >>> 0;
  }

  writeByte(address: number, value: number): void {
    this.physical.writeByte(this.physicalAddress(address), value);
  }

  writeWord(address: number, value: number): void {
    if (fitsInPage(address, 2))
      return this.physical.writeWord(this.physicalAddress(address), value);
    this.writeByte(address, value);
    this.writeByte(address + 1, value >>> 8);
  }

  writeLong(address: number, value: number): void {
    if (fitsInPage(address, 4))
      return this.physical.writeLong(this.physicalAddress(address), value);
    this.writeWord(address, value);
    this.writeWord(address + 2, value >>> 16);
  }

  readBytes(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    const source = this.physical.bytes;
    this.eachPiece(address, length, (physical, done, count) => {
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
    this.eachPiece(address, length, (physical, _, count) => this.physical.fill(physical, count, 0));
  }

  /** The address is that of a whole longword. */
  fillLongs(address: number, count: number, value: number): void {
    this.eachPiece(address, 4 * count, (physical, _, length) => {
      for (let offset = 0; offset < length; offset += 4)
        this.physical.writeLong(physical + offset, value);
    });
  }

  private fault(address: number, invalidPte: number): number {
    if (invalidPte !== 0) this.pageIn?.(address >>> 0);
    const pte = this.readPte(address);
    if (!isValidPte(pte)) throw new Bugcheck('INVEXCEPTN', `bad system address ${hex(address)}`);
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
