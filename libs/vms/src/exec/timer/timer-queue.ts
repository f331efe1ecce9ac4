// The system time and the timer queue, whose elements stand in order of their due times.
// Guarded by IPL$_TIMER.
import { IntervalClock, Ipr } from '@vaxcluster/vax';
import {
  defineCells,
  DYN,
  long,
  quad,
  TQE,
  type Tqe,
  TQE_FLAG_BITS,
  TQE_TYPE,
  type View,
} from '../../defs';
import type { Executive } from '../executive';
import { firstInQueue, initQueue, insertInOrder, queueEntries, removeFromQueue } from '../queue';
import { intervalOfMs, timeFromUnixMs, UNITS_PER_MS } from './time';

const TICK_US = 10_000;
const TICK_UNITS = 10n * UNITS_PER_MS;
const TICKS_PER_SECOND = 100;
/** ICCS: run, load the count from NICR, enable interrupts, and clear any request and error. */
const START_CLOCK = 0x800000d1;
const ACKNOWLEDGE_TICK = 0x800000c1;

export const TIMER_CELLS = defineCells({
  queue: [long, 'EXE$GL_TQFL'],
  queueBack: [long, 'EXE$GL_TQBL'],
  systemTime: [quad, 'EXE$GQ_SYSTIME'],
  bootTime: [quad, 'EXE$GQ_BOOTTIME'],
  upSeconds: [long, 'EXE$GL_ABSTIM'],
});

export class TimerQueue {
  private readonly cells: View<typeof TIMER_CELLS>;
  private readonly header: number;
  private readonly hardwareClock: IntervalClock;
  private readonly bootUs: number;

  constructor(private readonly exec: Executive) {
    const { cpu, host, memory } = exec;
    this.cells = exec.cells(TIMER_CELLS);
    this.header = this.cells.address + TIMER_CELLS.offset.queue;
    initQueue(memory, this.header);
    this.cells.systemTime = this.cells.bootTime = timeFromUnixMs(host.clock.wallTimeMs());

    this.bootUs = host.clock.nowUs();
    this.hardwareClock = new IntervalClock(cpu);
    this.advanceHardwareClock();
    cpu.writeIpr(Ipr.NICR, -TICK_US);
    cpu.writeIpr(Ipr.ICCS, START_CLOCK);
  }

  /** The system time, which moves in ticks of 10 ms. */
  get now(): bigint {
    return this.cells.systemTime;
  }

  get bootTime(): bigint {
    return this.cells.bootTime;
  }

  get upSeconds(): number {
    return this.cells.upSeconds;
  }

  advanceHardwareClock(): void {
    this.hardwareClock.advanceTo(this.upUs);
  }

  /**
   * Sets the system time at a clock interrupt, and gives the number of ticks that have passed. It
   * reads the host's clock instead of counting interrupts, since an idle node sleeps through them.
   */
  tick(): number {
    const { cells } = this;
    const ticks = Math.floor(this.upUs / TICK_US);
    const before = cells.systemTime;
    this.exec.cpu.writeIpr(Ipr.ICCS, ACKNOWLEDGE_TICK);
    cells.systemTime = cells.bootTime + BigInt(ticks) * TICK_UNITS;
    cells.upSeconds = Math.floor(ticks / TICKS_PER_SECOND);
    return Number((cells.systemTime - before) / TICK_UNITS);
  }

  /** Resets the clock. The boot time and the requests made by interval move with it. */
  setTime(time: bigint): void {
    const change = time - this.now;
    this.cells.systemTime = time;
    this.cells.bootTime += change;
    const entries = this.entries();
    for (const tqe of entries) this.remove(tqe);
    for (const tqe of entries) {
      const isAbsolute = (tqe.requestType & (1 << TQE_FLAG_BITS.ABSOLUTE)) !== 0;
      this.insert(tqe, tqe.dueTime + (isAbsolute ? 0n : change));
    }
  }

  /** How long until the tick at which the first element will be due. */
  get sleepUs(): number {
    const { first, upUs } = this;
    if (!first) return Infinity;
    const dueTick = Number((first.dueTime - this.bootTime + TICK_UNITS - 1n) / TICK_UNITS);
    return Math.max(dueTick, Math.floor(upUs / TICK_US) + 1) * TICK_US - upUs;
  }

  /** The first element, if its time has come. */
  get due(): Tqe | undefined {
    const { first } = this;
    return first && first.dueTime <= this.now ? first : undefined;
  }

  /** `time` is absolute, or if negative an interval from now. */
  insert(tqe: Tqe, time: bigint): void {
    const { memory } = this.exec;
    const signed = BigInt.asIntN(64, time);
    const dueTime = signed < 0n ? this.now - signed : signed;
    tqe.dueTime = dueTime;
    insertInOrder(
      memory,
      this.header,
      tqe.address,
      (other) => TQE.at(memory, other).dueTime <= dueTime,
    );
  }

  remove(tqe: Tqe): void {
    removeFromQueue(this.exec.memory, tqe.address);
  }

  entries(): Tqe[] {
    const { memory } = this.exec;
    return queueEntries(memory, this.header).map((address) => TQE.at(memory, address));
  }

  /** Has a subroutine of the system image called at IPL$_TIMER every so often, from now on. */
  repeat(routine: string, intervalMs: number): Tqe {
    const tqe = this.exec.pool.allocate(TQE, DYN.TQE);
    tqe.requestType = TQE_TYPE.SSREPT;
    tqe.routine = this.exec.symbol(routine);
    tqe.interval = -intervalOfMs(intervalMs);
    this.insert(tqe, intervalOfMs(intervalMs));
    return tqe;
  }

  private get first(): Tqe | undefined {
    const address = firstInQueue(this.exec.memory, this.header);
    return address === undefined ? undefined : TQE.at(this.exec.memory, address);
  }

  private get upUs(): number {
    return this.exec.host.clock.nowUs() - this.bootUs;
  }
}
