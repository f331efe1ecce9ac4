// A copy of one node's lock database, as plain data, for displays and checkers. Taking it changes
// nothing and sends nothing.
import { type Lkb, LOCK_STATE, type Rsb } from '../defs';
import type { Executive } from '../exec';
import {
  hasStatus,
  isHeld,
  isMasterCopy,
  isMasteredHere,
  isWaiting,
  LKB_STATUS,
  masterOf,
  parentLockOf,
  parentResourceOf,
  resourceOf,
  RSB_STATUS,
} from './database/blocks';
import { LOCK_COUNTERS } from './database/cells';
import type { LockDatabase } from './database/database';
import { locksIn } from './database/queues';
import { nameOfResource, type ResourceName } from './database/resources';
import { type ValueBlock, valueOf } from './database/value-block';
import { lockFacility } from './facility';

export interface LockSnapshot {
  /** Its ID on this node. */
  readonly id: number;
  readonly copy: 'local' | 'process' | 'master';
  /** The other copy's ID, or 0 for a local copy. */
  readonly remoteId: number;
  readonly parentId: number;
  readonly ownerCsid: number;
  /** 0 if the system owns it. */
  readonly extendedPid: number;
  /** A LOCK_MODE. Undefined in the wait queue. */
  readonly grantedMode: number | undefined;
  /** A LOCK_MODE. Undefined in the granted queue. */
  readonly requestedMode: number | undefined;
  readonly flags: number;
  readonly hasBlockingAst: boolean;
  /** A conversion is on its way to the master, or its answer on the way back. */
  readonly isReplyDue: boolean;
}

export interface ResourceSnapshot extends ResourceName {
  /** The names of its ancestors, from the root down. */
  readonly parentNames: readonly string[];
  /** Undefined while this node does not know. */
  readonly masterCsid: number | undefined;
  /** The directory node of its root. */
  readonly directoryCsid: number;
  readonly isMaster: boolean;
  readonly isDirectoryEntry: boolean;
  /** Unless this node is the master, its latest copy. */
  readonly value: ValueBlock;
  /** Unless this node is the master, the queues have only its own locks. */
  readonly granted: readonly LockSnapshot[];
  readonly converting: readonly LockSnapshot[];
  readonly waiting: readonly LockSnapshot[];
}

export type LockCounts = Readonly<Record<keyof typeof LOCK_COUNTERS.fields, number>>;

export interface LockDatabaseSnapshot {
  /** 0 on a node that is in no cluster, and then so is every other CSID here. */
  readonly localCsid: number;
  readonly state: 'open' | 'stalled' | 'rebuilding';
  /** Parents before their children. */
  readonly resources: readonly ResourceSnapshot[];
  readonly counts: LockCounts;
}

function copyOf(lkb: Lkb): LockSnapshot['copy'] {
  if (isMasterCopy(lkb)) return 'master';
  return isMasteredHere(resourceOf(lkb)) ? 'local' : 'process';
}

function snapshotLock(db: LockDatabase, lkb: Lkb): LockSnapshot {
  return {
    id: lkb.id,
    copy: copyOf(lkb),
    remoteId: lkb.remoteId,
    parentId: parentLockOf(lkb)?.id ?? 0,
    ownerCsid: isMasterCopy(lkb) ? lkb.csid : db.link.localCsid,
    extendedPid: db.extendedPidOf(lkb),
    grantedMode: isHeld(lkb) ? lkb.grantedMode : undefined,
    requestedMode: isWaiting(lkb) ? lkb.requestedMode : undefined,
    flags: lkb.flags,
    hasBlockingAst: lkb.blockingAst !== 0,
    isReplyDue: hasStatus(lkb, LKB_STATUS.REPLYDUE),
  };
}

function snapshotResource(db: LockDatabase, rsb: Rsb): ResourceSnapshot {
  const ancestors: Rsb[] = [];
  for (let above = parentResourceOf(rsb); above; above = parentResourceOf(above)) {
    ancestors.unshift(above);
  }
  const master = masterOf(rsb);
  const queue = (state: number): LockSnapshot[] =>
    locksIn(rsb, state).map((lkb) => snapshotLock(db, lkb));
  return {
    ...nameOfResource(rsb),
    parentNames: ancestors.map((above) => nameOfResource(above).name),
    masterCsid: master === undefined ? undefined : db.csidOf(master),
    directoryCsid: db.csidOf(db.directory.nodeFor((ancestors.at(0) ?? rsb).hash)),
    isMaster: isMasteredHere(rsb),
    isDirectoryEntry: hasStatus(rsb, RSB_STATUS.DIRENTRY),
    value: valueOf(rsb),
    granted: queue(LOCK_STATE.GRANTED),
    converting: queue(LOCK_STATE.CONVERT),
    waiting: queue(LOCK_STATE.WAITING),
  };
}

/** The counters alone, which take no longer to read however many locks there are. */
export function readLockCounts(exec: Executive): LockCounts {
  const { counters } = exec.stateOf(lockFacility);
  const names = Object.keys(LOCK_COUNTERS.fields) as (keyof LockCounts)[];
  return Object.fromEntries(names.map((name) => [name, counters[name]])) as LockCounts;
}

export function snapshotLocks(exec: Executive): LockDatabaseSnapshot {
  const db = exec.stateOf(lockFacility);
  const paused = db.cells.isRebuilding === 0 ? 'stalled' : 'rebuilding';
  return {
    localCsid: db.link.localCsid,
    state: db.isInTransition ? paused : 'open',
    resources: db.resources.all().map((rsb) => snapshotResource(db, rsb)),
    counts: readLockCounts(exec),
  };
}

/** The resource of one of this node's locks. */
export function snapshotResourceOf(exec: Executive, lockId: number): ResourceSnapshot | undefined {
  const db = exec.stateOf(lockFacility);
  const lkb = db.ids.find(lockId);
  return lkb && snapshotResource(db, resourceOf(lkb));
}
