// Repeats a look at the cluster for as long as anybody is watching, and not otherwise.
import { setTimeout as sleep } from 'node:timers/promises';
import { log } from '@vaxcluster/service';

/** However dear a look becomes, the rest after it is this many times as long. */
const REST_FACTOR = 4;
const MAX_REST_MS = 2000;

export class Vigil {
  private watcherCount = 0;
  private isRepeating = false;
  private looking: Promise<void> | undefined;

  constructor(
    private readonly look: () => Promise<void>,
    private readonly restMs: number,
  ) {}

  /** Returns a function, to be called once, that ends this watch. */
  watch(): () => void {
    this.watcherCount++;
    if (!this.isRepeating) void this.repeat();
    return () => void this.watcherCount--;
  }

  /** Settles after a look that began no earlier than this call. Callers share one where they can. */
  async lookAfresh(): Promise<void> {
    await this.looking;
    await (this.looking ??= this.look()
      .catch((error: unknown) => log.error(error))
      .finally(() => (this.looking = undefined)));
  }

  private async repeat(): Promise<void> {
    this.isRepeating = true;
    while (this.watcherCount > 0) {
      const startMs = performance.now();
      await this.lookAfresh();
      const earnedMs = Math.min(REST_FACTOR * (performance.now() - startMs), MAX_REST_MS);
      await sleep(Math.max(this.restMs, earnedMs), undefined, { ref: false });
    }
    this.isRepeating = false;
  }
}
