// One node's lock database, and the making and unmaking of its locks. All of it is in the node's
// memory; this object only knows where. Guarded by IPL$_SYNCH, which is also IPL$_SCS.
import type { ClusterLink } from '../../cnxman';
import { DYN, LKB, type Lkb, LOCK_STATE, type Pcb, type Rsb } from '../../defs';
import { type Executive, initQueue } from '../../exec';
import { encodeLockMessage } from '../messages/codec';
import type { LockMessage } from '../messages/formats';
import {
  hasStatus,
  HERE,
  isMasterCopy,
  isMasteredHere,
  parentLockOf,
  resourceOf,
  RSB_STATUS,
  setMaster,
  SYSTEM_OWNED,
} from './blocks';
import { LOCK_CELLS, LOCK_COUNTERS, type LockCells, type LockCounters } from './cells';
import { DirectoryVector } from './directory-vector';
import { LockIdTable } from './lock-ids';
import { hasQueuedLocks } from './queues';
import { nameOfResource, type ResourceName, ResourceTable } from './resources';
import { forgetValue } from './value-block';

const QUEUES = ['timeoutQueue', 'cycleQueue', 'inquiryQueue', 'systemAstQueue'] as const;

export class LockDatabase {
  readonly cells: LockCells;
  readonly counters: LockCounters;
  readonly ids: LockIdTable;
  readonly resources: ResourceTable;
  readonly directory: DirectoryVector;

  constructor(
    readonly exec: Executive,
    readonly link: ClusterLink,
  ) {
    this.cells = exec.cells(LOCK_CELLS);
    this.counters = exec.cells(LOCK_COUNTERS);
    this.ids = new LockIdTable(exec, this.cells);
    this.resources = new ResourceTable(exec, this.cells, this.counters);
    this.directory = new DirectoryVector(exec, this.cells);
    for (const queue of QUEUES) initQueue(exec.memory, this.header(queue));
  }

  /** From the first sign of a state transition until the end of its rebuild. */
  get isInTransition(): boolean {
    return this.cells.isStalled !== 0 || this.cells.isRebuilding !== 0;
  }

  header(queue: (typeof QUEUES)[number]): number {
    return this.cells.address + LOCK_CELLS.offset[queue];
  }

  send(csid: number, message: LockMessage): void {
    this.link.send(csid, encodeLockMessage(message));
  }

  /** For a message that is malformed, or that no correct node could have sent. */
  dropBadMessage(): undefined {
    this.counters.badMessages++;
  }

  /** A set of members has a bit for each, in slot order. This is 0 if the node is not one. */
  bitOf(node: number): number {
    const csid = this.csidOf(node);
    const index = this.link.members().findIndex((member) => member.csid === csid);
    return index < 0 ? 0 : 1 << index;
  }

  isOtherMember(csid: number): boolean {
    return this.csidOf(csid) !== this.link.localCsid && this.bitOf(csid) !== 0;
  }

  /** Turns HERE into this node's CSID. */
  csidOf(node: number): number {
    return node === HERE ? this.link.localCsid : node;
  }

  /** Undefined for a master copy, and for a lock that the system owns. */
  ownerOf({ pid }: Lkb): Pcb | undefined {
    return pid === SYSTEM_OWNED ? undefined : this.exec.processes.withPid(pid);
  }

  extendedPidOf(lkb: Lkb): number {
    return isMasterCopy(lkb) ? lkb.extendedPid : (this.ownerOf(lkb)?.extendedPid ?? SYSTEM_OWNED);
  }

  deadlockPriorityOf(lkb: Lkb): number {
    return isMasterCopy(lkb) ? lkb.deadlockPriority : (this.ownerOf(lkb)?.deadlockPriority ?? 0);
  }

  /** A lock with an ID and a resource, in no queue. Throws SS$_NOLOCKID or SS$_INSFMEM. */
  createLock(name: ResourceName, parent: Lkb | undefined): Lkb {
    const { resources } = this;
    this.ids.reserve();
    const parentResource = parent && resourceOf(parent);
    const rsb = resources.find(name, parentResource) ?? resources.create(name, parentResource);
    let lkb: Lkb;
    try {
      lkb = this.exec.pool.allocate(LKB, DYN.LKB);
    } catch (error) {
      this.tidy(rsb);
      throw error;
    }
    this.ids.assign(lkb);
    lkb.state = LOCK_STATE.SCSWAIT;
    lkb.resource = rsb.address;
    rsb.lockCount++;
    if (parent) {
      lkb.parent = parent.address;
      parent.sublockCount++;
    }
    this.counters.locks++;
    return lkb;
  }

  /** Undoes {@link createLock}, except that the block itself stays: it may have an AST to deliver. */
  detachLock(lkb: Lkb): void {
    const rsb = resourceOf(lkb);
    const parent = parentLockOf(lkb);
    if (parent) parent.sublockCount--;
    this.ids.release(lkb);
    lkb.resource = 0;
    rsb.lockCount--;
    this.counters.locks--;
    this.tidy(rsb);
  }

  /**
   * Lets go of whatever the resource no longer needs. A master does not resign while a request of its
   * own is with the directory, since the answer may be "you are the master".
   */
  tidy(rsb: Rsb): void {
    if (hasQueuedLocks(rsb)) return;
    const isEntry = hasStatus(rsb, RSB_STATUS.DIRENTRY);
    const isMaster = isMasteredHere(rsb);
    if (rsb.lockCount > 0 || (isEntry && !isMaster)) {
      forgetValue(rsb);
      // Only a lock in the master's queues keeps the tree where it is.
      if (!isMaster && !isEntry) setMaster(rsb, undefined);
      return;
    }
    if (isMaster && !isEntry && rsb.parent === 0) {
      this.counters.directoryOutgoing++;
      this.send(this.directory.nodeFor(rsb.hash), { kind: 'removeEntry', ...nameOfResource(rsb) });
    }
    this.resources.delete(rsb);
  }
}
