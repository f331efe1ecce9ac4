// The items of $GETLKI that only a resource's master knows, and how another node asks it for them.
import {
  byte,
  defineBlock,
  DYN,
  LKI,
  LKI_ENTRY,
  type Lkb,
  LOCK_STATE,
  long,
  POOL_HEADER,
  RSN,
  type View,
} from '../defs';
import { insertLast, queueEntries, removeFromQueue } from '../exec';
import { isHeld, isMasterCopy, isWaiting, resourceOf } from './database/blocks';
import type { LockDatabase } from './database/database';
import { locksIn } from './database/queues';
import { isAhead } from './deadlock/blockers';
import { findMasterCopy } from './master-copies';
import { type LockMessage, MAX_PIECE_BYTES } from './messages/formats';
import { conflicts, only } from './modes';
import { idsOfProcessCopy } from './owner';

const { GRANTED, CONVERT, WAITING } = LOCK_STATE;

/** As much of an item as was asked for, and how long the whole of it is. */
export interface Answer {
  readonly bytes: Uint8Array;
  readonly totalBytes: number;
}

export const INQUIRY_STATE = { ASKED: 0, ANSWERED: 1, FAILED: 2 } as const;

/** A question that is with a master. Room for the answer follows it. */
const INQUIRY = defineBlock('LKQ', 0x20, {
  ...POOL_HEADER,
  state: [0xb, byte, 'STATE'],
  askerPid: [0xc, long, 'PID'],
  roomBytes: [0x10, long, 'ROOM'],
  receivedBytes: [0x14, long, 'RECEIVED'],
  totalBytes: [0x18, long, 'TOTAL'],
});
export type Inquiry = View<typeof INQUIRY>;

/** The longest block that pool will give, less the header. */
export const MAX_ANSWER_BYTES = 0xffff - INQUIRY.lengthBytes;

function blocks(one: Lkb, waiter: Lkb): boolean {
  if (one.address === waiter.address || !isWaiting(waiter)) return false;
  const wanted = only(waiter.requestedMode);
  if (isHeld(one) && conflicts(one.grantedMode, wanted)) return true;
  return isWaiting(one) && isAhead(one, waiter) && conflicts(one.requestedMode, wanted);
}

/** The names are V4's: BLOCKEDBY lists the locks that are blocked by this one. */
const LISTS: Partial<Record<number, (subject: Lkb, other: Lkb) => boolean>> = {
  [LKI.LOCKS]: () => true,
  [LKI.BLOCKEDBY]: (subject, other) => blocks(subject, other),
  [LKI.BLOCKING]: (subject, other) => blocks(other, subject),
};

const longword = (value: number): Uint8Array => new Uint8Array(Uint32Array.of(value).buffer);

const SINGLE_VALUES: Partial<Record<number, (subject: Lkb) => Uint8Array>> = {
  [LKI.VALBLK]: (subject) => resourceOf(subject).value,
  [LKI.RSBREFCNT]: (subject) => longword(resourceOf(subject).subresourceCount),
  [LKI.LCKCOUNT]: (subject) => longword(locksIn(resourceOf(subject), GRANTED).length),
};

export const isListItem = (item: number): boolean => item in LISTS;
export const isMasterItem = (item: number): boolean => item in LISTS || item in SINGLE_VALUES;

function listEntries(db: LockDatabase, locks: readonly Lkb[]): Uint8Array {
  const { offset, lengthBytes } = LKI_ENTRY;
  const { localCsid } = db.link;
  const list = new DataView(new ArrayBuffer(locks.length * lengthBytes));
  locks.forEach((lkb, index) => {
    const entry = index * lengthBytes;
    list.setUint32(entry + offset.lockId, lkb.id, true);
    list.setUint32(entry + offset.extendedPid, db.extendedPidOf(lkb), true);
    list.setUint32(entry + offset.masterCsid, localCsid, true);
    list.setUint8(entry + offset.requestedMode, lkb.requestedMode);
    list.setUint8(entry + offset.grantedMode, lkb.grantedMode);
    list.setInt8(entry + offset.state, lkb.state);
    list.setUint32(entry + offset.remoteId, isMasterCopy(lkb) ? lkb.remoteId : lkb.id, true);
    list.setUint32(entry + offset.remoteCsid, isMasterCopy(lkb) ? lkb.csid : localCsid, true);
  });
  return new Uint8Array(list.buffer);
}

