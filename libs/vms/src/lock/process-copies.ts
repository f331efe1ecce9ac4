// What an owner's node does with the messages from masters.
//
// An answer finds its lock as it was left, since the caller waits in RWSCS. A message that comes
// unasked may have crossed a dequeue, a cancel or a conversion. It is then ignored: the master will
// put things right when it gets ours.
import { type Lkb, LOCK_STATE, SS } from '../defs';
import { answerCaller, completeLater, wakeOwner } from './asts';
import {
  hasStatus,
  isMasterCopy,
  isMasteredHere,
  isQueued,
  isWaiting,
  LKB_STATUS,
  masterOf,
  resourceOf,
  setMaster,
} from './database/blocks';
import type { LockDatabase } from './database/database';
import { storeValue, storeValueIfNewer } from './database/value-block';
import { holdersToNotify, isDueNotice, refuse } from './master';
import type { LockIds, LockMessage } from './messages/formats';
import { keepsWritersOut, only } from './modes';
import { beginWait, grant, noteBlocking, revert } from './transitions';

function findProcessCopy(db: LockDatabase, master: number, ids: LockIds): Lkb | undefined {
  const lkb = db.ids.find(ids.lockId);
  const isSame = lkb && !isMasterCopy(lkb) && lkb.remoteId === ids.masterId;
  return isSame && masterOf(resourceOf(lkb)) === master ? lkb : undefined;
}

export function findAskingLock(db: LockDatabase, lockId: number): Lkb | undefined {
  const lkb = db.ids.find(lockId);
  return lkb && hasStatus(lkb, LKB_STATUS.REPLYDUE) ? lkb : db.dropBadMessage();
}

/** The master has the lock in a queue, and so will stay the master for as long as we leave it there. */
function acceptedLock(db: LockDatabase, master: number, ids: LockIds): Lkb | undefined {
  const lkb = findAskingLock(db, ids.lockId);
  if (!lkb || isQueued(lkb)) return lkb;
  if (isMasteredHere(resourceOf(lkb))) return db.dropBadMessage();
  db.counters.newOutgoing++;
  lkb.remoteId = ids.masterId;
  setMaster(resourceOf(lkb), master);
  return lkb;
}

function notify(db: LockDatabase, lkb: Lkb): void {
  db.counters.blockingIncoming++;
  noteBlocking(db, lkb);
}

function acceptGrant(
  db: LockDatabase,
  lkb: Lkb,
  message: LockMessage<'granted' | 'grantedLate'>,
): void {
  // The grant of an NL or CR lock may have crossed a write by another lock of ours.
  const store = keepsWritersOut(lkb.requestedMode) ? storeValue : storeValueIfNewer;
  store(resourceOf(lkb), message.value);
  grant(db, lkb, lkb.requestedMode);
  if (message.isBlocking && hasStatus(lkb, LKB_STATUS.ARMED)) notify(db, lkb);
}

export function onGranted(db: LockDatabase, csid: number, message: LockMessage<'granted'>): void {
  const lkb = acceptedLock(db, csid, message);
  if (!lkb) return;
  acceptGrant(db, lkb, message);
  answerCaller(db, lkb, SS.NORMAL);
}

export function onQueued(db: LockDatabase, csid: number, message: LockMessage<'queued'>): void {
  const lkb = acceptedLock(db, csid, message);
  if (!lkb) return;
  beginWait(db, lkb, message.place);
  answerCaller(db, lkb, 0);
  for (const holder of holdersToNotify(resourceOf(lkb), only(lkb.requestedMode))) {
    notify(db, holder);
  }
}

export function onRefused(db: LockDatabase, _: number, message: LockMessage<'refused'>): void {
  const lkb = findAskingLock(db, message.lockId);
  if (!lkb) return;
  if (!isQueued(lkb)) db.counters.newOutgoing++;
  refuse(db, lkb, message.status);
}

export function onGrantedLate(
  db: LockDatabase,
  csid: number,
  message: LockMessage<'grantedLate'>,
): void {
  const lkb = findProcessCopy(db, csid, message);
  if (!lkb || !isWaiting(lkb)) return;
  acceptGrant(db, lkb, message);
  completeLater(db, lkb, SS.NORMAL);
  wakeOwner(db, lkb);
}

export function onCancelled(
  db: LockDatabase,
  csid: number,
  message: LockMessage<'cancelled'>,
): void {
  const lkb = findProcessCopy(db, csid, message);
  if (lkb?.state !== LOCK_STATE.CONVERT) return;
  revert(db, lkb);
  completeLater(db, lkb, message.status);
  wakeOwner(db, lkb);
}

export function onBlocking(db: LockDatabase, csid: number, message: LockMessage<'blocking'>): void {
  const lkb = findProcessCopy(db, csid, message);
  if (lkb && isDueNotice(lkb, message.wantedModes)) notify(db, lkb);
}
