// Decides what to translate, and runs it.
//
// Code that the interpreter keeps arriving at is translated, with as much as has been seen to run
// around it. Compiling is dear, so a first translation stops where another unit starts. A unit
// that then keeps leaving by one exit is translated again: merged with its neighbours, or with
// more patient code for the instructions that bail out.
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
import { ExitState, Runtime } from './runtime';
import { SlowAccess } from './slow-access';
import { Unit } from './unit';

/** When to act. Forcing translation brings all of it forward, so that short tests meet it too. */
const POLICIES = {
  hot: { hotArrivals: 1000, busyExitCount: 500 },
  forced: { hotArrivals: 1, busyExitCount: 3 },
} as const;

/** An exit is worth improving if it is taken more often than once in this many cycles. */
const BUSY_JUMP_CYCLES = 200;
const BUSY_BAIL_CYCLES = 2000;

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
  private readonly exitState: Int32Array;
  private translations = 0;
  private delayArrivals = 1;
  private lastOverwrittenAt = 0;

  constructor(
    private readonly cpu: Cpu,
    private readonly host: Host,
    readonly when: keyof typeof POLICIES,
  ) {
    this.policy = POLICIES[when];
    this.exitState = cpu.memory.longwordsAt(Layout.exitState, 3);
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
    const { cpu, exitState } = this;
    for (
      let counts = afterBranch || this.when === 'forced';
      (cpu.cc & (N | Z)) !== (N | Z);
      counts = true
    ) {
      const entry = this.find(cpu.r[PC]) ?? (counts ? this.translateIfHot(cpu.r[PC]) : undefined);
      if (!entry) return;
      const { unit } = entry;
      const budget = Math.min(cpu.deadline - cpu.cycles, MAX_BUDGET) | 0;
      const exit = unit.exits[unit.run(entry.label, budget, cpu.status, cpu.cc)];
      cpu.status = exitState[ExitState.status];
      cpu.cc = exitState[ExitState.cc];
      cpu.cycles += budget - exitState[ExitState.budget] - exit.refund;
      if (exit.handOff) {
        this.host.executeHandOff(exit.handOff);
        if (cpu.needsAttention || cpu.cycles >= cpu.deadline) return;
        continue;
      }
      if (exit.kind !== 'computedJump') cpu.r[PC] = exit.pc;
      if (exit.kind === 'budget') return;
      if (++exit.count === this.policy.busyExitCount) this.review(unit, exit);
      if (exit.kind === 'bail' || cpu.cycles >= cpu.deadline) return;
    }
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
      memoryBytes: memory.size,
      troublesome: new Set(),
      readCode: (va) => {
        const pa = mmu.tryTranslate(va | 0, readRight(mode));
        return pa === MISS ? undefined : memory.bytes[pa];
      },
    };
    const region = findRegion(
      pc,
      surroundings,
      (to) => this.isWorthFollowing(to) && !this.find(to),
    );
    if (region.blocks.length > 0) this.install(pc, surroundings, region);
    return this.find(pc);
  }

  private isWorthFollowing(address: number): boolean {
    return this.when === 'forced' || this.profile.wasReached(address);
  }

  /** An exit that is busy is dealt with once. Its count then never comes round to this again. */
  private review(unit: Unit, exit: Exit): void {
    const { cycles } = this.cpu;
    const busyCycles = exit.kind === 'bail' ? BUSY_BAIL_CYCLES : BUSY_JUMP_CYCLES;
    if (cycles - exit.countedFrom > exit.count * busyCycles) {
      exit.count = 0;
      exit.countedFrom = cycles;
      return;
    }
    const before = unit.surroundings.troublesome;
    const bailing = unit.exits.filter(
      ({ kind, count }) => kind === 'bail' && 100 * count > exit.count,
    );
    const troublesome = new Set([...before, ...bailing.map(({ pc }) => pc)]);
    const surroundings = { ...unit.surroundings, troublesome };
    const region = findRegion(unit.root, surroundings, (to) => this.isWorthFollowing(to));
    const hasGrown = region.fragments.length > unit.instructionCount;
    if (region.blocks.length === 0 || !(hasGrown || troublesome.size > before.size)) return;
    this.cache?.remove(unit);
    this.install(unit.root, surroundings, region);
  }

  private install(root: number, surroundings: Surroundings, region: Region): void {
    const { cpu } = this;
    this.cache ??= new CodeCache(cpu, (unit) => this.backOff(unit));
    this.runtime ??= new Runtime(cpu.memory, new SlowAccess(cpu, this.cache.watch));
    this.cache.add(new Unit(root, surroundings, region, cpu.mmu, this.runtime));
    this.translations++;
  }

  /** Keeps a program that patches itself at every turn from spending its time being translated. */
  private backOff(unit: Unit): void {
    const { cycles } = this.cpu;
    const isRecent = cycles - this.lastOverwrittenAt < RECENT_CYCLES;
    this.delayArrivals = isRecent ? Math.min(2 * this.delayArrivals, MAX_DELAY_ARRIVALS) : 1;
    this.lastOverwrittenAt = cycles;
    for (const { pc } of unit.exits) this.profile.delay(pc, this.delayArrivals);
  }
}
