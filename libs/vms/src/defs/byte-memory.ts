// Plain bytes as a Memory, so that a block's accessors can read and write part of a file.
import type { Memory } from './memory';

export class ByteMemory implements Memory {
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  readByte(address: number): number {
    return this.view.getUint8(address);
  }

  readWord(address: number): number {
    return this.view.getUint16(address, true);
  }

  readLong(address: number): number {
    return this.view.getUint32(address, true);
  }

  readBytes(address: number, length: number): Uint8Array {
    return this.bytes.slice(address, address + length);
  }

  writeByte(address: number, value: number): void {
    this.view.setUint8(address, value);
  }

  writeWord(address: number, value: number): void {
    this.view.setUint16(address, value, true);
  }

  writeLong(address: number, value: number): void {
    this.view.setUint32(address, value, true);
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    this.bytes.set(bytes, address);
  }
}
