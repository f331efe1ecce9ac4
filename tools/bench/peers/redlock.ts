// Clients of the `redlock` package, doing what pairs.mar does. Those of one process share a
// connection, which is the faster way to use it.
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import Redlock from 'redlock';
import { MARGIN_MS, ROUND_MS } from '../locks/programs';

const LOCK_LIFE_MS = 10_000;
/** By default a loser sleeps for 200 ms, which would leave it next to no share at all. */
const SETTINGS = { retryCount: -1, retryDelay: 1, retryJitter: 1 };

/** A round has a client for each resource, and gives how many pairs each made. */
export function startClients(url: string): (resources: string[]) => Promise<number[]> {
  const redlock = new Redlock([new Redis(url)], SETTINGS);
  return async (resources) => {
    const counts = resources.map(() => 0);
    let isOver = false;
    const clients = resources.map(async (resource, client) => {
      for (; !isOver; counts[client]++)
        await (await redlock.acquire([resource], LOCK_LIFE_MS)).release();
    });
    await sleep(MARGIN_MS);
    counts.fill(0);
    await sleep(ROUND_MS);
    const counted = [...counts];
    await sleep(MARGIN_MS);
    isOver = true;
    await Promise.all(clients);
    return counted;
  };
}
