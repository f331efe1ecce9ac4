// Knows which bytes of physical memory have been translated, and reports the units that a write
// makes stale. It works byte by byte, so data beside code can change without costing a translation.

import { PAGE_BYTES, PAGE_SHIFT } from '../architecture/constants';
import type { Cpu } from '../processor/cpu';
import type { Unit } from './unit';

export class CodeWatch {
  private readonly unitsByFrame = new Map<number, Set<Unit>>();

  constructor(
    private readonly cpu: Cpu,
    private readonly onStale: (unit: Unit) => void,
  ) {
    cpu.memory.onWatchedWrite = (pa, length) => this.written(pa, length);
  }

  add(unit: Unit): void {
    for (const [frame, addresses] of unit.sourceBytes) {
      const units = this.unitsByFrame.get(frame) ?? new Set();
      if (units.size === 0) this.setWatched(frame, true);
      this.unitsByFrame.set(frame, units.add(unit));
      this.mark(addresses);
    }
  }

  remove(unit: Unit): void {
    for (const frame of unit.sourceBytes.keys()) {
      const units = this.unitsByFrame.get(frame) ?? new Set();
      units.delete(unit);
      this.cpu.memory.codeMarks.fill(0, frame * PAGE_BYTES, (frame + 1) * PAGE_BYTES);
      for (const other of units) this.mark(other.sourceBytes.get(frame) ?? []);
      if (units.size > 0) continue;
      this.unitsByFrame.delete(frame);
      this.setWatched(frame, false);
    }
  }

  private written(start: number, length: number): void {
    const { codeMarks } = this.cpu.memory;
    for (let pa = start; pa < start + length; pa++) {
      if (codeMarks[pa] === 0) continue;
      for (const unit of this.unitsByFrame.get(pa >> PAGE_SHIFT) ?? []) {
        if (unit.sourceBytes.get(pa >> PAGE_SHIFT)?.includes(pa)) this.onStale(unit);
      }
    }
  }

  private mark(addresses: readonly number[]): void {
    for (const pa of addresses) this.cpu.memory.codeMarks[pa] = 1;
  }

  private setWatched(frame: number, watched: boolean): void {
    this.cpu.memory.watchedFrames[frame] = Number(watched);
    this.cpu.mmu.buffer.setWatched(frame << PAGE_SHIFT, watched);
  }
}
