import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 5;

/** Waits in real time for something that is cheap to ask. False if the time ran out first. */
export async function until(isDone: () => boolean, limitMs: number): Promise<boolean> {
  const endMs = performance.now() + limitMs;
  while (!isDone()) {
    if (performance.now() >= endMs) return false;
    await sleep(POLL_MS);
  }
  return true;
}
