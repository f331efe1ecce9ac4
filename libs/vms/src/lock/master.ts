// The master's decisions: who is granted, who waits, and who is told that it is in the way.
//
// A local copy and a master copy take the same path through here. They differ only in how the owner
// hears of the outcome: directly, or by a message.
import { type Lkb, LOCK_STATE, type Rsb, SS } from '../defs';
import { answerCaller, completeLater } from './asts';
import {
  ENQ_FLAG,
  hasFlag,
  hasStatus,
  isMasterCopy,
  LKB_STATUS,
  resourceOf,
} from './database/blocks';
import type { LockDatabase } from './database/database';
import {
  armedModes,
  firstIn,
  modesHeldByOthers,
  nextInQueue,
  wantedModes,
} from './database/queues';
import { valueOf } from './database/value-block';
import type { LockIds } from './messages/formats';
import { anyConflict, conflicting, conflicts, isDownOrSame, type ModeSet, only } from './modes';
import { beginWait, destroy, grant, noteBlocking, startTiming, unqueue } from './transitions';

const { GRANTED, CONVERT, WAITING } = LOCK_STATE;

export const idsOfMasterCopy = (lkb: Lkb): LockIds => ({ lockId: lkb.remoteId, masterId: lkb.id });

const isCompatible = (rsb: Rsb, lkb: Lkb): boolean =>
  !conflicts(lkb.requestedMode, modesHeldByOthers(rsb, lkb));

/** A new lock waits its turn behind everyone. A conversion overtakes, unless it asks not to. */
function mustWaitItsTurn(rsb: Rsb, lkb: Lkb): boolean {
  if (lkb.state !== GRANTED) return wantedModes(rsb) !== 0 && !hasFlag(lkb, ENQ_FLAG.EXPEDITE);
  if (isDownOrSame(lkb.grantedMode, lkb.requestedMode)) return false;
  return hasFlag(lkb, ENQ_FLAG.QUECVT) && firstIn(rsb, CONVERT) !== undefined;
}

/** Grants, queues or refuses a new lock or a conversion. Tells whether it was accepted. */
export function decide(db: LockDatabase, lkb: Lkb): boolean {
  const rsb = resourceOf(lkb);
  if (isCompatible(rsb, lkb) && !mustWaitItsTurn(rsb, lkb)) {
    grantRequest(db, lkb, 'granted');
    regrant(db, rsb);
  } else if (hasFlag(lkb, ENQ_FLAG.NOQUEUE)) {
    refuse(db, lkb, SS.NOTQUEUED);
    return false;
  } else {
    queueRequest(db, lkb);
  }
  return true;
}

/** Grants from the head of the conversion queue and, once that is empty, of the wait queue. */
export function regrant(db: LockDatabase, rsb: Rsb): void {
  while (wantedModes(rsb) !== 0) {
    const next = firstIn(rsb, CONVERT) ?? firstIn(rsb, WAITING);
    if (!next || !isCompatible(rsb, next)) return;
    grantRequest(db, next, 'grantedLate');
  }
}

export function grantRequest(db: LockDatabase, lkb: Lkb, kind: 'granted' | 'grantedLate'): void {
  const mode = lkb.requestedMode;
  grant(db, lkb, mode);
  if (isMasterCopy(lkb)) {
    // A blocking notice rides on the grant.
    const rsb = resourceOf(lkb);
    const isBlocking = isDueNotice(lkb, wantedModes(rsb));
    if (isBlocking) noteBlocking(db, lkb);
    return db.send(lkb.csid, {
      kind,
      ...idsOfMasterCopy(lkb),
      mode,
      value: valueOf(rsb),
      isBlocking,
    });
  }
  if (kind === 'granted') answerCaller(db, lkb, SS.NORMAL);
  else completeLater(db, lkb, SS.NORMAL);
  notifyIfBlocking(db, lkb);
}

function queueRequest(db: LockDatabase, lkb: Lkb): void {
  const rsb = resourceOf(lkb);
  const place = ++rsb.lastPlace;
  beginWait(db, lkb, place);
  startTiming(db, lkb);
  if (isMasterCopy(lkb)) db.send(lkb.csid, { kind: 'queued', ...idsOfMasterCopy(lkb), place });
  else answerCaller(db, lkb, 0);

  for (const holder of holdersToNotify(rsb, only(lkb.requestedMode))) {
    // The requester's node tells its own holders, when it learns that the request waits.
    const isToldThere = isMasterCopy(lkb) && isMasterCopy(holder) && holder.csid === lkb.csid;
    if (isToldThere) noteBlocking(db, holder);
    else notifyIfBlocking(db, holder);
  }
}

/** A refused conversion leaves the lock as it was. A refused new lock is no more. */
export function refuse(db: LockDatabase, lkb: Lkb, status: number): void {
  if (isMasterCopy(lkb)) db.send(lkb.csid, { kind: 'refused', lockId: lkb.remoteId, status });
  else answerCaller(db, lkb, status);
  if (lkb.state === GRANTED) lkb.requestedMode = lkb.grantedMode;
  else destroy(db, lkb);
}

/** Follows a conversion down or a cancelled one: the lock may be in the way still, or no longer. */
export function reconsider(db: LockDatabase, lkb: Lkb): void {
  notifyIfBlocking(db, lkb);
  regrant(db, resourceOf(lkb));
}

export function removeLock(db: LockDatabase, lkb: Lkb): void {
  unqueue(db, lkb);
  regrant(db, resourceOf(lkb));
  destroy(db, lkb);
}

export const isDueNotice = (lkb: Lkb, wanted: ModeSet): boolean =>
  hasStatus(lkb, LKB_STATUS.ARMED) && conflicts(lkb.grantedMode, wanted);

export function notifyIfBlocking(db: LockDatabase, lkb: Lkb): void {
  const wanted = wantedModes(resourceOf(lkb));
  if (!isDueNotice(lkb, wanted)) return;
  noteBlocking(db, lkb);
  if (!isMasterCopy(lkb)) return void db.counters.blockingLocal++;
  db.counters.blockingOutgoing++;
  const blocked = conflicting(lkb.grantedMode, wanted);
  db.send(lkb.csid, { kind: 'blocking', ...idsOfMasterCopy(lkb), wantedModes: blocked });
}

/** The armed locks in the way of `wanted`. The caller disarms each, and that ends the walk early. */
export function* holdersToNotify(rsb: Rsb, wanted: ModeSet): Generator<Lkb> {
  for (let lkb = firstIn(rsb, GRANTED); lkb; lkb = nextInQueue(lkb)) {
    if (!anyConflict(armedModes(rsb), wanted)) return;
    if (isDueNotice(lkb, wanted)) yield lkb;
  }
}
