// Where logical names are kept, and who pays for them. Each table is a list of blocks. Those that are a
// process's alone are in its allocation region; the shared ones are in paged pool, and a job's are
// charged to its byte quota.
import { Mode, PAGE_BYTES } from '@vaxcluster/vax';
import {
  Bugcheck,
  CTL,
  CTL_ADDRESS,
  defineCells,
  JIB,
  LNMB,
  type Lnmb,
  long,
  type Memory,
  type Pcb,
} from '../../defs';
import type { Executive } from '../executive';
import type { Allocator } from '../pool/allocator';
import { isPrivate, listOf, type NameTable } from './tables';

export const MAX_NAMES_PER_TABLE = 4096;

/** One list holds every group's names. */
export const NAME_CELLS = defineCells({
  system: [long, 'LNM$GL_SYSTEM'],
  group: [long, 'LNM$GL_GROUP'],
  systemDirectory: [long, 'LNM$GL_DIRECTORY'],
});

type Link = readonly [memory: Memory, address: number];

export class NameLists {
  constructor(private readonly exec: Executive) {}

  /** What lies beyond CTLIMGLIM is kept for the names that the system needs, such as SYS$INPUT. */
  isWithinQuota(table: NameTable, mode: number, sizeBytes: number): boolean {
    const { processes, processPool, parameters, scheduler } = this.exec;
    if (typeof table !== 'string' && table.quotaBytes !== 0) {
      const usedBytes = this.blocks(table).reduce((sum, block) => sum + block.size, 0);
      if (usedBytes + sizeBytes > table.quotaBytes) return false;
    }
    if (table === 'job') return processes.jobOf(scheduler.current).bytesLeft >= sizeBytes;
    if (!isPrivate(table) || mode <= Mode.executive) return true;
    return processPool.usage().usedBytes + sizeBytes <= parameters.CTLIMGLIM * PAGE_BYTES;
  }

  charge(table: NameTable, sizeBytes: number, owner?: Pcb): void {
    const { processes, scheduler } = this.exec;
    if (table === 'job') processes.jobOf(owner ?? scheduler.current).bytesLeft -= sizeBytes;
  }

  poolOf(table: NameTable): Allocator {
    return isPrivate(table) ? this.exec.processPool : this.exec.pagedPool;
  }

  blocks(table: NameTable, hash?: number): Lnmb[] {
    const key = this.groupKey(table);
    return this.chain(table, hash).filter((block) => block.group === key);
  }

  /** The blocks of a list, or only those with this hash. */
  chain(table: NameTable, hash?: number, owner?: Pcb): Lnmb[] {
    const [memory, head] = this.headOf(table, owner);
    const blocks: Lnmb[] = [];
    for (let at = memory.readLong(head), steps = 0; at !== 0; at = memory.readLong(at)) {
      if (steps++ > MAX_NAMES_PER_TABLE)
        throw new Bugcheck('BADQHDR', `the ${listOf(table)} logical name table`);
      if (hash === undefined || memory.readLong(at + LNMB.offset.hash) === hash)
        blocks.push(LNMB.at(memory, at));
    }
    return blocks;
  }

  groupKey(table: NameTable): number {
    if (typeof table !== 'string') return table.key;
    return table === 'group' ? this.exec.scheduler.current.group : 0;
  }

  headOf(named: NameTable, owner?: Pcb): Link {
    const { exec } = this;
    const table = listOf(named);
    if (table === 'process') return [exec.control.memory, CTL_ADDRESS + CTL.offset.logicalNames];
    if (table === 'processDirectory')
      return [exec.control.memory, CTL_ADDRESS + CTL.offset.nameDirectory];
    if (table === 'job')
      return [exec.memory, (owner ?? exec.scheduler.current).jib + JIB.offset.logicalNames];
    return [exec.memory, exec.symbol(NAME_CELLS.fields[table][2])];
  }
}
