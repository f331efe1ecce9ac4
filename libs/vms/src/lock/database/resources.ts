// The resource hash table, which leads from a name to its RSB.
//
// Each entry starts a chain of RSBs. An RSB's backward link is the address of the longword that
// points to it. Every RSB is also on one list, parents before their children.
import { DYN, RSB, type Rsb } from '../../defs';
import { type Executive, initQueue, insertLast, queueEntries, removeFromQueue } from '../../exec';
import { RSB_STATUS } from './blocks';
import { LOCK_CELLS, type LockCells, type LockCounters } from './cells';

/** With the parent resource, this is all that tells one resource from another. */
export interface ResourceName {
  readonly name: string;
  /** A UIC group, or 0 for a system-wide name. */
  readonly group: number;
  readonly accessMode: number;
}

const FNV_BASIS = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** The low word chooses a root's directory node, so every node must compute the same. */
export function hashOf({ name, group, accessMode }: ResourceName, parentAddress = 0): number {
  let hash = Math.imul(FNV_BASIS ^ parentAddress, FNV_PRIME);
  hash = Math.imul(hash ^ ((name.length << 24) | (accessMode << 16) | group), FNV_PRIME);
  for (let index = 0; index < name.length; index++) {
    hash = Math.imul(hash ^ name.charCodeAt(index), FNV_PRIME);
  }
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return (hash ^ (hash >>> 16)) >>> 0;
}

export function nameOfResource(rsb: Rsb): ResourceName {
  const text = rsb.address + RSB.offset.name;
  let name = '';
  for (let index = 0, length = rsb.nameLength; index < length; index++) {
    name += String.fromCharCode(rsb.memory.readByte(text + index));
  }
  return { name, group: rsb.group, accessMode: rsb.accessMode };
}

function hasName(rsb: Rsb, { name, group, accessMode }: ResourceName): boolean {
  if (rsb.nameLength !== name.length || rsb.group !== group) return false;
  const text = rsb.address + RSB.offset.name;
  for (let index = 0; index < name.length; index++) {
    if (rsb.memory.readByte(text + index) !== name.charCodeAt(index)) return false;
  }
  return rsb.accessMode === accessMode;
}

function setName(rsb: Rsb, { name, group, accessMode }: ResourceName): void {
  const text = rsb.address + RSB.offset.name;
  for (let index = 0; index < name.length; index++) {
    rsb.memory.writeByte(text + index, name.charCodeAt(index));
  }
  rsb.nameLength = name.length;
  rsb.group = group;
  rsb.accessMode = accessMode;
}

export class ResourceTable {
  private readonly list: number;

  constructor(
    private readonly exec: Executive,
    private readonly cells: LockCells,
    private readonly counters: LockCounters,
  ) {
    cells.hashTable = exec.pool.allocateTable(4 * exec.parameters.RESHASHTBL);
    this.list = cells.address + LOCK_CELLS.offset.resourceList;
    initQueue(exec.memory, this.list);
  }

  find(name: ResourceName, parent?: Rsb): Rsb | undefined {
    const { memory } = this.exec;
    const parentAddress = parent?.address ?? 0;
    const hash = hashOf(name, parentAddress);
    for (let address = memory.readLong(this.chain(hash)); address !== 0;) {
      const rsb = RSB.at(memory, address);
      if (rsb.hash === (hash & 0xffff) && rsb.parent === parentAddress && hasName(rsb, name)) {
        return rsb;
      }
      address = rsb.hashChain;
    }
    return undefined;
  }

  /** An RSB with no locks and no known master. Throws SS$_INSFMEM. */
  create(name: ResourceName, parent?: Rsb): Rsb {
    const { memory, pool } = this.exec;
    const rsb = pool.allocate(RSB, DYN.RSB);
    const hash = hashOf(name, parent?.address);
    setName(rsb, name);
    rsb.hash = hash & 0xffff;
    rsb.status = RSB_STATUS.NOMASTER;
    initQueue(memory, rsb.address + RSB.offset.grantedQueue);
    initQueue(memory, rsb.address + RSB.offset.conversionQueue);
    initQueue(memory, rsb.address + RSB.offset.waitQueue);
    if (parent) {
      rsb.parent = parent.address;
      rsb.depth = parent.depth + 1;
      parent.subresourceCount++;
    }

    const chain = this.chain(hash);
    this.link(rsb.address, memory.readLong(chain));
    this.link(chain, rsb.address);
    insertLast(memory, this.list, rsb.address + RSB.offset.resourceList);
    this.counters.resources++;
    return rsb;
  }

  delete(rsb: Rsb): void {
    const { memory, pool } = this.exec;
    if (rsb.parent !== 0) RSB.at(memory, rsb.parent).subresourceCount--;
    this.link(rsb.hashChainBack, rsb.hashChain);
    removeFromQueue(memory, rsb.address + RSB.offset.resourceList);
    pool.deallocate(rsb);
    this.counters.resources--;
  }

  all(): Rsb[] {
    const { memory } = this.exec;
    return queueEntries(memory, this.list).map((links) =>
      RSB.at(memory, links - RSB.offset.resourceList),
    );
  }

  private link(from: number, to: number): void {
    this.exec.memory.writeLong(from, to);
    if (to !== 0) RSB.at(this.exec.memory, to).hashChainBack = from;
  }

  /** By the high word, since the roots that one node is the directory for have much the same low one. */
  private chain(hash: number): number {
    return this.cells.hashTable + 4 * ((hash >>> 16) % this.exec.parameters.RESHASHTBL);
  }
}
