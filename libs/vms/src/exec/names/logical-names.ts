// Logical names: a table for each process and one for the system, each a list in pool. A process's
// names are charged to its byte quota.
import { Mode } from '@vaxcluster/vax';
import {
  CTL,
  CTL_ADDRESS,
  defineCells,
  DYN,
  LNM,
  type Lnm,
  long,
  type Memory,
  PRV,
  SS,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { type Facility, kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';

export type NameTable = 'process' | 'system';

const MAX_LENGTH = 255;
const MAX_NAMES_PER_TABLE = 4096;
export const MAX_TRANSLATIONS = 10;
/** The numbers that $CRELOG, $DELLOG and $TRNLOG give the tables. There is no group table. */
const TABLE_NUMBERS = { system: 0, process: 2 } as const;

const NAME_CELLS = defineCells({ systemTable: [long, 'LNM$GL_SYSTEM'] });

export class LogicalNames {
  constructor(private readonly exec: Executive) {}

  list(table: NameTable): Lnm[] {
    const [memory, head] = this.headOf(table);
    const names: Lnm[] = [];
    for (
      let at = memory.readLong(head);
      at !== 0 && names.length < MAX_NAMES_PER_TABLE;
      at = names[names.length - 1].queue
    ) {
      names.push(LNM.at(this.exec.memory, at));
    }
    return names;
  }

  /** One step of translation. The process table hides the system's, and an outer mode an inner. */
  find(
    name: string,
    tables: readonly NameTable[] = ['process', 'system'],
  ): { entry: Lnm; table: NameTable } | undefined {
    for (const table of tables) {
      const [entry] = this.list(table)
        .filter((candidate) => candidate.name === name)
        .sort((one, other) => other.mode - one.mode);
      if (entry) return { entry, table };
    }
    return undefined;
  }

  translate(name: string): string | undefined {
    return this.find(name)?.entry.translation;
  }

  define(table: NameTable, name: string, translation: string, mode: number): number {
    if ([name, translation].some((text) => text.length === 0 || text.length > MAX_LENGTH))
      return SS.IVLOGNAM;
    const names = this.list(table);
    const existing = names.find((entry) => entry.name === name && entry.mode === mode);
    if (existing) {
      existing.translation = translation;
      return SS.SUPERSEDE;
    }
    if (names.length === MAX_NAMES_PER_TABLE || !this.charge(table, LNM.lengthBytes))
      return SS.EXQUOTA;
    const entry = this.exec.pool.tryAllocate(LNM, DYN.LNM);
    if (!entry) {
      this.charge(table, -LNM.lengthBytes);
      return SS.INSFMEM;
    }
    const [memory, head] = this.headOf(table);
    Object.assign(entry, { name, translation, mode, queue: memory.readLong(head) });
    memory.writeLong(head, entry.address);
    return SS.NORMAL;
  }

  /** Removes a name, or every name, defined in `mode` or an outer mode. */
  remove(table: NameTable, name: string | undefined, mode: number): number {
    let [memory, link] = this.headOf(table);
    let status: number = name === undefined ? SS.NORMAL : SS.NOLOGNAM;
    for (const entry of this.list(table)) {
      if (entry.mode < mode || (name !== undefined && entry.name !== name)) {
        [memory, link] = [entry.memory, entry.address];
        continue;
      }
      memory.writeLong(link, entry.queue);
      this.exec.pool.deallocate(entry);
      this.charge(table, -LNM.lengthBytes);
      status = SS.NORMAL;
    }
    return status;
  }

  private charge(table: NameTable, sizeBytes: number): boolean {
    if (table === 'system') return true;
    const jib = this.exec.processes.jobOf(this.exec.scheduler.current);
    if (jib.bytesLeft < sizeBytes) return false;
    jib.bytesLeft -= sizeBytes;
    return true;
  }

  private headOf(table: NameTable): [memory: Memory, address: number] {
    return table === 'system'
      ? [this.exec.memory, this.exec.cells(NAME_CELLS).address]
      : [this.exec.control.memory, CTL_ADDRESS + CTL.offset.logicalNames];
  }
}

function tableToChange(frame: Frame): NameTable {
  const number = frame.argument(0);
  if (number === TABLE_NUMBERS.process) return 'process';
  if (number !== TABLE_NUMBERS.system) throw new VmsError(SS.IVLOGTAB);
  if (!frame.hasPrivilege(PRV.SYSNAM)) throw new VmsError(SS.NOPRIV);
  return 'system';
}

/** The system table's names belong to no process, so its callers' modes do not matter. */
function modeIn(table: NameTable, frame: Frame, requested: number): number {
  return table === 'system' ? Mode.executive : frame.maximizedMode(requested);
}

function createName(frame: Frame): number {
  const [, name, translation, mode] = frame.arguments();
  const { exec, memory } = frame;
  const table = tableToChange(frame);
  return exec.logicalNames.define(
    table,
    memory.readString(name),
    memory.readString(translation),
    modeIn(table, frame, mode),
  );
}

function deleteName(frame: Frame): number {
  const [, descriptor, mode] = frame.arguments();
  const table = tableToChange(frame);
  const name = descriptor === 0 ? undefined : frame.memory.readString(descriptor);
  return frame.exec.logicalNames.remove(table, name, modeIn(table, frame, mode));
}

function translateName(frame: Frame): number {
  const [descriptor, lengthAddress, buffer, tableAddress, modeAddress, skipMask] =
    frame.arguments();
  const { exec, memory } = frame;
  const name = memory.readString(descriptor);
  if (name.length === 0 || name.length > MAX_LENGTH) return SS.IVLOGNAM;
  const tables = (['process', 'system'] as const).filter(
    (table) => (skipMask & (1 << TABLE_NUMBERS[table])) === 0,
  );
  const found = exec.logicalNames.find(name, tables);
  if (memory.writeString(buffer, lengthAddress, found?.entry.translation ?? name) !== SS.NORMAL)
    return SS.RESULTOVF;
  if (!found) return SS.NOTRAN;
  if (tableAddress !== 0) memory.writeByte(tableAddress, TABLE_NUMBERS[found.table]);
  if (modeAddress !== 0) memory.writeByte(modeAddress, found.entry.mode);
  return SS.NORMAL;
}

export const logicalNameFacility: Facility = {
  name: 'LOGICAL_NAMES',
  cells: [NAME_CELLS],
  routines: {
    EXE$CRELOG: kernelService(4, createName),
    EXE$DELLOG: kernelService(3, deleteName),
    EXE$TRNLOG: kernelService(6, translateName),
  },
  start(exec) {
    exec.onRundown((_, mode) => void exec.logicalNames.remove('process', undefined, mode));
  },
};
