// The interval clock and the time-of-year clock. Time is whatever the host says it is, between
// runs of the processor. ICR counts microseconds up to zero, and is then reloaded from NICR.

import { Ipr, Scb } from '../architecture/constants';
import type { Cpu } from '../processor/cpu';

const CLOCK_IPL = 24;
const TODR_TICK_US = 10_000;
const COUNTER_RANGE = 2 ** 32;

/** Bits of ICCS. Writing a one to INTERRUPT or ERROR clears it. */
export const Iccs = {
  RUN: 0x01,
  TRANSFER: 0x10,
  SINGLE_STEP: 0x20,
  INTERRUPT_ENABLE: 0x40,
  INTERRUPT: 0x80,
  ERROR: 0x80000000,
} as const;

export class IntervalClock {
  private control = 0;
  private nextCount = 0;
  private count = 0;
  /** Unknown until the host first says. */
  private nowUs: number | undefined = undefined;
  private timeOfYearUs = 0;

  constructor(private readonly cpu: Cpu) {
    cpu.deviceRegisters
      .set(Ipr.ICCS, { read: () => this.control, write: (_, value) => this.command(value) })
      .set(Ipr.NICR, { write: (_, value) => (this.nextCount = value >>> 0) })
      .set(Ipr.ICR, { read: () => this.count })
      .set(Ipr.TODR, {
        read: () => Math.floor(this.timeOfYearUs / TODR_TICK_US),
        write: (_, value) => (this.timeOfYearUs = (value >>> 0) * TODR_TICK_US),
      });
  }

  /** When the next interval ends, in the host's time; Infinity if the clock is stopped. */
  get nextTickUs(): number {
    if ((this.control & Iccs.RUN) === 0) return Infinity;
    return (this.nowUs ?? 0) + COUNTER_RANGE - this.count;
  }

  /**
   * Lets time pass; the first call only sets the origin. However many intervals have ended, there
   * is one interrupt. Time never goes backwards.
   */
  advanceTo(nowUs: number): void {
    const wholeUs = Math.floor(nowUs);
    const elapsedUs = wholeUs - (this.nowUs ?? wholeUs);
    if (elapsedUs < 0) return;
    this.nowUs = wholeUs;
    this.timeOfYearUs += elapsedUs;
    if ((this.control & Iccs.RUN) !== 0) this.countUp(elapsedUs);
  }

  private countUp(microseconds: number): void {
    this.count += microseconds;
    if (this.count < COUNTER_RANGE) return;
    this.count = this.nextCount + ((this.count - COUNTER_RANGE) % (COUNTER_RANGE - this.nextCount));
    this.control |= (this.control & Iccs.INTERRUPT) === 0 ? Iccs.INTERRUPT : Iccs.ERROR;
    if ((this.control & Iccs.INTERRUPT_ENABLE) !== 0) {
      this.cpu.requestInterrupt(CLOCK_IPL, Scb.intervalClock);
    }
  }

  private command(value: number): void {
    const before = this.control;
    const flags = before & ~value & (Iccs.INTERRUPT | Iccs.ERROR);
    this.control = flags | (value & (Iccs.RUN | Iccs.INTERRUPT_ENABLE));
    if ((flags & Iccs.INTERRUPT) === 0 || (value & Iccs.INTERRUPT_ENABLE) === 0) {
      this.cpu.withdrawInterrupt(CLOCK_IPL, Scb.intervalClock);
    } else if ((before & Iccs.INTERRUPT_ENABLE) === 0) {
      this.cpu.requestInterrupt(CLOCK_IPL, Scb.intervalClock);
    }
    if ((value & Iccs.TRANSFER) !== 0) this.count = this.nextCount;
    if ((value & (Iccs.SINGLE_STEP | Iccs.RUN)) === Iccs.SINGLE_STEP) this.countUp(1);
  }
}
