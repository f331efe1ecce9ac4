// Decides what to translate, and runs it.
//
// Code that the interpreter keeps arriving at is translated, with the hottest of what it leads to.
// Compiling is dear, so a first translation stops where another unit starts. Once a unit has wasted
// about as much time in leaving as it would take to compile, it is translated again: merged with
// its neighbours, and with more patient code where it bails out.
//
// None of this can be seen from inside the machine, even in the cycle count.

import { N, PC, Psl, Z } from '../architecture/constants';
import { Layout } from '../memory/layout';
import { readRight } from '../memory/rights';
import { MISS } from '../memory/translation-buffer';
import type { Cpu } from '../processor/cpu';
import { CodeCache } from './code-cache';
import type { Entry } from './code-cache';
import { CONTEXT_BITS } from './emitter';
import type { Surroundings } from './emitter';
import type { Exit, HandOff } from './generate';
import { Profile } from './profile';
import { findRegion } from './region';
import type { Region } from './region';
import { Runtime } from './runtime';
import { State, STATE_LONGWORDS } from './shared-state';
import { Unit } from './unit';

/** When to act. Forcing translation brings all of it forward, so that short tests meet it too. */
const POLICIES = {
  hot: { hotArrivals: 1000, wastePerInstruction: 30_000 },
  forced: { hotArrivals: 1, wastePerInstruction: 20 },
} as const;

/** What it costs to leave a unit, in the time of one translated instruction. */
const JUMP_WASTE = 30;
const BAIL_WASTE = 200;

/** Compiling anything at all takes as long as this many more instructions. */
const FIXED_COST_INSTRUCTIONS = 10;

/** Waste is put up with while it is less than this share of all cycles. */
const TOLERABLE_WASTE = 0.05;

/** A unit learns where its indirect jumps go, up to this many places. */
const MAX_ROOTS = 256;

const UNWANTED = -1;

/** Code that is overwritten again within this many cycles waits twice as long to be translated. */
const RECENT_CYCLES = 10_000_000;
const MAX_DELAY_ARRIVALS = 1 << 20;

/** The host's optimized code for a unit takes over only when the unit is next entered. */
const MAX_BUDGET = 1 << 18;

/** What the translator needs of the interpreter. */
export interface Host {
  executeHandOff(handOff: HandOff): void;
}

export interface TranslationStatistics {
  /** How many units have been compiled, ever. */
  readonly translations: number;
  /** How many VAX instructions the code cache now holds. */
  readonly cachedInstructions: number;
}

export class Translator {
  private readonly policy: (typeof POLICIES)[keyof typeof POLICIES];
  private readonly profile: Profile;
  /** Not made until something is hot, which in a short-lived machine is never. */
  private cache: CodeCache | undefined = undefined;
  private runtime: Runtime | undefined = undefined;
  private readonly state: Int32Array;
  private translations = 0;
  private delayArrivals = 1;
  private lastOverwrittenAt = -Infinity;

  constructor(
    private readonly cpu: Cpu,
    private readonly host: Host,
    private readonly when: keyof typeof POLICIES,
  ) {
    this.policy = POLICIES[when];
    this.state = cpu.memory.longwordsAt(Layout.translatorState, STATE_LONGWORDS);
    this.state[State.memoryBytes] = cpu.memory.size;
    this.profile = new Profile(this.policy.hotArrivals);
  }

  get statistics(): TranslationStatistics {
    return {
      translations: this.translations,
      cachedInstructions: this.cache?.instructionCount ?? 0,
    };
  }

  /**
   * Runs translated code from PC, if there is any, until the interpreter is needed.
   * @param afterBranch False where an interrupt or a new run has landed, which could be anywhere.
   */
  run(afterBranch: boolean): void {
    const { cpu } = this;
    let counts = afterBranch || this.when === 'forced';
    // Generated code has no way to hold N and Z both set.
    while ((cpu.cc & (N | Z)) !== (N | Z)) {
      const entry = this.find(cpu.r[PC]) ?? (counts ? this.translateIfHot(cpu.r[PC]) : undefined);
      if (!entry) return;
      counts = true;
      const { unit } = entry;
      const exit = this.enter(entry);
      if (exit.handOff) {
        this.host.executeHandOff(exit.handOff);
        if (cpu.needsAttention || cpu.cycles >= cpu.deadline) return;
        continue;
      }
      if (exit.kind !== 'computedJump') cpu.r[PC] = exit.pc;
      else if (unit.jumpsIndirectly && unit.roots.size < MAX_ROOTS) unit.roots.add(cpu.r[PC]);
      if (exit.kind === 'budget') return;
      exit.count++;
      unit.waste += exit.kind === 'bail' ? BAIL_WASTE : JUMP_WASTE;
      if (unit.waste > unit.wasteLimit) this.review(unit);
      if (exit.kind === 'bail' || cpu.cycles >= cpu.deadline) return;
    }
  }

