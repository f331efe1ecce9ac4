// Rebuilding the lock database for a new membership.
//
// Each node throws away all that it knew on others' behalf, and keeps only its own locks. It resubmits
// them, parents first, through the new directory: the first node to arrive with a tree masters it.
// When every member has done so, the masters settle their resources, and interrupted calls are retried.
//
// Nothing but a node's own locks is carried into a rebuild, and they do not change until it is over.
// So if the membership changes again, the rebuild simply starts again.
import { Bugcheck, type Lkb, RSN, VmsError } from '../defs';
import {
  deepestFirst,
  hasStatus,
  HERE,
  isMasterCopy,
  isMasteredHere,
  isQueued,
  LKB_STATUS,
  resourceOf,
  RSB_STATUS,
  setMaster,
} from './database/blocks';
import type { LockDatabase } from './database/database';
import { indexOfId } from './database/lock-ids';
import { arm, enterQueue } from './database/queues';
import { storeValueIfNewer, valueOf } from './database/value-block';
import { forgetCycles } from './deadlock/confirm';
import { findMaster } from './directory';
import { tellRebuildBegun, tellRebuildEnded } from './events';
import { abandonInquiries } from './inquiries';
import { idsOfMasterCopy } from './master';
import { createMasterCopy } from './master-copies';
import type { LockMessage } from './messages/formats';
import { convertLock, newLockFields, type Referral, requestLock } from './owner';
import { settle } from './settle';
import { destroy, stopTiming } from './transitions';

/** So that a node with many locks does not flood the others. */
const MAX_UNANSWERED = 256;
const PAST_LAST_INDEX = 0xffff;

export function beginRebuild(db: LockDatabase): void {
  const { cells, link } = db;
  cells.isStalled = 0;
  cells.isRebuilding = 1;
  db.counters.rebuilds++;
  tellRebuildBegun(db);
  db.directory.fill(link);
  cells.lastMaster = HERE;
  discardOthersLocks(db);
  forgetCycles(db);
  abandonInquiries(db);
  // Those who wait for an answer from the old membership go from RWSCS to RWCLU.
  db.exec.scheduler.declareAvailable(RSN.SCS);

  cells.unfinishedMembers = 2 ** link.members().length - 1;
  cells.rebuildDepth = cells.rebuildDeepest = cells.rebuildIndex = cells.unansweredCount = 0;
  resubmitMore(db);
}

function discardOthersLocks(db: LockDatabase): void {
  for (const rsb of db.resources.all()) {
    rsb.status &= ~RSB_STATUS.DIRENTRY;
    rsb.heirs = 0;
    setMaster(rsb, undefined);
    if (rsb.lockCount === 0) db.resources.delete(rsb);
  }
  const locks = db.ids.all();
  for (const lkb of locks) {
    stopTiming(lkb);
    lkb.remoteId = lkb.missCount = 0;
    lkb.status &= ~LKB_STATUS.PARKED;
  }
  for (const lkb of deepestFirst(locks.filter(isMasterCopy))) destroy(db, lkb);
}

/** Goes through the ID table once for each depth, since a sublock needs its parent's new ID. */
function resubmitMore(db: LockDatabase): void {
  const { cells } = db;
  while (cells.unansweredCount < MAX_UNANSWERED) {
    const lkb = db.ids.after(cells.rebuildIndex);
    cells.rebuildIndex = lkb ? indexOfId(lkb.id) : PAST_LAST_INDEX;
    if (lkb) {
      if (isMasterCopy(lkb) || !isQueued(lkb)) continue;
      const { depth } = resourceOf(lkb);
      if (depth > cells.rebuildDeepest) cells.rebuildDeepest = depth;
      if (depth === cells.rebuildDepth) resubmit(db, lkb);
    } else if (cells.unansweredCount > 0) {
      return;
    } else if (cells.rebuildDepth < cells.rebuildDeepest) {
      cells.rebuildDepth++;
      cells.rebuildIndex = 0;
    } else {
      return announceFinished(db);
    }
  }
}

