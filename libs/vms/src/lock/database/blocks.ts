// Small questions about one LKB or RSB.
//
// A lock whose owner and master are on the same node has one LKB, a local copy. Otherwise it has two,
// a process copy at the owner's node and a master copy at the master, and each knows the other's ID.
import {
  DEQ_FLAG_BITS,
  ENQ_FLAG_BITS,
  LKB,
  type Lkb,
  LKB_STATUS_BITS,
  LOCK_STATE,
  masksOf,
  RSB,
  type Rsb,
  RSB_STATUS_BITS,
} from '../../defs';

export const ENQ_FLAG = masksOf(ENQ_FLAG_BITS);
export const DEQ_FLAG = masksOf(DEQ_FLAG_BITS);
export const LKB_STATUS = masksOf(LKB_STATUS_BITS);
export const RSB_STATUS = masksOf(RSB_STATUS_BITS);

/** In place of a CSID: this node. */
export const HERE = 0;
/** In place of a PID: the lock belongs to no process. */
export const SYSTEM_OWNED = 0;

export const hasStatus = (block: Lkb | Rsb, mask: number): boolean => (block.status & mask) !== 0;
export const hasFlag = (request: { readonly flags: number }, mask: number): boolean =>
  (request.flags & mask) !== 0;

export const resourceOf = (lkb: Lkb): Rsb => RSB.at(lkb.memory, lkb.resource);
export const parentLockOf = ({ memory, parent }: Lkb): Lkb | undefined =>
  parent === 0 ? undefined : LKB.at(memory, parent);
export const parentResourceOf = ({ memory, parent }: Rsb): Rsb | undefined =>
  parent === 0 ? undefined : RSB.at(memory, parent);

export const isMasterCopy = (lkb: Lkb): boolean => hasStatus(lkb, LKB_STATUS.MSTCPY);

/** Granted or converting: it has a granted mode. */
export const isHeld = ({ state }: Lkb): boolean => state >= LOCK_STATE.CONVERT;
/** Waiting or converting: it has a request in a queue. */
export const isWaiting = ({ state }: Lkb): boolean =>
  state === LOCK_STATE.CONVERT || state === LOCK_STATE.WAITING;
export const isQueued = ({ state }: Lkb): boolean => state >= LOCK_STATE.WAITING;

/** Undefined if this node does not know. */
export const masterOf = (rsb: Rsb): number | undefined =>
  hasStatus(rsb, RSB_STATUS.NOMASTER) ? undefined : rsb.masterCsid;
export const isMasteredHere = (rsb: Rsb): boolean => masterOf(rsb) === HERE;

export function setMaster(rsb: Rsb, csid: number | undefined): void {
  rsb.masterCsid = csid ?? HERE;
  if (csid === undefined) rsb.status |= RSB_STATUS.NOMASTER;
  else rsb.status &= ~RSB_STATUS.NOMASTER;
}

/** An order in which locks can be removed, since every sublock comes before its parent. */
export function deepestFirst(locks: readonly Lkb[]): Lkb[] {
  const byDepth: Lkb[][] = [];
  for (const lkb of locks) (byDepth[resourceOf(lkb).depth] ??= []).push(lkb);
  return byDepth.reverse().flat();
}
