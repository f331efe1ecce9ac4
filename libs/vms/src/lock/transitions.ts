// The moves that a lock can make, whichever copy of it this is. They decide nothing and send nothing.
//
// Besides its resource's queues, a lock is in its owner's list, granted locks at the front and waiting
// ones at the back. At the master a waiting request is also in the timeout queue.
import { LKB, type Lkb, LOCK_STATE, PCB, type Pcb } from '../defs';
import { insertAfter, insertLast, queueEntries, removeFromQueue } from '../exec';
import { callerModeOf, deliverNext, withdrawBlockingAst } from './asts';
import {
  ENQ_FLAG,
  hasFlag,
  hasStatus,
  isMasterCopy,
  isWaiting,
  LKB_STATUS,
} from './database/blocks';
import type { LockDatabase } from './database/database';
import { arm, disarm, enterQueue, leaveQueue } from './database/queues';

const { GRANTED, CONVERT, WAITING } = LOCK_STATE;
const { ASYNC, BLKASTQED, DBLKAST, TIMOUTQ } = LKB_STATUS;
const OWNER_LINKS = LKB.offset.ownerQueue;

/** Grants the lock in `mode`, with the blocking AST that its request named. */
export function grant(db: LockDatabase, lkb: Lkb, mode: number): void {
  lkb.blockingAst = lkb.requestedBlockingAst;
  if (lkb.blockingAst !== 0 && !isMasterCopy(lkb)) {
    lkb.blockingAstParameter = lkb.astParameter;
    lkb.blockingAstMode = callerModeOf(lkb);
  }
  hold(db, lkb, mode);
}

/** Ends a conversion with the old mode and the old blocking AST, which is armed afresh. */
export function revert(db: LockDatabase, lkb: Lkb): void {
  hold(db, lkb, lkb.grantedMode);
}

function hold(db: LockDatabase, lkb: Lkb, mode: number): void {
  unqueue(db, lkb);
  lkb.grantedMode = lkb.requestedMode = mode;
  enterQueue(lkb, GRANTED);
  if (lkb.blockingAst !== 0) arm(lkb);
}

/** Puts the request last in the conversion queue if the lock is granted, or else in the wait queue. */
export function beginWait(db: LockDatabase, lkb: Lkb, place: number): void {
  const state = lkb.state === GRANTED ? CONVERT : WAITING;
  unqueue(db, lkb);
  enterQueue(lkb, state);
  lkb.place = place;
  lkb.status |= ASYNC;
  moveInOwnerList(db, lkb, insertLast);
}

/** Takes the lock out of its resource's queues, and withdraws a blocking AST not yet delivered. */
export function unqueue(db: LockDatabase, lkb: Lkb): void {
  if (isWaiting(lkb)) {
    stopTiming(lkb);
    moveInOwnerList(db, lkb, insertAfter);
  }
  leaveQueue(lkb);
  withdrawBlockingAst(db, lkb);
  lkb.status &= ~BLKASTQED;
}

/** The end of a lock. Its block goes as soon as its owner has been told all there is to tell. */
export function destroy(db: LockDatabase, lkb: Lkb): void {
  unqueue(db, lkb);
  leaveOwnerList(lkb);
  db.detachLock(lkb);
  deliverNext(db, lkb);
}

/** The lock is in someone's way. Its owner hears of that once for each grant. */
export function noteBlocking(db: LockDatabase, lkb: Lkb): void {
  disarm(lkb);
  lkb.status |= BLKASTQED;
  if (isMasterCopy(lkb)) return;
  lkb.status |= DBLKAST;
  deliverNext(db, lkb);
}

export function startTiming(db: LockDatabase, lkb: Lkb): void {
  const { memory, parameters, timers } = db.exec;
  if (parameters.DEADLOCK_WAIT === 0 || hasFlag(lkb, ENQ_FLAG.NODLCKWT)) return;
  lkb.dueTime = timers.upSeconds + parameters.DEADLOCK_WAIT;
  lkb.status |= TIMOUTQ;
  insertLast(memory, db.header('timeoutQueue'), lkb.address);
}

export function stopTiming(lkb: Lkb): void {
  if (!hasStatus(lkb, TIMOUTQ)) return;
  lkb.status &= ~TIMOUTQ;
  removeFromQueue(lkb.memory, lkb.address);
}

const listOf = (pcb: Pcb): number => pcb.address + PCB.offset.lockQueue;

export function enterOwnerList(lkb: Lkb, owner: Pcb): void {
  lkb.pid = owner.pid;
  insertAfter(lkb.memory, listOf(owner), lkb.address + OWNER_LINKS);
}

export function leaveOwnerList(lkb: Lkb): void {
  if (lkb.ownerQueue === 0) return;
  removeFromQueue(lkb.memory, lkb.address + OWNER_LINKS);
  lkb.ownerQueue = 0;
}

function moveInOwnerList(db: LockDatabase, lkb: Lkb, insert: typeof insertLast): void {
  const owner = db.ownerOf(lkb);
  if (!owner) return;
  removeFromQueue(lkb.memory, lkb.address + OWNER_LINKS);
  insert(lkb.memory, listOf(owner), lkb.address + OWNER_LINKS);
}

export function locksOwnedBy(pcb: Pcb): Lkb[] {
  const { memory } = pcb;
  return queueEntries(memory, listOf(pcb)).map((links) => LKB.at(memory, links - OWNER_LINKS));
}

/** The process's waiting and converting locks, newest first. */
export function requestsOf(pcb: Pcb): Lkb[] {
  const requests: Lkb[] = [];
  for (let links = pcb.lockQueueBack; links !== listOf(pcb);) {
    const lkb = LKB.at(pcb.memory, links - OWNER_LINKS);
    if (!isWaiting(lkb)) break;
    requests.push(lkb);
    links = lkb.ownerQueueBack;
  }
  return requests;
}
