// A unit is a region of VAX code compiled to one WebAssembly function. It is good for as long as
// the bytes it was made from are unchanged, and may be used whenever they are at the same
// addresses.

import { PAGE_OFFSET_MASK, PAGE_SHIFT } from '../architecture/constants';
import type { Mmu } from '../memory/mmu';
import { readRight } from '../memory/rights';
import type { Surroundings } from './emitter';
import { jumpDestinations } from './fragment';
import { generate } from './generate';
import type { Exit } from './generate';
import type { Region } from './region';
import type { Runtime } from './runtime';

export const P1_BASE = 0x40000000;

/** Returns the number of the exit that it took. */
type Translated = (label: number, budget: number, status: number, cc: number) => number;

export class Unit {
  readonly run: Translated;
  readonly exits: readonly Exit[];
  readonly labels: ReadonlyMap<number, number>;
  readonly instructionCount: number;
  readonly landingCount: number;
  /** For each page frame, the physical addresses of the bytes that it was made from. */
  readonly sourceBytes = new Map<number, number[]>();
  /** Whether it has a jump or call through a pointer, whose destinations only running can find. */
  readonly jumpsIndirectly: boolean;
  /** The time lost by leaving it, in cycles, since the cycle count was `wasteFrom`. */
  waste = 0;
  wasteFrom = 0;
  /** The waste at which to think of translating it again. */
  wasteLimit = 0;
  private readonly pages: { va: number; pa: number }[] = [];
  /** Of the page table that maps it, if any of it is in P0. */
  private p0Base: number | undefined = undefined;
  private checkedAtEpoch = -1;
  private wasMapped = false;

  constructor(
    readonly roots: Set<number>,
    readonly surroundings: Surroundings,
    region: Region,
    private readonly mmu: Mmu,
    runtime: Runtime,
  ) {
    const { source, exits, labels } = generate(region);
    this.run = runtime.compile(source).translated as Translated;
    this.exits = exits;
    this.labels = labels;
    this.instructionCount = region.fragments.length;
    this.landingCount = region.landings.length;
    this.jumpsIndirectly = region.fragments.some(
      (fragment) =>
        /^(JMP|JSB|CALL.)$/.test(fragment.instruction.opcode.mnemonic) &&
        jumpDestinations(fragment).length === 0,
    );
    for (const { va, length } of region.fragments.flatMap((fragment) => fragment.sources)) {
      for (let i = 0; i < length; i++) this.noteSource((va + i) | 0);
    }
  }

  /**
   * Whether its pages are where they were, as they are again when its process is next scheduled.
   */
  get isMapped(): boolean {
    const { epoch } = this.mmu.buffer;
    // Each process may have a unit that leads into the same system code, so others' must cost little.
    if (this.p0Base !== undefined && this.p0Base !== this.mmu.tables.p0Base) return false;
    if (this.checkedAtEpoch !== epoch) {
      this.checkedAtEpoch = epoch;
      this.wasMapped = true;
      for (const { va, pa } of this.pages) this.wasMapped &&= this.physical(va) === pa;
    }
    return this.wasMapped;
  }

  private noteSource(va: number): void {
    const pa = this.physical(va);
    const page = va & ~PAGE_OFFSET_MASK;
    const inFrame = this.sourceBytes.get(pa >> PAGE_SHIFT) ?? [];
    this.sourceBytes.set(pa >> PAGE_SHIFT, inFrame);
    inFrame.push(pa);
    if (va >>> 0 < P1_BASE) this.p0Base = this.mmu.tables.p0Base;
    if (!this.pages.some((known) => known.va === page)) {
      this.pages.push({ va: page, pa: pa & ~PAGE_OFFSET_MASK });
    }
  }

  private physical(va: number): number {
    return this.mmu.tryTranslate(va, readRight(this.surroundings.mode));
  }
}
