// $DEQ, and the release of a process's locks at image exit and deletion.
import { type Lkb, LOCK_MODE, LOCK_STATE, SS, VALUE_BLOCK_BYTES } from '../../defs';
import type { Frame, Outcome, Routine } from '../../exec';
import { catchUp, reclaimAcb } from '../asts';
import {
  deepestFirst,
  DEQ_FLAG,
  isHeld,
  isWaiting,
  LKB_STATUS,
  parentLockOf,
  resourceOf,
  SYSTEM_OWNED,
} from '../database/blocks';
import type { LockDatabase } from '../database/database';
import { invalidated, type ValueBlock, written } from '../database/value-block';
import { writesValue } from '../modes';
import { abortLock, cancelConversion, releaseLock } from '../owner';
import { locksOwnedBy } from '../transitions';
import { callersLock, isOpen, mayChange, waitForCluster, waitUntilOpen } from './caller';

const { DEQALL, CANCEL, INVVALBLK } = DEQ_FLAG;
const { GRANTED, CONVERT } = LOCK_STATE;
const LOCKS_PER_TURN = 512;

export function dequeue(frame: Frame, db: LockDatabase): Outcome {
  const [id, valueAddress, mode, flags] = frame.arguments();
  const accessMode = frame.maximizedMode(mode);
  const invalidates = (flags & INVVALBLK) !== 0;
  if ((flags & ~(DEQALL | CANCEL | INVVALBLK)) !== 0) return SS.BADPARAM;
  if ((flags & DEQALL) !== 0) {
    const locks =
      id === 0
        ? locksFrom(frame, accessMode)
        : sublocksOf(frame, db, callersLock(frame, db, id, accessMode));
    return releaseEach(frame, db, locks, (lkb) => remove(db, lkb, invalidates));
  }

  const lkb = callersLock(frame, db, id, accessMode);
  if ((flags & CANCEL) !== 0 && isHeld(lkb)) {
    return lkb.state === GRANTED ? SS.CANCELGRANT : cancel(frame, db, lkb);
  }
  if (lkb.sublockCount > 0) return SS.SUBLOCKS;
  const bytes =
    valueAddress !== 0 && mayWriteValue(lkb)
      ? frame.memory.readBytes(valueAddress, VALUE_BLOCK_BYTES)
      : undefined;
  remove(db, lkb, invalidates, bytes);
  return SS.NORMAL;
}

const mayWriteValue = (lkb: Lkb): boolean =>
  isHeld(lkb) && writesValue(lkb.grantedMode, LOCK_MODE.NL);

function partingValue(lkb: Lkb, invalidates: boolean, bytes?: Uint8Array): ValueBlock | undefined {
  if (invalidates && mayWriteValue(lkb)) return invalidated(resourceOf(lkb));
  return bytes && written(resourceOf(lkb), bytes);
}

function remove(db: LockDatabase, lkb: Lkb, invalidates: boolean, bytes?: Uint8Array): void {
  catchUp(db, lkb);
  const value = partingValue(lkb, invalidates, bytes);
  if (isWaiting(lkb)) abortLock(db, lkb, SS.ABORT, value);
  else releaseLock(db, lkb, value);
}

/** Only a conversion between CW and PR at another master has to wait, and may turn out granted. */
function* cancel(frame: Frame, db: LockDatabase, lkb: Lkb): Routine<number> {
  const { grantedMode } = lkb;
  while (lkb.state === CONVERT) {
    if (!db.isInTransition) cancelConversion(db, lkb, SS.CANCEL);
    if (lkb.state === CONVERT) yield* waitForCluster(frame, db);
  }
  return lkb.grantedMode === grantedMode ? SS.NORMAL : SS.CANCELGRANT;
}

/** Requests come first, newest first, so that none is granted by the release of another. */
function locksFrom(frame: Frame, accessMode: number): Lkb[] {
  return locksOwnedBy(frame.pcb)
    .filter((lkb) => resourceOf(lkb).accessMode >= accessMode)
    .reverse();
}

function sublocksOf(frame: Frame, db: LockDatabase, ancestor: Lkb): Lkb[] {
  if (ancestor.sublockCount === 0) return [];
  const descends = (lkb: Lkb | undefined): boolean =>
    lkb !== undefined && (lkb.parent === ancestor.address || descends(parentLockOf(lkb)));
  const candidates =
    ancestor.pid === SYSTEM_OWNED
      ? db.ids.all().filter((lkb) => mayChange(frame, lkb))
      : locksOwnedBy(frame.pcb).reverse();
  return candidates.filter(descends);
}

/** It gives up the processor now and then, so it holds on to IDs, and not to blocks. */
function* releaseEach(
  frame: Frame,
  db: LockDatabase,
  locks: readonly Lkb[],
  release: (lkb: Lkb) => void,
): Routine<number> {
  let status: number = SS.NORMAL;
  for (const [index, id] of deepestFirst(locks)
    .map((lkb) => lkb.id)
    .entries()) {
    if (index > 0 && index % LOCKS_PER_TURN === 0) yield;
    if (!isOpen(db)) yield* waitUntilOpen(frame, db);
    const lkb = db.ids.find(id);
    if (!lkb || !mayChange(frame, lkb)) continue;
    if (lkb.sublockCount > 0) status = SS.SUBLOCKS;
    else release(lkb);
  }
  return status;
}

/** Nobody is left to tell. A writer that did not release its own lock may have left work half done. */
export function* runDownLocks(frame: Frame, db: LockDatabase, accessMode: number): Routine {
  const { DCPLAST, DBLKAST, INPROGRESS } = LKB_STATUS;
  // Again until none is left, since a kernel AST can take a lock while we give up the processor.
  for (let locks; (locks = locksFrom(frame, accessMode)).length > 0;) {
    yield* releaseEach(frame, db, locks, (lkb) => {
      reclaimAcb(db, lkb);
      lkb.status &= ~(DCPLAST | DBLKAST | INPROGRESS);
      releaseLock(db, lkb, partingValue(lkb, true));
    });
  }
}
