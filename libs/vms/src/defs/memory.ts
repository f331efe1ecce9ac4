/**
 * A virtual address space: a live node's, a process's, or a dump's. Reads are unsigned; an
 * address may be signed or not.
 */
export interface Memory {
  readByte(address: number): number;
  readWord(address: number): number;
  readLong(address: number): number;
  readBytes(address: number, length: number): Uint8Array;
  writeByte(address: number, value: number): void;
  writeWord(address: number, value: number): void;
  writeLong(address: number, value: number): void;
  writeBytes(address: number, bytes: Uint8Array): void;
}

export function readQuad(memory: Memory, address: number): bigint {
  return (BigInt(memory.readLong(address + 4)) << 32n) | BigInt(memory.readLong(address));
}

export function writeQuad(memory: Memory, address: number, value: bigint): void {
  memory.writeLong(address, Number(BigInt.asUintN(32, value)));
  memory.writeLong(address + 4, Number(BigInt.asUintN(32, value >> 32n)));
}
