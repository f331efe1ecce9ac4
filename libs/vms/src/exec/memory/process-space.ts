// The current process's address space, with the rights of one access mode. An access that the mode
// may not make throws the processor's fault, which ends a system service with SS$_ACCVIO.
import type { Cpu } from '@vaxcluster/vax';
import { bytesOf, type Memory, SS, textOf, VmsError } from '../../defs';

export interface Descriptor {
  readonly length: number;
  readonly address: number;
}

export class ProcessSpace implements Memory {
  constructor(
    private readonly mmu: Cpu['mmu'],
    private readonly mode: number,
  ) {}

  readByte(address: number): number {
    return this.mmu.readByte(address, this.mode);
  }

  readWord(address: number): number {
    return this.mmu.readWord(address, this.mode);
  }

  readLong(address: number): number {
    return this.mmu.readLong(address, this.mode);
  }

  readBytes(address: number, length: number): Uint8Array {
    return this.mmu.readBytes(address, length, this.mode);
  }

  writeByte(address: number, value: number): void {
    this.mmu.writeByte(address, value, this.mode);
  }

  writeWord(address: number, value: number): void {
    this.mmu.writeWord(address, value, this.mode);
  }

  writeLong(address: number, value: number): void {
    this.mmu.writeLong(address, value, this.mode);
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    this.mmu.writeBytes(address, bytes, this.mode);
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
}
