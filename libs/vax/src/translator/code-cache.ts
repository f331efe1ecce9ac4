// The translated units, found by the virtual address of an entry. Several processes may have
// different code at one address, so a match also needs the unit's pages to be mapped now.

import type { Cpu } from '../processor/cpu';
import { CodeWatch } from './code-watch';
import { P1_BASE, type Unit } from './unit';

/** When the cache holds more VAX instructions than this, the oldest units are dropped. */
export const MAX_CACHED_INSTRUCTIONS = 20_000;

const BUCKETS = 4096;

export interface Entry {
  readonly pc: number;
  readonly context: number;
  readonly unit: Unit;
  readonly label: number;
  /** The next older entry in its bucket. */
  older: Entry | undefined;
}

export class CodeCache {
  private readonly watch: CodeWatch;
  instructionCount = 0;
  private readonly buckets = new Array<Entry | undefined>(BUCKETS).fill(undefined);
  /** In order of age, each with the buckets that its entries are in. */
  private readonly units = new Map<Unit, readonly number[]>();

  constructor(
    private readonly cpu: Cpu,
    onOverwritten: (unit: Unit) => void,
  ) {
    this.watch = new CodeWatch(cpu, (unit) => {
      this.remove(unit);
      onOverwritten(unit);
    });
  }

  /** The newest that fits. */
  find(pc: number, context: number): Entry | undefined {
    let entry = this.buckets[this.bucketOf(pc)];
    while (entry && !(entry.pc === pc && entry.context === context && entry.unit.isMapped)) {
      entry = entry.older;
    }
    return entry;
  }

  add(unit: Unit): void {
    for (const oldest of this.units.keys()) {
      if (this.instructionCount + unit.instructionCount <= MAX_CACHED_INSTRUCTIONS) break;
      this.remove(oldest);
    }
    const { context } = unit.surroundings;
    for (const [pc, label] of unit.labels) {
      const bucket = this.bucketOf(pc);
      this.buckets[bucket] = { pc, context, unit, label, older: this.buckets[bucket] };
    }
    this.units.set(
      unit,
      [...unit.labels.keys()].map((pc) => this.bucketOf(pc)),
    );
    this.instructionCount += unit.instructionCount;
    this.watch.add(unit);
  }

  remove(unit: Unit): void {
    for (const bucket of this.units.get(unit) ?? []) {
      let newer: Entry | undefined;
      for (let entry = this.buckets[bucket]; entry; entry = entry.older) {
        if (entry.unit !== unit) newer = entry;
        else if (newer) newer.older = entry.older;
        else this.buckets[bucket] = entry.older;
      }
    }
    this.units.delete(unit);
    this.instructionCount -= unit.instructionCount;
    this.watch.remove(unit);
  }

  /** Programs all start at the same P0 address, so each process's page table spreads them out. */
  private bucketOf(pc: number): number {
    const spread =
      pc >>> 0 < P1_BASE ? Math.imul(this.cpu.mmu.tables.p0Base, 0x9e3779b1) >>> 20 : 0;
    return (pc + spread) & (BUCKETS - 1);
  }
}
