// Runs a node under the wall clock, in slices of about a millisecond. Every slice starts from
// setImmediate, so that packets and keystrokes are read between any two; an idle node sleeps.

const SLICE_MS = 1;
const MIN_CYCLES = 2000;
const MAX_CYCLES = 1_000_000;
const MAX_SLEEP_MS = 60_000;
const ALARM_SLACK_MS = 0.5;

export type Slice = (cycleBudget: number) => { cycles: number; sleepUs: number };

export class SliceScheduler {
  private cycleBudget = MIN_CYCLES;
  private isRunning = false;
  private nextSlice: NodeJS.Immediate | undefined;
  private alarm: NodeJS.Timeout | undefined;
  private alarmAtMs = Infinity;

  constructor(private readonly slice: Slice) {}

  start(): void {
    this.isRunning = true;
    this.wake();
  }

  stop(): void {
    this.isRunning = false;
    clearImmediate(this.nextSlice);
    clearTimeout(this.alarm);
    this.nextSlice = undefined;
    this.alarmAtMs = Infinity;
  }

  wake(): void {
    if (!this.isRunning || this.nextSlice) return;
    this.nextSlice = setImmediate(() => this.runSlice());
  }

  private runSlice(): void {
    this.nextSlice = undefined;
    const startMs = performance.now();
    const { cycles, sleepUs } = this.slice(this.cycleBudget);
    if (cycles >= this.cycleBudget) this.adapt(performance.now() - startMs);

    if (sleepUs === 0) this.wake();
    if (this.isRunning && !this.nextSlice) this.setAlarm(Math.min(sleepUs / 1000, MAX_SLEEP_MS));
  }

  /** One that is set already will do unless it is too late, since waking early does no harm. */
  private setAlarm(sleepMs: number): void {
    const atMs = performance.now() + sleepMs;
    if (this.alarmAtMs <= atMs + ALARM_SLACK_MS) return;
    clearTimeout(this.alarm);
    this.alarmAtMs = atMs;
    this.alarm = setTimeout(() => {
      this.alarmAtMs = Infinity;
      this.wake();
    }, Math.ceil(sleepMs));
  }

  /** By at most a factor of two, so that one hiccup of the host does not throw it. */
  private adapt(elapsedMs: number): void {
    const factor = clamp(SLICE_MS / elapsedMs, 0.5, 2);
    this.cycleBudget = clamp(Math.round(this.cycleBudget * factor), MIN_CYCLES, MAX_CYCLES);
  }
}

const clamp = (value: number, least: number, most: number): number =>
  Math.min(Math.max(value, least), most);
