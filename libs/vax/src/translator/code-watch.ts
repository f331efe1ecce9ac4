// Knows which bytes of physical memory have been translated, and reports the units that a write
// makes stale. It works byte by byte, so data beside code can change without costing a translation.

import { PAGE_BYTES, PAGE_OFFSET_MASK, PAGE_SHIFT } from '../architecture/constants';
import type { Cpu } from '../processor/cpu';
import type { Unit } from './unit';

interface Frame {
  /** For each byte, how many times it is in use. */
  readonly uses: Uint32Array;
  readonly units: Set<Unit>;
}

export class CodeWatch {
  private readonly frames = new Map<number, Frame>();

  constructor(
    private readonly cpu: Cpu,
    private readonly onStale: (unit: Unit) => void,
  ) {
    cpu.memory.onWatchedWrite = (pa, length) => this.written(pa, length);
  }

  add(unit: Unit): void {
    for (const pa of unit.sourceBytes) {
      const frame = this.frames.get(pa >> PAGE_SHIFT) ?? this.startWatching(pa >> PAGE_SHIFT);
      frame.uses[pa & PAGE_OFFSET_MASK]++;
      frame.units.add(unit);
    }
  }

  remove(unit: Unit): void {
    for (const pa of unit.sourceBytes) {
      const frame = this.frames.get(pa >> PAGE_SHIFT);
      if (!frame) continue;
      frame.uses[pa & PAGE_OFFSET_MASK]--;
      if (frame.units.delete(unit) && frame.units.size === 0) this.stopWatching(pa >> PAGE_SHIFT);
    }
  }

  /** The range lies in one frame. */
  holdsCode(pa: number, length: number): boolean {
    if (this.cpu.memory.watchedFrames[pa >> PAGE_SHIFT] === 0) return false;
    const uses = this.frames.get(pa >> PAGE_SHIFT)?.uses;
    const start = pa & PAGE_OFFSET_MASK;
    for (let i = start; uses && i < start + length; i++) if (uses[i] !== 0) return true;
    return false;
  }

  private written(pa: number, length: number): void {
    const inFirstFrame = Math.min(length, PAGE_BYTES - (pa & PAGE_OFFSET_MASK));
    if (inFirstFrame < length) this.written(pa + inFirstFrame, length - inFirstFrame);
    if (!this.holdsCode(pa, inFirstFrame)) return;
    for (const unit of this.frames.get(pa >> PAGE_SHIFT)?.units ?? []) {
      if (unit.sourceBytes.some((byte) => byte >= pa && byte < pa + length)) this.onStale(unit);
    }
  }

  private startWatching(number: number): Frame {
    const frame = { uses: new Uint32Array(PAGE_BYTES), units: new Set<Unit>() };
    this.frames.set(number, frame);
    this.setWatched(number, true);
    return frame;
  }

  private stopWatching(number: number): void {
    this.frames.delete(number);
    this.setWatched(number, false);
  }

  private setWatched(number: number, watched: boolean): void {
    this.cpu.memory.watchedFrames[number] = Number(watched);
    this.cpu.mmu.buffer.setWatched(number << PAGE_SHIFT, watched);
  }
}
