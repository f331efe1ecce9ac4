// Telling an owner about its lock: the status block, the event flag, and the two ASTs.
//
// The LKB is its own ACB, so telling never needs pool, but it can carry only one thing at a time. The
// order is: a special kernel AST, since only the process itself can write its status block; then the
// completion AST; then the blocking AST. As each is delivered, a piggyback routine queues the next.
import { FKB, IPL, LKB, type Lkb, PRI, RSN, SS, VALUE_BLOCK_BYTES } from '../defs';
import {
  ACB_FLAGS,
  fork,
  type Frame,
  insertAfter,
  insertLast,
  postEventFlag,
  removeFirst,
  removeFromQueue,
  type Routine,
} from '../exec';
import {
  ENQ_FLAG,
  hasFlag,
  hasStatus,
  isMasterCopy,
  LKB_STATUS,
  resourceOf,
  SYSTEM_OWNED,
} from './database/blocks';
import { LOCK_CELLS } from './database/cells';
import type { LockDatabase } from './database/database';
import { isValueValid } from './database/value-block';

const { DCPLAST, DBLKAST, ACBINUSE, INPROGRESS, REPLYDUE, NOQUOTA } = LKB_STATUS;
const ACCESS_MODE = 3;

export const LKSB = { status: 0, lockId: 4, value: 8 } as const;
export const statusBlockBytes = (flags: number): number =>
  LKSB.value + ((flags & ENQ_FLAG.VALBLK) === 0 ? 0 : VALUE_BLOCK_BYTES);

/** The access mode from which the latest request was made. */
export const callerModeOf = (lkb: Lkb): number => lkb.modeAndFlags & ACCESS_MODE;

export function wakeOwner(db: LockDatabase, lkb: Lkb): void {
  const owner = db.ownerOf(lkb);
  if (owner) db.exec.scheduler.endResourceWait(owner, RSN.SCS);
}

/** Gives $ENQ the master's first answer: SS$_NORMAL, a refusal, or 0 if the request is queued. */
export function answerCaller(db: LockDatabase, lkb: Lkb, status: number): void {
  lkb.completionStatus = status;
  if (!hasStatus(lkb, REPLYDUE)) return;
  lkb.status &= ~REPLYDUE;
  wakeOwner(db, lkb);
}

/** Ends a request that had to wait, from whatever context. */
export function completeLater(db: LockDatabase, lkb: Lkb, status: number): void {
  lkb.completionStatus = status;
  queueAsAcb(db, lkb, callerModeOf(lkb) | ACB_FLAGS.KAST, 'LCK$COMPLETION_KAST');
}

/** In the owner's context. A program that has given up its status block's page is not told. */
export function writeStatusBlock(db: LockDatabase, lkb: Lkb, readsValue: boolean): void {
  const memory = db.exec.processSpace[callerModeOf(lkb)];
  const { statusBlock } = lkb;
  let status = lkb.completionStatus;
  if (!memory.canWrite(statusBlock, statusBlockBytes(lkb.flags))) return;
  if (status === SS.NORMAL && readsValue && hasFlag(lkb, ENQ_FLAG.VALBLK)) {
    const rsb = resourceOf(lkb);
    memory.writeBytes(statusBlock + LKSB.value, rsb.value);
    if (!isValueValid(rsb)) status = SS.VALNOTVALID;
  }
  memory.writeLong(statusBlock + LKSB.status, status);
}

/** In the owner's context: sets the event flag and asks for the completion AST. */
export function announceCompletion(db: LockDatabase, lkb: Lkb): void {
  postEventFlag(db.exec, db.exec.scheduler.current, lkb.eventFlag, PRI.RESAVL);
  if (lkb.completionAst !== 0) lkb.status |= DCPLAST;
}

/** The caller knows the outcome of its request, so ASTs may follow. */
export function endRequest(db: LockDatabase, lkb: Lkb): void {
  lkb.status &= ~INPROGRESS;
  deliverNext(db, lkb);
}

/** Queues the next AST that is due. A lock that is gone, and has none left, is deallocated. */
export function deliverNext(db: LockDatabase, lkb: Lkb): void {
  const { status } = lkb;
  if ((status & (ACBINUSE | INPROGRESS)) !== 0) return;
  if ((status & DCPLAST) !== 0) {
    lkb.ast = lkb.completionAst;
    queueAsAcb(db, lkb, callerModeOf(lkb) | ACB_FLAGS.PKAST, 'LCK$AST_DELIVERED');
  } else if ((status & DBLKAST) !== 0) {
    if (lkb.pid === SYSTEM_OWNED) return queueSystemAst(db, lkb);
    lkb.ast = lkb.blockingAst;
    lkb.astParameter = lkb.blockingAstParameter;
    queueAsAcb(db, lkb, lkb.blockingAstMode | ACB_FLAGS.PKAST, 'LCK$AST_DELIVERED');
  } else if (lkb.resource === 0) {
    if (!isMasterCopy(lkb)) refundQuota(db, lkb);
    db.exec.pool.deallocate(lkb);
  }
}

