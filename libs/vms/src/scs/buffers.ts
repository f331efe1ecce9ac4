// Buffers from pool for the data of sequenced packets.
import { DYN, POOL_HEADER, SCS_BUFFER, type ScsBuffer } from '../defs';
import { type Executive, removeFirst } from '../exec';

const HEADER_BYTES = SCS_BUFFER.lengthBytes;

/** Undefined if pool is exhausted. Only the header is cleared. */
export function allocateBuffer(exec: Executive, kind: number, room: number): ScsBuffer | undefined {
  const { memory } = exec;
  const address = exec.pool.allocateBytes(HEADER_BYTES + room);
  if (address === undefined) return undefined;
  memory.clear(address, HEADER_BYTES);
  memory.writeWord(address + POOL_HEADER.size[0], HEADER_BYTES + room);
  memory.writeByte(address + POOL_HEADER.type[0], DYN.CI);
  const buffer = SCS_BUFFER.at(memory, address);
  buffer.kind = kind;
  buffer.room = room;
  return buffer;
}

export function append(buffer: ScsBuffer, data: Uint8Array): void {
  const { length } = buffer;
  buffer.memory.writeBytes(buffer.address + HEADER_BYTES + length, data);
  buffer.length = length + data.length;
}

export function appendByte(buffer: ScsBuffer, value: number): void {
  buffer.memory.writeByte(buffer.address + HEADER_BYTES + buffer.length++, value);
}

export function appendWord(buffer: ScsBuffer, value: number): void {
  appendByte(buffer, value);
  appendByte(buffer, value >> 8);
}

export function dataOf(buffer: ScsBuffer): Uint8Array {
  return buffer.memory.readBytes(buffer.address + HEADER_BYTES, buffer.length);
}

export function freeBuffers({ memory, pool }: Executive, queue: number): void {
  for (let address = removeFirst(memory, queue); address; address = removeFirst(memory, queue)) {
    pool.deallocate({ address });
  }
}
