// Which logical name tables there are. Six are always there, each a list of its own. One that $CRELNT
// makes is a name in a directory, whose translation describes it; its names go in the process's list
// or the system's, marked with its key.
import { hex, type Pcb, PRV } from '../../defs';
import { DENY, isPermitted, type Rights } from '../process/protection';
import type { Frame } from '../routines/frame';
import type { LogicalName, Translation } from './name-block';

export const FIXED_TABLES = [
  'process',
  'job',
  'group',
  'system',
  'processDirectory',
  'systemDirectory',
] as const;
export type FixedTable = (typeof FIXED_TABLES)[number];

export interface TableHeader extends Rights {
  readonly key: number;
  /** 0 for no limit of its own. */
  readonly quotaBytes: number;
  /** What it goes with: see {@link idOf}. */
  readonly parent: number;
}

export interface CreatedTable extends TableHeader {
  readonly name: string;
  readonly list: 'process' | 'system';
}

export type NameTable = FixedTable | CreatedTable;

/** Any one of these privileges lets a process change the table. */
const WRITERS: Partial<Record<FixedTable, readonly number[]>> = {
  group: [PRV.GRPNAM, PRV.GRPPRV, PRV.SYSPRV],
  system: [PRV.SYSNAM, PRV.SYSPRV],
  systemDirectory: [PRV.SYSPRV],
};

export const listOf = (table: NameTable): FixedTable =>
  typeof table === 'string' ? table : table.list;

export const isPrivate = (table: NameTable): boolean =>
  listOf(table) === 'process' || table === 'processDirectory';

export function mayChange(frame: Frame, table: NameTable): boolean {
  if (typeof table !== 'string') return isPrivate(table) || isPermitted(frame, table, DENY.write);
  return WRITERS[table]?.some((privilege) => frame.hasPrivilege(privilege)) ?? true;
}

/** The tables that are always there, by the directory that lists them. */
export const FIXED_CHILDREN: Partial<Record<FixedTable, readonly FixedTable[]>> = {
  processDirectory: ['process'],
  systemDirectory: ['system', 'group', 'job'],
};

/** A table's number as a parent: its key, its JIB's address, or else one above any key. */
export function idOf(table: NameTable, { jib }: Pcb): number {
  if (typeof table !== 'string') return table.key;
  return table === 'job' ? jib : 0x10000 + FIXED_TABLES.indexOf(table);
}

export const directoryOf = (table: NameTable): FixedTable =>
  isPrivate(table) ? 'processDirectory' : 'systemDirectory';

export function mayRead(reader: Pick<Frame, 'exec' | 'pcb'>, table: NameTable): boolean {
  return typeof table === 'string' || isPrivate(table) || isPermitted(reader, table, DENY.read);
}

export function describeTable(header: TableHeader): Translation {
  const { key, ownerUic, protection, quotaBytes, parent } = header;
  const numbers = [key, ownerUic, protection, quotaBytes, parent];
  return { attributes: 0, text: numbers.map((n) => hex(n)).join() };
}

export function tableOf({ name, translation }: LogicalName, directory: NameTable): CreatedTable {
  const [key, ownerUic, protection, quotaBytes, parent] = translation
    .split(',')
    .map((n) => parseInt(n, 16));
  const list = isPrivate(directory) ? 'process' : 'system';
  return { name, list, key, ownerUic, protection, quotaBytes, parent };
}
