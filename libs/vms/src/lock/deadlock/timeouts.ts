// When to search for deadlocks. A master times each request that it queues, and searches from it
// whenever it has waited another DEADLOCK_WAIT seconds.
//
// A search looks at every lock on its resource, so a second's work is rationed, and a crowded resource
// can fall hours behind. Its backlog must not hold up the others, so they then get a ration of their own.
import { LKB, type Lkb } from '../../defs';
import { isWaiting, resourceOf } from '../database/blocks';
import type { LockDatabase } from '../database/database';
import { startTiming, stopTiming } from '../transitions';
import { searchFrom } from './search';

export const TIMEOUT_CHECK_MS = 1000;

/** No search starts once this many locks have been looked at. */
const RATION = 50_000;

export function checkTimeouts(db: LockDatabase): void {
  const isDone = spendRation(db, () => overdue(db).next().value);
  if (isDone) return;
  // A search can end other requests than its own, so we hold on to IDs, and not to blocks.
  const ids = oldestOnEachResource(db).map(({ id }) => id);
  spendRation(db, () => takeWaiter(db, ids));
}

/** Tells whether the waiters ran out before the ration did. */
function spendRation(db: LockDatabase, nextWaiter: () => Lkb | void): boolean {
  for (db.cells.searchWork = 0; db.cells.searchWork < RATION;) {
    const lkb = !db.isInTransition && nextWaiter();
    if (!lkb) return true;
    stopTiming(lkb);
    startTiming(db, lkb);
    searchFrom(db, lkb);
  }
  return false;
}

/** Oldest first. */
function* overdue(db: LockDatabase): Generator<Lkb, void> {
  const { memory, timers } = db.exec;
  const queue = db.header('timeoutQueue');
  for (let next = memory.readLong(queue); next !== queue; next = memory.readLong(next)) {
    const lkb = LKB.at(memory, next);
    if (lkb.dueTime >= timers.upSeconds) return;
    yield lkb;
  }
}

/** The least crowded resource's comes last. */
function oldestOnEachResource(db: LockDatabase): Lkb[] {
  const oldest = new Map<number, Lkb>();
  for (const lkb of overdue(db)) if (!oldest.has(lkb.resource)) oldest.set(lkb.resource, lkb);
  return [...oldest.values()].sort((a, b) => resourceOf(b).lockCount - resourceOf(a).lockCount);
}

/** Takes from the end of `ids`, up to the first lock that still waits. */
function takeWaiter(db: LockDatabase, ids: number[]): Lkb | undefined {
  for (let id = ids.pop(); id !== undefined; id = ids.pop()) {
    const lkb = db.ids.find(id);
    if (lkb && isWaiting(lkb)) return lkb;
  }
  return undefined;
}