  private enter({ unit, label }: Entry): Exit {
    const { cpu, state } = this;
    const budget = Math.min(cpu.deadline - cpu.cycles, MAX_BUDGET) | 0;
    state[State.scbBase] = cpu.scbBase;
    state[State.astLevel] = cpu.astLevel;
    state[State.highestRequest] = cpu.interrupts.highest;
    const exit = unit.exits[unit.run(label, budget, cpu.status, cpu.cc)];
    cpu.status = state[State.status];
    cpu.cc = state[State.cc];
    cpu.cycles += budget - state[State.budget] - exit.refund;
    return exit;
  }

  private find(pc: number): Entry | undefined {
    return this.cache?.find(pc, this.cpu.status & CONTEXT_BITS);
  }

  private translateIfHot(pc: number): Entry | undefined {
    if (!this.profile.arrive(pc)) return undefined;
    const { mode, status, mmu, memory } = this.cpu;
    const surroundings: Surroundings = {
      context: status & CONTEXT_BITS,
      mode,
      trapsOverflow: (status & Psl.IV) !== 0,
      troublesome: new Set(),
      readCode: (va) => {
        const pa = mmu.tryTranslate(va | 0, readRight(mode));
        return pa === MISS ? undefined : memory.bytes[pa];
      },
    };
    const region = findRegion([pc], surroundings, (to) =>
      this.find(to) ? UNWANTED : this.heatAt(to),
    );
    if (region.blocks.length > 0) this.install(new Set([pc]), surroundings, region);
    return this.find(pc);
  }

  /** What has never run may be data. Once code has been overwritten, that is no longer risked. */
  private heatAt(address: number): number {
    const arrivals = this.when === 'forced' ? 1 : this.profile.arrivals(address);
    return arrivals === 0 && this.wasRecentlyOverwritten ? UNWANTED : arrivals;
  }

  private get wasRecentlyOverwritten(): boolean {
    return this.cpu.cycles - this.lastOverwrittenAt < RECENT_CYCLES;
  }

  private review(unit: Unit): void {
    const isTolerable = unit.waste < TOLERABLE_WASTE * (this.cpu.cycles - unit.wasteFrom);
    unit.waste = 0;
    unit.wasteFrom = this.cpu.cycles;
    if (isTolerable) return;

    const before = unit.surroundings.troublesome;
    const busiest = unit.exits.reduce((most, { count }) => Math.max(most, count), 0);
    const bails = unit.exits.filter(({ kind, count }) => kind === 'bail' && 100 * count > busiest);
    const troublesome = new Set([...before, ...bails.map(({ pc }) => pc)]);
    const surroundings = { ...unit.surroundings, troublesome };
    const region = findRegion([...unit.roots], surroundings, (to) => this.heatAt(to));
    const hasGrown =
      region.fragments.length > unit.instructionCount || region.landings.length > unit.landingCount;
    if (region.blocks.length > 0 && (hasGrown || troublesome.size > before.size)) {
      this.cache?.remove(unit);
      this.install(unit.roots, surroundings, region);
    } else {
      unit.wasteLimit *= 4;
    }
  }

  private install(roots: Set<number>, surroundings: Surroundings, region: Region): void {
    const { cpu } = this;
    this.cache ??= new CodeCache(cpu, (stale) => this.backOff(stale));
    this.runtime ??= new Runtime(cpu);
    const unit = new Unit(roots, surroundings, region, cpu.mmu, this.runtime);
    unit.wasteFrom = cpu.cycles;
    unit.wasteLimit =
      this.policy.wastePerInstruction * (unit.instructionCount + FIXED_COST_INSTRUCTIONS);
    this.cache.add(unit);
    this.translations++;
  }

  /** Keeps a program that patches itself at every turn from spending its time being translated. */
  private backOff(unit: Unit): void {
    this.delayArrivals = this.wasRecentlyOverwritten
      ? Math.min(2 * this.delayArrivals, MAX_DELAY_ARRIVALS)
      : 1;
    this.lastOverwrittenAt = this.cpu.cycles;
    for (const { kind, pc } of unit.exits) {
      if (kind === 'budget' || kind === 'bail') this.profile.delay(pc, this.delayArrivals);
    }
  }
}
