// Runs a virtual cluster for as long as the program waits for an answer from it, and no longer.
// After each piece of news the program runs until it waits again, so what it does follows from the
// seed alone.
import { setImmediate as programsTurn } from 'node:timers/promises';
import type { VirtualCluster } from '@vaxcluster/sim';
import { Answer, type OnAwaited, type Outstanding } from './answer';

export class VirtualTime {
  /** Each with the time at which the program began to wait for it. */
  private readonly awaited = new Map<Outstanding, number>();
  private readonly watchers = new Set<() => void>();
  private news: (() => void)[] = [];
  /** Time that the program has asked for is not held against its other waits. */
  private advancedToMs = 0;
  private isRunning = false;

  constructor(
    private readonly cluster: VirtualCluster,
    private readonly patienceMs: number,
  ) {}

  get nowMs(): number {
    return this.cluster.nowUs / 1000;
  }

  readonly onAwaited: OnAwaited = (answer) => {
    if (!this.awaited.has(answer)) this.awaited.set(answer, this.nowMs);
    if (!this.isRunning) void this.run();
  };

  /** Holds news that comes from inside a slice until the slice is over. */
  post(deliver: () => void): void {
    this.news.push(deliver);
  }

  /** Calls `look` between any two events. Returns a function that stops it. */
  watch(look: () => void): () => void {
    this.watchers.add(look);
    return () => this.watchers.delete(look);
  }

  advance(ms: number): Promise<void> {
    const answer = new Answer<void>(`advancing ${ms} ms`, this.onAwaited);
    this.advancedToMs = Math.max(this.advancedToMs, this.nowMs + ms);
    this.cluster.after(ms, () => this.post(() => answer.resolve()));
    return answer.promise;
  }

  async until(what: string, isDone: () => boolean): Promise<void> {
    const answer = new Answer<void>(what, this.onAwaited);
    const stop = this.watch(() => isDone() && this.post(() => answer.resolve()));
    await answer.promise.finally(stop);
  }

  /** Delivers the news that there is, without letting time pass. */
  catchUp(): void {
    this.hasNews();
    for (const deliver of this.news.splice(0)) deliver();
  }

  giveUp(error: Error): void {
    for (const answer of this.awaited.keys()) answer.reject(error);
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    for (await programsTurn(); this.isWanted(); await programsTurn()) {
      try {
        this.runUntilNews();
      } catch (error) {
        this.giveUp(error as Error);
      }
    }
    this.isRunning = false;
  }

  private isWanted(): boolean {
    for (const answer of this.awaited.keys()) if (answer.isSettled) this.awaited.delete(answer);
    return this.awaited.size > 0;
  }

  private runUntilNews(): void {
    const [[oldest, sinceMs]] = this.awaited;
    const leftMs = Math.max(sinceMs, this.advancedToMs) + this.patienceMs - this.nowMs;
    if (this.cluster.runUntil(() => this.hasNews(), Math.max(0, leftMs))) return this.catchUp();
    oldest.reject(new Error(`${oldest.what}: no answer in ${this.patienceMs} ms of cluster time`));
  }

  private hasNews(): boolean {
    for (const look of this.watchers) look();
    return this.news.length > 0;
  }
}
