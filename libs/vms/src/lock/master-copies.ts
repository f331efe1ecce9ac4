// What a master does with the messages from other nodes' owners.
//
// A master copy goes only when its owner's node says so, or in a rebuild. Messages from one node
// arrive in order, so each of these finds the master copy as the one before it left it.
import { type Lkb, LOCK_STATE, VmsError } from '../defs';
import { isHeld, isMasterCopy, LKB_STATUS, resourceOf } from './database/blocks';
import type { LockDatabase } from './database/database';
import { storeValue } from './database/value-block';
import { findMaster, redirect } from './directory';
import { decide, idsOfMasterCopy, reconsider, removeLock } from './master';
import type { LockIds, LockMessage, Terms } from './messages/formats';
import { isDownOrSame } from './modes';
import { grant, revert } from './transitions';

const MAX_DEPTH = 255;

export function findMasterCopy(db: LockDatabase, csid: number, ids: LockIds): Lkb | undefined {
  const lkb = db.ids.find(ids.masterId);
  const isSame = lkb && isMasterCopy(lkb) && lkb.csid === csid && lkb.remoteId === ids.lockId;
  return isSame ? lkb : undefined;
}

function setTerms(lkb: Lkb, terms: Terms): void {
  lkb.requestedMode = terms.mode;
  lkb.flags = terms.flags;
  lkb.requestedBlockingAst = Number(terms.wantsBlockingAst);
  lkb.extendedPid = terms.extendedPid;
  lkb.deadlockPriority = terms.deadlockPriority;
}

/** Undefined if the asker has been sent elsewhere. Throws SS$_NOLOCKID or SS$_INSFMEM. */
export function createMasterCopy(
  db: LockDatabase,
  csid: number,
  message: LockMessage<'lookup' | 'request' | 'resubmit'>,
): Lkb | undefined {
  const parent = db.ids.find(message.parentId);
  if (message.parentId === 0) {
    if (redirect(db, csid, message)) return undefined;
  } else if (!parent || !isMasterCopy(parent) || parent.csid !== csid) return db.dropBadMessage();
  else if (resourceOf(parent).depth === MAX_DEPTH) return db.dropBadMessage();

  const lkb = db.createLock(message, parent);
  findMaster(db, resourceOf(lkb));
  lkb.status = LKB_STATUS.MSTCPY;
  lkb.csid = csid;
  lkb.remoteId = message.lockId;
  setTerms(lkb, message);
  return lkb;
}

export function onRequest(
  db: LockDatabase,
  csid: number,
  message: LockMessage<'lookup' | 'request'>,
): void {
  let lkb: Lkb | undefined;
  try {
    lkb = createMasterCopy(db, csid, message);
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    db.send(csid, { kind: 'refused', lockId: message.lockId, status: error.status });
  }
  if (!lkb) return;
  db.counters.newIncoming++;
  decide(db, lkb);
}

export function onConvert(db: LockDatabase, csid: number, message: LockMessage<'convert'>): void {
  const lkb = findMasterCopy(db, csid, message);
  if (lkb?.state !== LOCK_STATE.GRANTED) return db.dropBadMessage();
  db.counters.convertIncoming++;
  const { extendedPid } = lkb;
  setTerms(lkb, message);
  // A conversion can pass a lock to or from the system, but not one that is refused.
  if (!decide(db, lkb)) lkb.extendedPid = extendedPid;
}

export function onConvertDown(
  db: LockDatabase,
  csid: number,
  message: LockMessage<'convertDown'>,
): void {
  const lkb = findMasterCopy(db, csid, message);
  if (lkb?.state !== LOCK_STATE.GRANTED || !isDownOrSame(lkb.grantedMode, message.mode)) {
    return db.dropBadMessage();
  }
  db.counters.convertIncoming++;
  if (message.value) storeValue(resourceOf(lkb), message.value);
  setTerms(lkb, message);
  grant(db, lkb, message.mode);
  reconsider(db, lkb);
}

/** If the conversion has been granted meanwhile, the owner ignores that, and this undoes it. */
export function onCancel(db: LockDatabase, csid: number, message: LockMessage<'cancel'>): void {
  const lkb = findMasterCopy(db, csid, message);
  if (!lkb || !isHeld(lkb) || !isDownOrSame(lkb.grantedMode, message.mode)) {
    return db.dropBadMessage();
  }
  lkb.requestedBlockingAst = Number(message.wantsBlockingAst);
  grant(db, lkb, message.mode);
  reconsider(db, lkb);
}

/** If the conversion has been granted meanwhile, that grant is the answer. */
export function onAskToCancel(
  db: LockDatabase,
  csid: number,
  message: LockMessage<'askToCancel'>,
): void {
  const lkb = findMasterCopy(db, csid, message);
  if (lkb?.state !== LOCK_STATE.CONVERT) return;
  revert(db, lkb);
  db.send(csid, { kind: 'cancelled', ...idsOfMasterCopy(lkb), status: message.status });
  reconsider(db, lkb);
}

export function onDequeue(db: LockDatabase, csid: number, message: LockMessage<'dequeue'>): void {
  const lkb = findMasterCopy(db, csid, message);
  if (!lkb || lkb.sublockCount > 0) return db.dropBadMessage();
  db.counters.dequeueIncoming++;
  if (message.value) storeValue(resourceOf(lkb), message.value);
  removeLock(db, lkb);
}
