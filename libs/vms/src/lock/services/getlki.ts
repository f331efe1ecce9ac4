// $GETLKI: reports on one lock, or on each of this node's in turn. It completes before it returns,
// waiting in RWSCS for whatever must be asked of a master on another node.
import { LKI, LKI_ENTRY, type Lkb, PRV, SS, VmsError, writeQuad } from '../../defs';
import {
  checkEventFlag,
  clearEventFlag,
  type Frame,
  type Item,
  type ItemValue,
  postEventFlag,
  readItemList,
  type Routine,
  storeItem,
} from '../../exec';
import { isMasteredHere, isQueued, parentLockOf, resourceOf } from '../database/blocks';
import type { LockDatabase } from '../database/database';
import { indexOfId } from '../database/lock-ids';
import { nameOfResource } from '../database/resources';
import {
  type Answer,
  answerItem,
  beginInquiry,
  endInquiry,
  INQUIRY_STATE,
  isListItem,
  isMasterItem,
  MAX_ANSWER_BYTES,
} from '../inquiries';
import { mayUseSystemNames, waitForCluster, waitUntilOpen } from './caller';

const TOP_BIT = 2 ** 31;
const START_OF_SCAN = [0, 0xffffffff];

const LOCAL_ITEMS: Partial<Record<number, (lkb: Lkb, db: LockDatabase) => ItemValue>> = {
  [LKI.PID]: (lkb, db) => db.extendedPidOf(lkb),
  [LKI.STATE]: (lkb) => Uint8Array.of(lkb.requestedMode, lkb.grantedMode, lkb.state),
  [LKI.PARENT]: (lkb) => parentLockOf(lkb)?.id ?? 0,
  [LKI.LCKREFCNT]: (lkb) => lkb.sublockCount,
  [LKI.LOCKID]: (lkb) => lkb.id,
  [LKI.REMLKID]: (lkb) => lkb.remoteId,
  [LKI.RESNAM]: (lkb) => nameOfResource(resourceOf(lkb)).name,
  [LKI.SYSTEM]: (lkb, db) => db.csidOf(resourceOf(lkb).masterCsid),
  [LKI.NAMSPACE]: (lkb) => {
    const { group, accessMode } = resourceOf(lkb);
    return (group === 0 ? TOP_BIT : group) + (accessMode << 16);
  },
};

export function* getLockInformation(frame: Frame, db: LockDatabase): Routine<number> {
  const [eventFlag, idAddress, list, iosb, ast, astParameter] = frame.arguments();
  const { exec, pcb, memory } = frame;
  checkEventFlag(eventFlag, frame.pcb);
  const items = readItems(frame, list);
  const id = memory.readLong(idAddress);
  const isScan = id === 0 || id >= TOP_BIT;
  if (isScan) memory.requireWritable(idAddress, 4);
  if (iosb !== 0) memory.requireWritable(iosb, 8);
  if (ast !== 0 && pcb.astsLeft === 0) return SS.EXQUOTA;
  clearEventFlag(pcb, eventFlag);
  if (iosb !== 0) writeQuad(memory, iosb, 0n);

  // If the lock or its master goes while we ask, we start again.
  for (let isReported = false; !isReported;) {
    yield* waitUntilOpen(frame, db);
    const lkb = isScan ? nextVisibleLock(frame, db, id) : visibleLock(frame, db, id);
    const scanContext = TOP_BIT + indexOfId(lkb.id);
    isReported = yield* report(frame, db, lkb.id, items);
    if (isScan) memory.writeLong(idAddress, scanContext);
  }
  if (ast !== 0) exec.asts.queue(exec.asts.allocate(pcb, frame.callerMode, ast, astParameter));
  if (iosb !== 0) memory.writeLong(iosb, SS.NORMAL);
  postEventFlag(exec, pcb, eventFlag);
  return SS.NORMAL;
}

function readItems(frame: Frame, list: number): Item[] {
  const items = readItemList(frame, list);
  for (const { code, lengthAddress } of items) {
    if (!(code in LOCAL_ITEMS) && !isMasterItem(code)) throw new VmsError(SS.BADPARAM);
    if (isListItem(code) && lengthAddress !== 0) frame.memory.requireWritable(lengthAddress, 4);
  }
  return items;
}

/** SS$_NORMAL if the caller may look at the lock. */
function accessTo(frame: Frame, lkb: Lkb): number {
  const { group, accessMode } = resourceOf(lkb);
  if (!isQueued(lkb)) return SS.IVLOCKID;
  if (accessMode < frame.callerMode) return SS.IVMODE;
  if (group === frame.pcb.group) return SS.NORMAL;
  if (group === 0) return mayUseSystemNames(frame) ? SS.NORMAL : SS.NOSYSLCK;
  return frame.hasPrivilege(PRV.WORLD) ? SS.NORMAL : SS.NOWORLD;
}

function visibleLock(frame: Frame, db: LockDatabase, id: number): Lkb {
  const lkb = db.ids.find(id);
  const status = lkb ? accessTo(frame, lkb) : SS.IVLOCKID;
  if (!lkb || status !== SS.NORMAL) throw new VmsError(status);
  return lkb;
}

/** A scan's context is the index of the last lock that it reported, with the top bit set. */
function nextVisibleLock(frame: Frame, db: LockDatabase, context: number): Lkb {
  let lkb = db.ids.after(START_OF_SCAN.includes(context) ? 0 : indexOfId(context));
  while (lkb && accessTo(frame, lkb) !== SS.NORMAL) lkb = db.ids.after(indexOfId(lkb.id));
  if (!lkb) throw new VmsError(SS.NOMORELOCK);
  return lkb;
}

/** Stores every item, unless the lock or the membership goes first. Tells whether it did. */
function* report(frame: Frame, db: LockDatabase, id: number, items: Item[]): Routine<boolean> {
  for (const item of items) {
    const lkb = db.ids.find(id);
    if (!lkb || db.isInTransition) return false;
    const value = LOCAL_ITEMS[item.code]?.(lkb, db);
    if (value !== undefined) {
      storeItem(frame, item, value);
      continue;
    }
    const answer = yield* askMaster(frame, db, lkb, item);
    if (!answer) return false;
    storeAnswer(frame, item, answer);
  }
  return true;
}

function* askMaster(
  frame: Frame,
  db: LockDatabase,
  lkb: Lkb,
  item: Item,
): Routine<Answer | undefined> {
  const roomBytes = Math.min(item.bufferBytes, MAX_ANSWER_BYTES);
  if (isMasteredHere(resourceOf(lkb))) return answerItem(db, lkb, item.code, roomBytes);
  const inquiry = beginInquiry(db, lkb, item.code, roomBytes);
  while (inquiry.state === INQUIRY_STATE.ASKED) yield* waitForCluster(frame, db);
  return endInquiry(db, inquiry);
}

/** A list's length has the size of an entry in its high word, and the top bit set if some were left out. */
function storeAnswer(frame: Frame, item: Item, { bytes, totalBytes }: Answer): void {
  storeItem(frame, item, bytes);
  if (!isListItem(item.code) || item.lengthAddress === 0) return;
  const overflow = totalBytes > bytes.length ? TOP_BIT : 0;
  frame.memory.writeLong(
    item.lengthAddress,
    overflow + (LKI_ENTRY.lengthBytes << 16) + bytes.length,
  );
}
