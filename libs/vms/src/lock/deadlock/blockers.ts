// Who is in a request's way. Only the master can say.
//
// A request is never granted before those ahead of it, so it waits for whatever they wait for. It
// waits for the owner of one of them only if their modes conflict.
import { type Lkb, LOCK_STATE } from '../../defs';
import { ENQ_FLAG, hasFlag, isMasterCopy, resourceOf, SYSTEM_OWNED } from '../database/blocks';
import type { LockDatabase } from '../database/database';
import { locksIn } from '../database/queues';
import type { Wait } from '../messages/formats';
import { conflicts, MODE_NAMES, type ModeSet, only } from '../modes';

const { GRANTED, CONVERT, WAITING } = LOCK_STATE;

export const isFollowed = (request: Lkb): boolean => !hasFlag(request, ENQ_FLAG.NODLCKWT);
const countsAsBlocker = (lkb: Lkb): boolean => !hasFlag(lkb, ENQ_FLAG.NODLCKBLK);

/** Whether one request on a resource comes before another. */
export const isAhead = (one: Lkb, other: Lkb): boolean =>
  one.state === other.state ? one.place < other.place : one.state === CONVERT;

function blockingLocks(waiter: Lkb): Lkb[] {
  const rsb = resourceOf(waiter);
  const ahead = locksIn(rsb, CONVERT, WAITING).filter((lkb) => isAhead(lkb, waiter));
  const blockers: Lkb[] = [];
  const wanters = MODE_NAMES.map((): Lkb[] => []);
  let wanted: ModeSet = 0;
  for (const lkb of [waiter, ...ahead.reverse()]) {
    if (conflicts(lkb.requestedMode, wanted)) blockers.push(lkb);
    if (!isFollowed(lkb)) continue;
    wanters[lkb.requestedMode].push(lkb);
    wanted |= only(lkb.requestedMode);
  }

  const holders = locksIn(rsb, GRANTED, CONVERT).filter((holder) => {
    // A converting lock is not in its own way.
    const [first, second] = wanters[holder.requestedMode];
    const own = first?.address === holder.address && !second ? only(holder.requestedMode) : 0;
    return conflicts(holder.grantedMode, wanted & ~own);
  });
  return [...holders, ...blockers].filter(countsAsBlocker);
}

/** The processes in a request's way: their extended PIDs, and the CSIDs of their nodes. */
export function blockingProcesses(db: LockDatabase, waiter: Lkb): Map<number, number> {
  db.cells.searchWork += resourceOf(waiter).lockCount;
  const processes = new Map(
    blockingLocks(waiter).map((lkb) => [db.extendedPidOf(lkb), ownerCsidOf(db, lkb)]),
  );
  processes.delete(SYSTEM_OWNED);
  return processes;
}

/** Two conversions, the later first, of which the later holds a mode that the earlier cannot abide. */
export function conversionDeadlock(lkb: Lkb): [later: Lkb, earlier: Lkb] | undefined {
  if (lkb.state !== CONVERT) return undefined;
  return locksIn(resourceOf(lkb), CONVERT)
    .filter((other) => other.address !== lkb.address && isFollowed(other))
    .map((other): [Lkb, Lkb] => (isAhead(other, lkb) ? [lkb, other] : [other, lkb]))
    .find(
      ([later, earlier]) =>
        countsAsBlocker(later) && conflicts(later.grantedMode, only(earlier.requestedMode)),
    );
}

const ownerCsidOf = (db: LockDatabase, lkb: Lkb): number =>
  isMasterCopy(lkb) ? lkb.csid : db.link.localCsid;

export function waitOf(db: LockDatabase, waiter: Lkb, blockerPid: number): Wait {
  return {
    lockId: isMasterCopy(waiter) ? waiter.remoteId : waiter.id,
    masterId: waiter.id,
    ownerCsid: ownerCsidOf(db, waiter),
    masterCsid: db.link.localCsid,
    place: waiter.place,
    extendedPid: db.extendedPidOf(waiter),
    deadlockPriority: db.deadlockPriorityOf(waiter),
    blockerPid,
  };
}
