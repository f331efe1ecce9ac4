// Where each message from another node's lock manager goes.
import type { Lkb } from '../defs';
import { HERE, resourceOf, setMaster } from './database/blocks';
import type { LockDatabase } from './database/database';
import { onDeadlockMessage } from './deadlock/search';
import { onRemoveEntry } from './directory';
import { onInform, onInquire } from './inquiries';
import * as master from './master-copies';
import { decodeLockMessage } from './messages/codec';
import type { LockMessage, MessageKind } from './messages/formats';
import { type Referral, requestLock } from './owner';
import * as owner from './process-copies';
import * as rebuild from './rebuild';

type Handlers = {
  [Kind in MessageKind]: (db: LockDatabase, csid: number, message: LockMessage<Kind>) => void;
};

const HANDLERS: Handlers = {
  lookup: master.onRequest,
  request: master.onRequest,
  convert: master.onConvert,
  convertDown: master.onConvertDown,
  cancel: master.onCancel,
  askToCancel: master.onAskToCancel,
  dequeue: master.onDequeue,

  youAreMaster: onYouAreMaster,
  resend: onResend,
  removeEntry: onRemoveEntry,

  granted: owner.onGranted,
  queued: owner.onQueued,
  refused: owner.onRefused,
  grantedLate: owner.onGrantedLate,
  cancelled: owner.onCancelled,
  blocking: owner.onBlocking,

  resubmit: rebuild.onResubmit,
  restored: rebuild.onRestored,
  allResubmitted: rebuild.onAllResubmitted,

  inquire: onInquire,
  inform: onInform,

  probeProcess: onDeadlockMessage,
  probeLock: onDeadlockMessage,
  cycleFound: onDeadlockMessage,
  confirmCycle: onDeadlockMessage,
};

/** Any kind that is not here belongs only outside a rebuild. */
const DURING_REBUILD: Partial<Record<MessageKind, 'only' | 'too'>> = {
  resubmit: 'only',
  restored: 'only',
  allResubmitted: 'too',
  youAreMaster: 'too',
  resend: 'too',
};

export function receive(db: LockDatabase, csid: number, bytes: Uint8Array): void {
  const message = decodeLockMessage(bytes);
  if (!message) return db.dropBadMessage();
  const when = DURING_REBUILD[message.kind];
  const isTimely =
    db.cells.isRebuilding === 0
      ? when !== 'only'
      : when !== undefined || rebuild.endRebuildWithSender(db);
  if (!isTimely) return db.dropBadMessage();
  handle(db, csid, message);
}

function handle<Kind extends MessageKind>(
  db: LockDatabase,
  csid: number,
  message: LockMessage<Kind>,
): void {
  HANDLERS[message.kind](db, csid, message);
}

/** The lock whose request, or resubmission, has come back without finding a master. */
function findReturnedLock(db: LockDatabase, lockId: number): Lkb | undefined {
  const find = db.cells.isRebuilding === 0 ? owner.findAskingLock : rebuild.findResubmittedLock;
  const lkb = find(db, lockId);
  return lkb && (lkb.parent !== 0 || lkb.remoteId !== 0) ? db.dropBadMessage() : lkb;
}

function sendAgain(db: LockDatabase, lkb: Lkb, referral?: Referral): void {
  if (db.cells.isRebuilding === 0) requestLock(db, lkb, referral);
  else rebuild.resubmitAgain(db, lkb, referral);
}

function onYouAreMaster(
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

function onResend(db: LockDatabase, _: number, message: LockMessage<'resend'>): void {
  const lkb = findReturnedLock(db, message.lockId);
  if (!lkb) return;
  const isUseful = db.isMember(message.csid) && message.csid !== db.link.localCsid;
  sendAgain(db, lkb, isUseful ? message : undefined);
}
