// What an owner's node does when a request, or a resubmission, comes back without finding a master.
//
// While a master's resignation is held up on its way, the directory goes on naming it. A request that
// keeps missing is therefore parked for a moment between tries.
import { DYN, type Lkb, TQE, TQE_TYPE } from '../defs';
import { intervalOfMs } from '../exec';
import { hasStatus, HERE, LKB_STATUS, resourceOf, setMaster } from './database/blocks';
import { LOCK_CELLS } from './database/cells';
import type { LockDatabase } from './database/database';
import type { LockMessage } from './messages/formats';
import { type Referral, requestLock } from './owner';
import { findAskingLock } from './process-copies';
import { findResubmittedLock, resubmitAgain } from './rebuild';

const MISSES_BEFORE_PARKING = 3;
const PARKING_MS = 30;
const MISSED: Referral = { master: undefined };

function findReturnedLock(db: LockDatabase, lockId: number): Lkb | undefined {
  const find = db.cells.isRebuilding === 0 ? findAskingLock : findResubmittedLock;
  const lkb = find(db, lockId);
  return lkb && (lkb.parent !== 0 || lkb.remoteId !== 0) ? db.dropBadMessage() : lkb;
}

function sendAgain(db: LockDatabase, lkb: Lkb, referral?: Referral): void {
  if (db.cells.isRebuilding === 0) requestLock(db, lkb, referral);
  else resubmitAgain(db, lkb, referral);
}

export function onYouAreMaster(
  db: LockDatabase,
  csid: number,
  message: LockMessage<'youAreMaster'>,
): void {
  const lkb = findReturnedLock(db, message.lockId);
  if (!lkb) return;
  if (db.directory.nodeFor(resourceOf(lkb).hash) !== csid) return db.dropBadMessage();
  setMaster(resourceOf(lkb), HERE);
  sendAgain(db, lkb);
}

export function onResend(db: LockDatabase, _: number, message: LockMessage<'resend'>): void {
  const lkb = findReturnedLock(db, message.lockId);
  if (!lkb) return;
  if (message.isMaster && db.isOtherMember(message.csid)) {
    return sendAgain(db, lkb, { master: message.csid });
  }
  if (lkb.missCount === MISSES_BEFORE_PARKING) return park(db, lkb);
  lkb.missCount++;
  sendAgain(db, lkb, MISSED);
}

function park({ exec, cells }: LockDatabase, lkb: Lkb): void {
  lkb.status |= LKB_STATUS.PARKED;
  if (cells.isRetryDue !== 0) return;
  cells.isRetryDue = 1;
  const tqe = TQE.at(exec.memory, cells.address + LOCK_CELLS.offset.retryTimer);
  tqe.type = DYN.TQE;
  tqe.requestType = TQE_TYPE.SSSNGL;
  tqe.routine = exec.symbol('LCK$RETRY_PARKED');
  exec.timers.insert(tqe, intervalOfMs(PARKING_MS));
}

export function retryParked(db: LockDatabase): void {
  db.cells.isRetryDue = 0;
  for (const lkb of db.ids.all().filter((each) => hasStatus(each, LKB_STATUS.PARKED))) {
    lkb.status &= ~LKB_STATUS.PARKED;
    sendAgain(db, lkb, MISSED);
  }
}
