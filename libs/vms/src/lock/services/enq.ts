// $ENQ: asks for a new lock, or converts one. The caller gets the master's first answer before the
// service returns, waiting in RWSCS if the master is another node.
import {
  type Lkb,
  LOCK_MODE,
  LOCK_STATE,
  SS,
  succeeded,
  VALUE_BLOCK_BYTES,
  VmsError,
} from '../../defs';
import {
  checkEventFlag,
  clearEventFlag,
  type Frame,
  type Outcome,
  postEventFlag,
  type Routine,
} from '../../exec';
import {
  announceCompletion,
  detachCompletionAst,
  endRequest,
  LKSB,
  reclaimAcb,
  refundQuota,
  writeStatusBlock,
} from '../asts';
import {
  ENQ_FLAG,
  hasFlag,
  hasStatus,
  LKB_STATUS,
  parentLockOf,
  resourceOf,
  SYSTEM_OWNED,
} from '../database/blocks';
import type { LockDatabase } from '../database/database';
import { written } from '../database/value-block';
import { isDownOrSame, readsValue, writesValue } from '../modes';
import { convertLock, requestLock } from '../owner';
import { enterOwnerList, leaveOwnerList } from '../transitions';
import { callersLock, waitForCluster } from './caller';
import { type EnqCall, readEnqCall, readParent, readResourceName } from './enq-arguments';

const { CONVERT, CVTSYS, NOQUOTA, QUECVT, SYNCSTS, VALBLK } = ENQ_FLAG;
const { ASYNC, DCPLAST, INPROGRESS, REPLYDUE } = LKB_STATUS;

/** A request that has gone to the master, and how its lock stood before. */
interface Request {
  readonly lkb: Lkb;
  readonly heldMode: number;
  readonly wasSystemOwned: boolean;
}

export function enqueue(frame: Frame, db: LockDatabase): Outcome {
  const eventFlag = frame.argument(0);
  checkEventFlag(eventFlag, frame.pcb);
  let request: Request;
  try {
    const call = readEnqCall(frame);
    request = hasFlag(call, CONVERT) ? convert(frame, db, call) : createLock(frame, db, call);
  } catch (error) {
    postEventFlag(db.exec, frame.pcb, eventFlag);
    throw error;
  }
  return (hasStatus(request.lkb, REPLYDUE) ? awaitAnswer : reportAnswer)(frame, db, request);
}

function createLock(frame: Frame, db: LockDatabase, call: EnqCall): Request {
  const parent = readParent(frame, db, call);
  const name = readResourceName(frame, call, parent);
  checkOwnership(frame, call, parent, true);

  const lkb = db.createLock(name, parent);
  takeOwnership(frame, lkb, call);
  recordCall(frame, lkb, call);
  requestLock(db, lkb);
  return { lkb, heldMode: LOCK_MODE.NL, wasSystemOwned: false };
}

function convert(frame: Frame, db: LockDatabase, call: EnqCall): Request {
  const { memory } = frame;
  const lkb = callersLock(
    frame,
    db,
    memory.readLong(call.statusBlock + LKSB.lockId),
    frame.callerMode,
  );
  const heldMode = lkb.grantedMode;
  const wasSystemOwned = lkb.pid === SYSTEM_OWNED;
  if (lkb.state !== LOCK_STATE.GRANTED) throw new VmsError(SS.CVTUNGRANT);
  if (hasFlag(call, QUECVT) && isDownOrSame(heldMode, call.mode)) throw new VmsError(SS.BADPARAM);
  if (wasSystemOwned && !hasFlag(call, CVTSYS) && lkb.sublockCount > 0) {
    throw new VmsError(SS.SUBLOCKS);
  }
  checkOwnership(frame, call, parentLockOf(lkb), wasSystemOwned);
  const value =
    hasFlag(call, VALBLK) && writesValue(heldMode, call.mode)
      ? written(resourceOf(lkb), memory.readBytes(call.statusBlock + LKSB.value, VALUE_BLOCK_BYTES))
      : undefined;
  if (hasStatus(lkb, DCPLAST)) {
    if (frame.pcb.astsLeft === 0) throw new VmsError(SS.EXASTLM);
    detachCompletionAst(db, lkb);
  }

  reclaimAcb(db, lkb);
  if (wasSystemOwned) takeOwnership(frame, lkb, call);
  recordCall(frame, lkb, call);
  convertLock(db, lkb, value);
  return { lkb, heldMode, wasSystemOwned };
}