export function refundQuota(db: LockDatabase, lkb: Lkb): void {
  const owner = hasStatus(lkb, NOQUOTA) ? undefined : db.ownerOf(lkb);
  if (owner) db.exec.processes.jobOf(owner).locksLeft++;
  lkb.status |= NOQUOTA;
}

function queueAsAcb(db: LockDatabase, lkb: Lkb, modeAndFlags: number, routine: string): void {
  lkb.modeAndFlags = modeAndFlags | ACB_FLAGS.NODELETE;
  lkb.kernelAst = db.exec.symbol(routine);
  lkb.status |= ACBINUSE;
  db.exec.asts.queue(lkb, PRI.RESAVL);
}

/** Takes the LKB out of any AST queue. What was due stays due. */
export function reclaimAcb(db: LockDatabase, lkb: Lkb): void {
  if (!hasStatus(lkb, ACBINUSE)) return;
  const owner = db.ownerOf(lkb);
  if (owner) db.exec.asts.withdraw(owner, lkb);
  else removeFromQueue(lkb.memory, lkb.address);
  lkb.status &= ~ACBINUSE;
}

export function withdrawBlockingAst(db: LockDatabase, lkb: Lkb): void {
  if (!hasStatus(lkb, DCPLAST | INPROGRESS)) reclaimAcb(db, lkb);
  lkb.status &= ~DBLKAST;
}

/** Leaves an undelivered completion AST in its place in the queue, but in an ACB of its own. */
export function detachCompletionAst(db: LockDatabase, lkb: Lkb): void {
  const { asts, scheduler, memory } = db.exec;
  const acb = asts.allocate(scheduler.current, callerModeOf(lkb), lkb.ast, lkb.astParameter);
  insertAfter(memory, lkb.address, acb.address);
  lkb.status &= ~DCPLAST;
}

/** A service that waited at IPL 2 may meet a lock whose special kernel AST has not yet run. */
export function catchUp(db: LockDatabase, lkb: Lkb): void {
  if (!hasStatus(lkb, ACBINUSE) || !hasStatus(lkb, INPROGRESS)) return;
  reclaimAcb(db, lkb);
  finishLateRequest(db, lkb);
}

function finishLateRequest(db: LockDatabase, lkb: Lkb): void {
  writeStatusBlock(db, lkb, true);
  announceCompletion(db, lkb);
  endRequest(db, lkb);
}

function deliveredLock({ exec, registers }: Frame): Lkb {
  const lkb = LKB.at(exec.memory, registers[5] >>> 0);
  lkb.status &= ~ACBINUSE;
  return lkb;
}

export function completionKernelAst(frame: Frame, db: LockDatabase): void {
  finishLateRequest(db, deliveredLock(frame));
}

export function astDelivered(frame: Frame, db: LockDatabase): void {
  const lkb = deliveredLock(frame);
  lkb.status &= hasStatus(lkb, DCPLAST) ? ~DCPLAST : ~DBLKAST;
  deliverNext(db, lkb);
}

function queueSystemAst(db: LockDatabase, lkb: Lkb): void {
  const { exec } = db;
  const block = FKB.at(exec.memory, db.cells.address + LOCK_CELLS.offset.systemAstFork);
  block.forkIpl = IPL.SYNCH;
  block.routine = exec.symbol('LCK$SYSTEM_ASTS');
  lkb.status |= ACBINUSE;
  insertLast(exec.memory, db.header('systemAstQueue'), lkb.address);
  fork(exec, block);
}

/** A system-owned lock has no process. Its blocking routine gets a JSB, with the parameter in R1. */
export function* callSystemAsts(frame: Frame, db: LockDatabase): Routine {
  const { memory } = db.exec;
  const queue = db.header('systemAstQueue');
  for (let next = removeFirst(memory, queue); next; next = removeFirst(memory, queue)) {
    const lkb = LKB.at(memory, next);
    lkb.status &= ~(ACBINUSE | DBLKAST);
    frame.registers[1] = lkb.blockingAstParameter;
    yield* frame.jsb(lkb.blockingAst, 0, 0, lkb.address);
  }
}