/** At the master. A list is cut off after the last entry that fits whole. */
export function answerItem(
  db: LockDatabase,
  subject: Lkb,
  item: number,
  roomBytes: number,
): Answer {
  const value = SINGLE_VALUES[item]?.(subject);
  if (value) return { bytes: value.subarray(0, roomBytes), totalBytes: value.length };
  const locks = locksIn(resourceOf(subject), GRANTED, CONVERT, WAITING).filter((other) =>
    LISTS[item]?.(subject, other),
  );
  const fitting = locks.slice(0, Math.floor(roomBytes / LKI_ENTRY.lengthBytes));
  return { bytes: listEntries(db, fitting), totalBytes: locks.length * LKI_ENTRY.lengthBytes };
}

/** For the current process. Throws SS$_INSFMEM. */
export function beginInquiry(db: LockDatabase, lkb: Lkb, item: number, roomBytes: number): Inquiry {
  const { memory, pool, scheduler } = db.exec;
  const inquiry = pool.allocate(INQUIRY, DYN.CDRP, roomBytes);
  const askerPid = scheduler.current.pid;
  inquiry.askerPid = askerPid;
  inquiry.roomBytes = roomBytes;
  insertLast(memory, db.header('inquiryQueue'), inquiry.address);
  const ids = idsOfProcessCopy(lkb);
  db.send(resourceOf(lkb).masterCsid, { kind: 'inquire', ...ids, askerPid, item, roomBytes });
  return inquiry;
}

/** Undefined if the lock, or the membership, has gone meanwhile. */
export function endInquiry(db: LockDatabase, inquiry: Inquiry): Answer | undefined {
  const { memory, pool } = db.exec;
  const { state, totalBytes } = inquiry;
  const bytes = memory.readBytes(inquiry.address + INQUIRY.lengthBytes, inquiry.receivedBytes);
  removeFromQueue(memory, inquiry.address);
  pool.deallocate(inquiry);
  return state === INQUIRY_STATE.ANSWERED ? { bytes, totalBytes } : undefined;
}

/** A piece that is not full, even if it must be empty, is the last. */
export function onInquire(db: LockDatabase, csid: number, message: LockMessage<'inquire'>): void {
  const { askerPid, item, roomBytes } = message;
  const lkb = findMasterCopy(db, csid, message);
  if (!lkb) return db.send(csid, { kind: 'inform', askerPid, totalBytes: 0, piece: undefined });
  const { bytes, totalBytes } = answerItem(db, lkb, item, roomBytes);
  for (let start = 0; start <= bytes.length; start += MAX_PIECE_BYTES) {
    const piece = bytes.subarray(start, start + MAX_PIECE_BYTES);
    db.send(csid, { kind: 'inform', askerPid, totalBytes, piece });
  }
}

function openInquiries(db: LockDatabase): Inquiry[] {
  const { memory } = db.exec;
  return queueEntries(memory, db.header('inquiryQueue'))
    .map((address) => INQUIRY.at(memory, address))
    .filter((inquiry) => inquiry.state === INQUIRY_STATE.ASKED);
}

export function onInform(db: LockDatabase, _: number, message: LockMessage<'inform'>): void {
  const { memory, processes, scheduler } = db.exec;
  const { askerPid, piece } = message;
  const inquiry = openInquiries(db).find((open) => open.askerPid === askerPid);
  if (!inquiry || inquiry.receivedBytes + (piece?.length ?? 0) > inquiry.roomBytes) {
    return db.dropBadMessage();
  }
  if (piece) {
    memory.writeBytes(inquiry.address + INQUIRY.lengthBytes + inquiry.receivedBytes, piece);
    inquiry.receivedBytes += piece.length;
    inquiry.totalBytes = message.totalBytes;
    if (piece.length === MAX_PIECE_BYTES) return;
  }
  inquiry.state = piece ? INQUIRY_STATE.ANSWERED : INQUIRY_STATE.FAILED;
  const asker = processes.withPid(askerPid);
  if (asker) scheduler.endResourceWait(asker, RSN.SCS);
}

export function abandonInquiries(db: LockDatabase): void {
  for (const inquiry of openInquiries(db)) inquiry.state = INQUIRY_STATE.FAILED;
}