const isCharged = (call: EnqCall): boolean => !hasFlag(call, NOQUOTA | CVTSYS);

/** A system-owned lock outlives any process, so its parent must too. */
function checkOwnership(
  frame: Frame,
  call: EnqCall,
  parent: Lkb | undefined,
  isNew: boolean,
): void {
  if (hasFlag(call, CVTSYS) && parent && parent.pid !== SYSTEM_OWNED) {
    throw new VmsError(SS.IVLOCKID);
  }
  if (isNew && isCharged(call) && frame.exec.processes.jobOf(frame.pcb).locksLeft === 0) {
    throw new VmsError(SS.EXENQLM);
  }
}

function takeOwnership({ exec, pcb }: Frame, lkb: Lkb, call: EnqCall): void {
  enterOwnerList(lkb, pcb);
  if (isCharged(call)) {
    exec.processes.jobOf(pcb).locksLeft--;
    lkb.status &= ~LKB_STATUS.NOQUOTA;
  } else lkb.status |= LKB_STATUS.NOQUOTA;
}

function giveToSystem(db: LockDatabase, lkb: Lkb): void {
  refundQuota(db, lkb);
  leaveOwnerList(lkb);
  lkb.pid = SYSTEM_OWNED;
}

function recordCall(frame: Frame, lkb: Lkb, call: EnqCall): void {
  lkb.modeAndFlags = frame.callerMode;
  lkb.eventFlag = call.eventFlag;
  lkb.requestedMode = call.mode;
  lkb.statusBlock = call.statusBlock;
  lkb.flags = call.flags;
  lkb.completionAst = call.completionAst;
  lkb.astParameter = call.astParameter;
  lkb.requestedBlockingAst = call.blockingAst;
  lkb.status = (lkb.status & ~ASYNC) | INPROGRESS;
}

/** If the membership changes meanwhile, the rebuild sends the request again. */
function* awaitAnswer(frame: Frame, db: LockDatabase, request: Request): Routine<number> {
  while (hasStatus(request.lkb, REPLYDUE)) yield* waitForCluster(frame, db);
  return reportAnswer(frame, db, request);
}

function reportAnswer(frame: Frame, db: LockDatabase, request: Request): number {
  const { lkb } = request;
  const { memory, pcb } = frame;
  if (hasStatus(lkb, ASYNC)) {
    // It may have been granted since, but that is told by an AST, which cannot come until we return.
    db.counters.waited++;
    memory.writeLong(lkb.statusBlock + LKSB.status, 0);
    memory.writeLong(lkb.statusBlock + LKSB.lockId, lkb.id);
    clearEventFlag(pcb, lkb.eventFlag);
    return SS.NORMAL;
  }
  const report = succeeded(lkb.completionStatus) ? reportGrant : reportRefusal;
  const status = report(frame, db, request);
  endRequest(db, lkb);
  return status;
}

function reportGrant(frame: Frame, db: LockDatabase, { lkb, heldMode }: Request): number {
  frame.memory.writeLong(lkb.statusBlock + LKSB.lockId, lkb.id);
  writeStatusBlock(db, lkb, readsValue(heldMode, lkb.grantedMode));
  if (hasFlag(lkb, CVTSYS)) giveToSystem(db, lkb);
  if (hasFlag(lkb, SYNCSTS)) return SS.SYNCH;
  announceCompletion(db, lkb);
  return SS.NORMAL;
}

function reportRefusal(frame: Frame, db: LockDatabase, { lkb, wasSystemOwned }: Request): number {
  if (lkb.completionStatus === SS.NOTQUEUED) db.counters.notQueued++;
  if (wasSystemOwned) giveToSystem(db, lkb);
  postEventFlag(db.exec, frame.pcb, lkb.eventFlag);
  return lkb.completionStatus;
}
