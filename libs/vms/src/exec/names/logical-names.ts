// The logical name tables of the current process: its own, its job's, its UIC group's and the system's,
// and two directories, whose names stand for lists of tables. The services hold
// LNM$AL_MUTEX, and other readers wait for it.
import { Mode } from '@vaxcluster/vax';
import {
  Bugcheck,
  DYN,
  hex,
  LNM_FLAG_BITS,
  LNM_LIMITS,
  LNMB,
  type Lnmb,
  masksOf,
  type Pcb,
  SS,
  upcase,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import {
  decodeName,
  encodeName,
  hashOf,
  type LogicalName,
  type NameDefinition,
  nameIn,
} from './name-block';
import { MAX_NAMES_PER_TABLE, NameLists } from './name-lists';
import {
  type CreatedTable,
  FIXED_CHILDREN,
  FIXED_TABLES,
  idOf,
  mayRead,
  type NameTable,
  tableOf,
} from './tables';

export const LNM_FLAGS = masksOf(LNM_FLAG_BITS);
export const MAX_TRANSLATIONS = LNM_LIMITS.MAXDEPTH;
const MAX_TABLE_NAMES_FOLLOWED = 64;
const DIRECTORIES: readonly NameTable[] = ['processDirectory', 'systemDirectory'];
// prettier-ignore
const SHORT_NAMES: ReadonlyMap<string, NameTable> = new Map([
  ['LNM$PROCESS', 'process'], ['LNM$JOB', 'job'], ['LNM$GROUP', 'group'], ['LNM$SYSTEM', 'system'],
]);

export interface Search {
  /** Names of less privileged modes are passed over. Default: user. */
  readonly mode?: number;
  readonly isCaseBlind?: boolean;
}

const isTable = ({ attributes }: { attributes: number }): boolean =>
  (attributes & LNM_FLAGS.TABLE) !== 0;

export const isValidName = (text: string): boolean =>
  text.length > 0 && text.length <= LNM_LIMITS.NAMLENGTH;

export class LogicalNames {
  private readonly lists: NameLists;

  constructor(private readonly exec: Executive) {
    this.lists = new NameLists(exec);
  }

  /** Newest first. Throws SS$_NOPRIV if the table is protected against reading. */
  list(table: NameTable): LogicalName[] {
    if (!this.mayRead(table)) throw new VmsError(SS.NOPRIV);
    return this.lists.blocks(table).map(decodeName);
  }

  /**
   * One step of translation. An earlier table hides a later one, and an outer mode an inner.
   * A table that the process may not read is passed over.
   */
  find(
    name: string,
    tables: readonly NameTable[] = this.tablesNamed('LNM$FILE_DEV'),
    { mode = Mode.user, isCaseBlind = false }: Search = {},
  ): { entry: LogicalName; table: NameTable } | undefined {
    const { memory } = this.exec;
    const counter = this.exec.symbol('PMS$GL_LOGNAM');
    memory.writeLong(counter, memory.readLong(counter) + 1);
    const hash = hashOf(name);
    for (const table of tables) {
      if (typeof table !== 'string' && !this.mayRead(table)) continue;
      let best: Lnmb | undefined;
      for (const block of this.lists.blocks(table, hash)) {
        const isMatch = isCaseBlind
          ? upcase(nameIn(block)) === upcase(name)
          : nameIn(block) === name;
        if (isMatch && block.mode <= mode && block.mode > (best?.mode ?? -1)) best = block;
      }
      if (best) return { entry: decodeName(best), table };
    }
    return undefined;
  }

  mayRead(table: NameTable): boolean {
    return mayRead({ exec: this.exec, pcb: this.exec.scheduler.current }, table);
  }

  translate(name: string): string | undefined {
    return this.find(name)?.entry.translation;
  }

  /** The tables that a table name stands for, in order. Throws SS$_TOOMANYLNAM if it goes in circles. */
  tablesNamed(tableName: string): NameTable[] {
    const tables: NameTable[] = [];
    const pending = [tableName];
    for (let steps = 0, name = pending.shift(); name !== undefined; name = pending.shift()) {
      if (++steps > MAX_TABLE_NAMES_FOLLOWED) throw new VmsError(SS.TOOMANYLNAM);
      const shortName = SHORT_NAMES.get(name);
      const meaning = shortName ? undefined : this.find(name, DIRECTORIES);
      if (shortName) tables.push(shortName);
      else if (!meaning)
        tables.push(...FIXED_TABLES.filter((table) => this.nameOf(table) === name));
      else if (isTable(meaning.entry)) tables.push(tableOf(meaning.entry, meaning.table));
      else pending.unshift(...meaning.entry.translations.map(({ text }) => text));
    }
    return tables;
  }

  /** Those that $CRELNT has entered in a directory. */
  createdTables(directory: NameTable): CreatedTable[] {
    return this.lists
      .blocks(directory)
      .filter(isTable)
      .map((block) => tableOf(decodeName(block), directory));
  }

  /** A directory and all its tables, each after its parent and with its number of ancestors. */
  family(directory: NameTable): (readonly [table: NameTable, depth: number])[] {
    const created = this.createdTables(directory);
    const family: (readonly [NameTable, number])[] = [];
    const pending: typeof family = [[directory, 0]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [table, depth] = next;
      const id = idOf(table, this.exec.scheduler.current);
      const fixed = (typeof table === 'string' && FIXED_CHILDREN[table]) || [];
      const children = [...created.filter(({ parent }) => parent === id), ...[...fixed].reverse()];
      pending.push(...children.map((child) => [child, depth + 1] as const));
      if (family.push(next) > MAX_NAMES_PER_TABLE + FIXED_TABLES.length)
        throw new Bugcheck('BADQHDR', 'the logical name directory');
    }
    return family;
  }

  nameOf(table: NameTable): string {
    if (typeof table !== 'string') return table.name;
    const { jib, group } = this.exec.scheduler.current;
    return {
      process: 'LNM$PROCESS_TABLE',
      job: `LNM$JOB_${hex(jib)}`,
      group: `LNM$GROUP_${group.toString(8).padStart(6, '0')}`,
      system: 'LNM$SYSTEM_TABLE',
      processDirectory: 'LNM$PROCESS_DIRECTORY',
      systemDirectory: 'LNM$SYSTEM_DIRECTORY',
    }[table];
  }

  /** Several translations make a search list. */
  define(
    table: NameTable,
    name: string,
    translation: string | readonly string[],
    mode: number,
  ): number {
    const translations = [translation].flat().map((text) => ({ text, attributes: 0 }));
    return this.create(table, { name, mode, attributes: 0, translations });
  }

  /** Replaces a name of the same mode. LNM$M_NO_ALIAS also displaces, and keeps out, those of outer modes. */
  create(table: NameTable, definition: NameDefinition): number {
    const { name, mode, attributes, translations } = definition;
    if (![name, ...translations.map(({ text }) => text)].every(isValidName)) return SS.IVLOGNAM;
    const namesakes = this.lists
      .blocks(table, hashOf(name))
      .filter((block) => nameIn(block) === name);
    if (
      namesakes.some((block) => block.mode < mode && (block.attributes & LNM_FLAGS.NO_ALIAS) !== 0)
    )
      return SS.DUPLNAM;
    const displaced = namesakes.filter(
      (block) =>
        block.mode === mode || (block.mode > mode && (attributes & LNM_FLAGS.NO_ALIAS) !== 0),
    );

    const contents = encodeName(definition);
    const freedBytes = displaced.reduce((sum, block) => sum + block.size, 0);
    const growthBytes = LNMB.lengthBytes + contents.length - freedBytes;
    const isFull = displaced.length === 0 && this.lists.chain(table).length >= MAX_NAMES_PER_TABLE;
    if (isFull || !this.lists.isWithinQuota(table, mode, growthBytes)) return SS.EXQUOTA;
    const block = this.lists.poolOf(table).tryAllocate(LNMB, DYN.LNM, contents.length);
    if (!block) return SS.INSFMEM;
    this.removeWhere(table, (other) => displaced.some(({ address }) => address === other.address));

    const [memory, head] = this.lists.headOf(table);
    Object.assign(block, {
      mode,
      attributes,
      hash: hashOf(name),
      group: this.lists.groupKey(table),
      next: memory.readLong(head),
    });
    Object.assign(block, { nameLength: name.length, translationCount: translations.length });
    block.memory.writeBytes(block.address + LNMB.lengthBytes, contents);
    memory.writeLong(head, block.address);
    this.lists.charge(table, block.size);
    return displaced.length > 0 ? SS.SUPERSEDE : SS.NORMAL;
  }

  /** Removes a name, or every name, defined in `mode` or an outer mode. */
  remove(table: NameTable, name: string | undefined, mode: number): number {
    const key = this.lists.groupKey(table);
    const count = this.removeWhere(
      table,
      (block) =>
        block.group === key && block.mode >= mode && (name === undefined || nameIn(block) === name),
    );
    return count > 0 || name === undefined ? SS.NORMAL : SS.NOLOGNAM;
  }

  /** Removes the names of `mode` and the outer modes from all the tables that are the process's alone. */
  runDown(mode: number): void {
    for (const list of ['process', 'processDirectory'] as const)
      this.removeWhere(list, (block) => block.mode >= mode);
  }

  /** Removes the tables that have one of these parents, then theirs, and so on. */
  removeOffspring(directory: NameTable, parents: readonly number[]): void {
    if (parents.length === 0) return;
    const tables = this.createdTables(directory);
    const doomed = new Set(parents);
    // A set's iterator also visits what is added on the way.
    for (const id of doomed)
      for (const { parent, key } of tables) if (parent === id) doomed.add(key);
    const isDoomed = (block: Lnmb): boolean =>
      isTable(block) && doomed.has(tableOf(decodeName(block), directory).parent);
    this.unlinkWhere(directory, isDoomed);
  }

  /** Removes a deleted mailbox's name. `creator` is of the job that made it, if that still exists. */
  removeMailboxName(hash: number, device: string, creator: Pcb | undefined): void {
    const isDoomed = (block: Lnmb): boolean =>
      block.hash === hash && decodeName(block).translation === device;
    for (const table of ['process', 'group', 'system'] as const) this.removeWhere(table, isDoomed);
    if (creator) this.removeWhere('job', isDoomed, creator);
  }

  private removeWhere(table: NameTable, isDoomed: (block: Lnmb) => boolean, owner?: Pcb): number {
    const { count, tableKeys } = this.unlinkWhere(table, isDoomed, owner);
    this.removeOffspring(table, tableKeys);
    return count;
  }

  private unlinkWhere(
    table: NameTable,
    isDoomed: (block: Lnmb) => boolean,
    owner?: Pcb,
  ): { count: number; tableKeys: number[] } {
    let [memory, link] = this.lists.headOf(table, owner);
    let count = 0;
    const tableKeys: number[] = [];
    for (const block of this.lists.chain(table, undefined, owner)) {
      if (!isDoomed(block)) {
        [memory, link] = [block.memory, block.address];
        continue;
      }
      if (isTable(block)) {
        const created = tableOf(decodeName(block), table);
        this.remove(created, undefined, Mode.kernel);
        tableKeys.push(created.key);
      }
      memory.writeLong(link, block.next);
      this.lists.charge(table, -block.size, owner);
      this.lists.poolOf(table).deallocate(block);
      count++;
    }
    return { count, tableKeys };
  }
}
