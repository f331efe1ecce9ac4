// The current process's address space, with the rights of one access mode. An access that the mode
// may not make throws the processor's fault, which ends a system service with SS$_ACCVIO.
//
// TypeScript cannot be stopped in the middle of an access, so a page fault met here is resolved on
// the spot, with no wait.
import { type Cpu, type Mmu, readRight, restOfPage, writeRight } from '@vaxcluster/vax';
import { bytesOf, type Memory, SS, textOf, VmsError } from '../../defs';
import { fitsInPage } from './system-space';

export interface Descriptor {
  readonly length: number;
  readonly address: number;
}

export class ProcessSpace implements Memory {
  private readonly mmu: Mmu;
  private readonly view: DataView;
  private readonly toRead: number;
  private readonly toWrite: number;

  /** `pageIn` makes a page valid, if it exists, without waiting. */
  constructor(
    { mmu, memory }: Cpu,
    private readonly mode: number,
    private readonly pageIn: (address: number) => void,
  ) {
    this.mmu = mmu;
    this.view = memory.view;
    this.toRead = readRight(mode);
    this.toWrite = writeRight(mode);
  }

  readByte(address: number): number {
    return this.view.getUint8(this.locate(address));
  }

  readWord(address: number): number {
    if (!fitsInPage(address, 2)) return this.readByte(address) | (this.readByte(address + 1) << 8);
    return this.view.getUint16(this.locate(address), true);
  }

  readLong(address: number): number {
    if (fitsInPage(address, 4)) return this.view.getUint32(this.locate(address), true);
    return (this.readWord(address) | (this.readWord(address + 2) << 16)) >>> 0;
  }

  readBytes(address: number, length: number): Uint8Array {
    if (length > 0 && fitsInPage(address, length))
      return this.mmu.readBytes(this.reach(address, this.toRead), length, this.mode);
    this.check(address, length, this.toRead);
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length; done += restOfPage(address + done)) {
      const count = Math.min(length - done, restOfPage(address + done));
      bytes.set(this.readBytes(address + done, count), done);
    }
    return bytes;
  }

  writeByte(address: number, value: number): void {
    this.mmu.writeByte(this.reach(address, this.toWrite), value, this.mode);
  }

  writeWord(address: number, value: number): void {
    if (!fitsInPage(address, 2)) return this.writeBytes(address, Uint8Array.of(value, value >> 8));
    this.mmu.writeWord(this.reach(address, this.toWrite), value, this.mode);
  }

  writeLong(address: number, value: number): void {
    if (fitsInPage(address, 4))
      return this.mmu.writeLong(this.reach(address, this.toWrite), value, this.mode);
    this.writeBytes(address, Uint8Array.of(value, value >> 8, value >> 16, value >> 24));
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    if (bytes.length > 0 && fitsInPage(address, bytes.length))
      return this.mmu.writeBytes(this.reach(address, this.toWrite), bytes, this.mode);
    this.check(address, bytes.length, this.toWrite);
    for (let done = 0; done < bytes.length; done += restOfPage(address + done)) {
      this.writeBytes(address + done, bytes.subarray(done, done + restOfPage(address + done)));
    }
  }

  clear(address: number, length: number): void {
    this.writeBytes(address, new Uint8Array(length));
  }

  canRead(address: number, length: number): boolean {
    return this.mmu.probe(address, length, this.mode, false);
  }

  canWrite(address: number, length: number): boolean {
    return this.mmu.probe(address, length, this.mode, true);
  }

  requireWritable(address: number, length: number): void {
    if (!this.canWrite(address, length)) throw new VmsError(SS.ACCVIO);
  }

  readDescriptor(descriptor: number): Descriptor {
    return { length: this.readWord(descriptor), address: this.readLong(descriptor + 4) };
  }

  readString(descriptor: number): string {
    const { length, address } = this.readDescriptor(descriptor);
    return textOf(this.readBytes(address, length));
  }

  /**
   * Stores as much text as the described buffer holds, and its length at `lengthAddress` unless that
   * is 0. Gives SS$_NORMAL or SS$_BUFFEROVF.
   */
  writeString(descriptor: number, lengthAddress: number, text: string): number {
    const { length, address } = this.readDescriptor(descriptor);
    const stored = text.slice(0, length);
    this.writeBytes(address, bytesOf(stored));
    if (lengthAddress !== 0) this.writeWord(lengthAddress, stored.length);
    return stored.length < text.length ? SS.BUFFEROVF : SS.NORMAL;
  }

  /** The physical address of a byte that is to be read. */
  private locate(address: number): number {
    const { mmu, toRead } = this;
    const physical = mmu.buffer.lookup(address | 0, 1, toRead);
    return physical >= 0 ? physical : mmu.translate(this.reach(address, toRead) | 0, toRead);
  }

  /** Pages an address in if the access is allowed. If it is not, the access itself will fault. */
  private reach(address: number, right: number): number {
    if (this.mmu.tryTranslate(address | 0, right) < 0 && this.allows(address, right))
      this.pageIn(address >>> 0);
    return address;
  }

  /** Faults before a long access starts, since its pages need not all fit in memory at once. */
  private check(address: number, length: number, right: number): void {
    for (let done = 0; done < length; done += restOfPage(address + done)) {
      if (!this.allows(address + done, right)) this.mmu.check((address + done) | 0, 1, right);
    }
  }

  private allows(address: number, right: number): boolean {
    return this.mmu.probe(address, 1, this.mode, right === this.toWrite);
  }
}