/** A lock on a tree that is mastered here is in the right queue already. */
function resubmit(db: LockDatabase, lkb: Lkb, referral?: Referral): void {
  const rsb = resourceOf(lkb);
  const node = findMaster(db, rsb) ?? referral?.master ?? db.directory.nodeFor(rsb.hash);
  if (node === HERE) return;
  db.cells.unansweredCount++;
  db.send(node, {
    kind: 'resubmit',
    ...newLockFields(db, lkb),
    state: lkb.state,
    grantedMode: lkb.grantedMode,
    place: lkb.place,
    hasBlockingAst: lkb.blockingAst !== 0,
    isArmed: hasStatus(lkb, LKB_STATUS.ARMED),
    value: valueOf(rsb),
  });
}

/** A granted lock cannot be refused, so a master with no room for it has to leave the cluster. */
export function onResubmit(db: LockDatabase, csid: number, message: LockMessage<'resubmit'>): void {
  let lkb: Lkb | undefined;
  try {
    lkb = createMasterCopy(db, csid, message);
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    throw new Bugcheck('RESEXH', 'no room to rebuild locks: raise LOCKIDTBL_MAX or NPAGEVIR');
  }
  if (!lkb) return;
  lkb.grantedMode = message.grantedMode;
  lkb.place = message.place;
  lkb.blockingAst = Number(message.hasBlockingAst);
  enterQueue(lkb, message.state);
  if (message.isArmed) arm(lkb);
  storeValueIfNewer(resourceOf(lkb), message.value);
  db.send(csid, { kind: 'restored', ...idsOfMasterCopy(lkb) });
}

export function findResubmittedLock(db: LockDatabase, lockId: number): Lkb | undefined {
  const lkb = db.ids.find(lockId);
  const isOut = lkb && !isMasterCopy(lkb) && lkb.remoteId === 0 && db.cells.unansweredCount > 0;
  return isOut ? lkb : db.dropBadMessage();
}

export function onRestored(db: LockDatabase, csid: number, message: LockMessage<'restored'>): void {
  const lkb = findResubmittedLock(db, message.lockId);
  if (!lkb) return;
  lkb.remoteId = message.masterId;
  setMaster(resourceOf(lkb), csid);
  db.cells.unansweredCount--;
  resubmitMore(db);
}

/** After an answer that says who the master is. */
export function resubmitAgain(db: LockDatabase, lkb: Lkb, referral?: Referral): void {
  db.cells.unansweredCount--;
  resubmit(db, lkb, referral);
  resubmitMore(db);
}

function announceFinished(db: LockDatabase): void {
  const { localCsid } = db.link;
  for (const { csid } of db.link.members()) {
    if (csid !== localCsid) db.send(csid, { kind: 'allResubmitted' });
  }
  onAllResubmitted(db, localCsid);
}

export function onAllResubmitted(db: LockDatabase, csid: number): void {
  if (db.cells.isRebuilding === 0) return;
  db.cells.unfinishedMembers &= ~db.bitOf(csid);
  if (db.cells.unfinishedMembers === 0) endRebuild(db);
}

/**
 * An ordinary message shows that its sender has heard from every member, so we need not wait to hear
 * from them too. Tells whether that is believable.
 */
export function endRebuildWithSender(db: LockDatabase): boolean {
  if ((db.cells.unfinishedMembers & db.bitOf(HERE)) !== 0) return false;
  endRebuild(db);
  return true;
}

function endRebuild(db: LockDatabase): void {
  db.cells.isRebuilding = db.cells.unfinishedMembers = 0;
  const mastered = db.resources.all().filter(isMasteredHere);
  const granted = mastered.flatMap((rsb) => settle(db, rsb));
  tellRebuildEnded(db, granted);
  for (const lkb of db.ids.all()) {
    if (!hasStatus(lkb, LKB_STATUS.REPLYDUE)) continue;
    if (isQueued(lkb)) convertLock(db, lkb);
    else requestLock(db, lkb);
  }
  db.exec.scheduler.declareAvailable(RSN.CLUSTRAN);
}
