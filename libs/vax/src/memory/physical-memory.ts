// Main memory. Every write that does not come through the translation buffer's fast path passes
// through here, so that the processor can learn when code it has translated is overwritten.

import { PAGE_BYTES, PAGE_SHIFT } from '../architecture/constants';
import { nonexistentMemory } from '../architecture/fault';
import { allocateArena } from '../wasm/host';
import type { Arena } from '../wasm/host';
import { copyBytes, fillBytes } from './byte-runs';
import { Layout, SCRATCH_BYTES } from './layout';

/** Above this lies the 780's I/O space. */
const MAX_BYTES = 0x20000000;

export class PhysicalMemory {
  readonly size: number;
  /** For reading only: a write through this or `view` would leave stale translations behind. */
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** The block that holds this memory, and the parts of its one processor that Layout lists. */
  readonly arena: Arena;
  /** Non-zero for each page frame whose writes are reported to `onWatchedWrite`. */
  readonly watchedFrames: Uint8Array;
  /** Non-zero for each byte that has been translated. */
  readonly codeMarks: Uint8Array;
  /** Set by the translator. */
  onWatchedWrite?: (pa: number, length: number) => void;

  constructor(sizeBytes: number) {
    if (!(sizeBytes > 0 && sizeBytes <= MAX_BYTES && sizeBytes % PAGE_BYTES === 0)) {
      throw new RangeError(`memory must be whole 512-byte pages up to 512 MiB, not ${sizeBytes}`);
    }
    const end = Layout.ram + sizeBytes + SCRATCH_BYTES;
    const frames = sizeBytes / PAGE_BYTES;
    this.arena = allocateArena(end + sizeBytes + frames);
    this.size = sizeBytes | 0;
    this.bytes = new Uint8Array(this.arena.buffer, Layout.ram, sizeBytes);
    this.view = new DataView(this.arena.buffer, Layout.ram, sizeBytes + SCRATCH_BYTES);
    this.codeMarks = new Uint8Array(this.arena.buffer, end, sizeBytes);
    this.watchedFrames = new Uint8Array(this.arena.buffer, end + sizeBytes, frames);
  }

  /** Makes it as good as new, for another processor. The one it had must not be used again. */
  reset(): void {
    new Uint8Array(this.arena.buffer).fill(0);
    this.onWatchedWrite = undefined;
  }

  /** Some of the processor's part of the arena. */
  longwordsAt(offset: number, count: number): Int32Array {
    return new Int32Array(this.arena.buffer, offset, count);
  }

  readByte(pa: number): number {
    return this.bytes[this.existing(pa, 1)];
  }

  readWord(pa: number): number {
    return this.view.getUint16(this.existing(pa, 2), true);
  }

  readLong(pa: number): number {
    return this.view.getUint32(this.existing(pa, 4), true);
  }

  /** Returns a copy. */
  readBytes(pa: number, length: number): Uint8Array {
    return this.bytes.slice(this.existing(pa, length), pa + length);
  }

  writeByte(pa: number, value: number): void {
    this.bytes[this.changing(pa, 1)] = value;
  }

  writeWord(pa: number, value: number): void {
    this.view.setInt16(this.changing(pa, 2), value, true);
  }

  writeLong(pa: number, value: number): void {
    this.view.setInt32(this.changing(pa, 4), value, true);
  }

  writeBytes(pa: number, bytes: ArrayLike<number>): void {
    this.bytes.set(bytes, this.changingRange(pa, bytes.length));
  }

  fill(pa: number, length: number, byte: number): void {
    fillBytes(this, this.changingRange(pa, length), length, byte);
  }

  /** Announces writes to a range, and returns `bytes` for making them. */
  modify(pa: number, length: number): Uint8Array {
    this.changingRange(pa, length);
    return this.bytes;
  }

  /** Copies as if through a buffer, so the two ranges may overlap. */
  copy(to: number, from: number, length: number): void {
    this.existing(from, length);
    copyBytes(this, this.changingRange(to, length), from, length);
  }

  private existing(pa: number, length: number): number {
    if (pa < 0 || pa > this.size - length) throw nonexistentMemory(pa);
    return pa;
  }

  /** Checks and reports a write that touches at most two frames. */
  private changing(pa: number, length: number): number {
    const watched = this.watchedFrames;
    const first = this.existing(pa, length) >> PAGE_SHIFT;
    if ((watched[first] | watched[(pa + length - 1) >> PAGE_SHIFT]) !== 0) {
      this.onWatchedWrite?.(pa, length);
    }
    return pa;
  }

  private changingRange(pa: number, length: number): number {
    this.existing(pa, length);
    for (let done = 0; done < length; done += PAGE_BYTES) {
      this.changing(pa + done, Math.min(length - done, PAGE_BYTES));
    }
    return pa;
  }
}
