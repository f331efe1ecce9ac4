// What the owner's node does for each operation: it hands the lock to the master, here or elsewhere.
//
// Whatever takes rights needs the master's answer. Whatever only gives rights up is done on the process
// copy at once, and the master is told afterwards. So a process copy never claims more than the master
// has granted it, and a rebuild can take it as the truth.
import { type Lkb, LOCK_MODE, LOCK_STATE, SS } from '../defs';
import { answerCaller, completeLater } from './asts';
import {
  ENQ_FLAG,
  hasFlag,
  hasStatus,
  HERE,
  isMasteredHere,
  LKB_STATUS,
  parentLockOf,
  resourceOf,
  SYSTEM_OWNED,
} from './database/blocks';
import type { LockDatabase } from './database/database';
import { nameOfResource, type ResourceName } from './database/resources';
import { storeValue, type ValueBlock } from './database/value-block';
import { addHeir, findMaster, recallMaster, rememberMaster } from './directory';
import { decide, reconsider, removeLock } from './master';
import type { LockIds, Terms } from './messages/formats';
import { isDownOrSame, isSideways } from './modes';
import { destroy, grant, revert, unqueue } from './transitions';

/** What a node that does not master a root has said: who does, or that it does not know. */
export interface Referral {
  readonly master: number | undefined;
}

export const idsOfProcessCopy = (lkb: Lkb): LockIds => ({ lockId: lkb.id, masterId: lkb.remoteId });

function termsOf(db: LockDatabase, lkb: Lkb): Terms {
  return {
    mode: lkb.requestedMode,
    flags: lkb.flags,
    wantsBlockingAst: lkb.requestedBlockingAst !== 0,
    extendedPid: hasFlag(lkb, ENQ_FLAG.CVTSYS) ? SYSTEM_OWNED : db.extendedPidOf(lkb),
    deadlockPriority: db.deadlockPriorityOf(lkb),
  };
}

/** All that a master needs in order to make its copy. */
export function newLockFields(
  db: LockDatabase,
  lkb: Lkb,
): ResourceName & Terms & { lockId: number; parentId: number } {
  const parentId = parentLockOf(lkb)?.remoteId ?? 0;
  return { lockId: lkb.id, parentId, ...nameOfResource(resourceOf(lkb)), ...termsOf(db, lkb) };
}

export function requestLock(db: LockDatabase, lkb: Lkb, referral?: Referral): void {
  const rsb = resourceOf(lkb);
  const master = findMaster(db, rsb) ?? (referral ? referral.master : recallMaster(db, rsb));
  if (master === HERE) {
    db.counters.newLocal++;
    return void decide(db, lkb);
  }
  lkb.status |= LKB_STATUS.REPLYDUE;
  const hasMissed = referral !== undefined && referral.master === undefined;
  if (hasMissed) addHeir(db, rsb, HERE);
  if (master !== undefined) return db.send(master, { kind: 'request', ...newLockFields(db, lkb) });
  db.counters.directoryOutgoing++;
  db.send(db.directory.nodeFor(rsb.hash), { kind: 'lookup', ...newLockFields(db, lkb), hasMissed });
}

/** NL and CR let others write, so staying in those modes is how a holder asks for a fresh value. */
const needsAnswer = (held: number, asked: number): boolean =>
  !isDownOrSame(held, asked) || (held === asked && held <= LOCK_MODE.CR);

export function convertLock(db: LockDatabase, lkb: Lkb, value?: ValueBlock): void {
  const rsb = resourceOf(lkb);
  if (value) storeValue(rsb, value);
  if (isMasteredHere(rsb)) {
    db.counters.convertLocal++;
    return void decide(db, lkb);
  }
  db.counters.convertOutgoing++;
  const fields = { ...idsOfProcessCopy(lkb), ...termsOf(db, lkb) };
  if (needsAnswer(lkb.grantedMode, lkb.requestedMode)) {
    lkb.status |= LKB_STATUS.REPLYDUE;
    return db.send(rsb.masterCsid, { kind: 'convert', ...fields });
  }
  grant(db, lkb, lkb.requestedMode);
  answerCaller(db, lkb, SS.NORMAL);
  db.send(rsb.masterCsid, { kind: 'convertDown', ...fields, value });
}

export function releaseLock(db: LockDatabase, lkb: Lkb, value?: ValueBlock): void {
  const rsb = resourceOf(lkb);
  if (value) storeValue(rsb, value);
  if (isMasteredHere(rsb)) {
    db.counters.dequeueLocal++;
    return removeLock(db, lkb);
  }
  db.counters.dequeueOutgoing++;
  if (hasStatus(lkb, LKB_STATUS.ASYNC)) rememberMaster(db, rsb);
  db.send(rsb.masterCsid, { kind: 'dequeue', ...idsOfProcessCopy(lkb), value });
  destroy(db, lkb);
}

/** Releases a waiting or converting lock, and completes its request with `status`. */
export function abortLock(db: LockDatabase, lkb: Lkb, status: number, value?: ValueBlock): void {
  unqueue(db, lkb);
  completeLater(db, lkb, status);
  releaseLock(db, lkb, value);
}

/**
 * Ends a queued conversion with `status`. If a grant crosses the message, the master takes it back.
 * That cannot be done between CW and PR, since the old mode may have gone to someone else, so there
 * the lock stays converting until the master has chosen.
 */
export function cancelConversion(db: LockDatabase, lkb: Lkb, status: number): void {
  const rsb = resourceOf(lkb);
  const ids = idsOfProcessCopy(lkb);
  if (!isMasteredHere(rsb) && isSideways(lkb.grantedMode, lkb.requestedMode)) {
    return db.send(rsb.masterCsid, { kind: 'askToCancel', ...ids, status });
  }
  revert(db, lkb);
  completeLater(db, lkb, status);
  if (isMasteredHere(rsb)) return reconsider(db, lkb);
  const wantsBlockingAst = lkb.blockingAst !== 0;
  db.send(rsb.masterCsid, { kind: 'cancel', ...ids, mode: lkb.grantedMode, wantsBlockingAst });
}

/** Fails only the request: a new lock vanishes, and a conversion keeps its old mode. */
export function failRequest(db: LockDatabase, lkb: Lkb, status: number): void {
  if (lkb.state === LOCK_STATE.CONVERT) cancelConversion(db, lkb, status);
  else abortLock(db, lkb, status);
}
