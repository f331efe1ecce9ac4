// Where each message from another node's lock manager goes.
import type { LockDatabase } from './database/database';
import { onDeadlockMessage } from './deadlock/search';
import { onBequeath, onRemoveEntry } from './directory';
import { onInform, onInquire } from './inquiries';
import * as master from './master-copies';
import { decodeLockMessage } from './messages/codec';
import type { LockMessage, MessageKind } from './messages/formats';
import * as owner from './process-copies';
import * as rebuild from './rebuild';
import { onResend, onYouAreMaster } from './referrals';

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
  bequeath: onBequeath,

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
