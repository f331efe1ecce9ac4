// The logical name services: $CRELNT, $CRELNM, $DELLNM and $TRNLNM, which name their tables, and the older
// $CRELOG, $DELLOG and $TRNLOG, which number them.
import { Mode } from '@vaxcluster/vax';
import { bytesOf, hex, LNM_ITEM, LNM_LIMITS, MTX, PRV, SS, textOf, VmsError } from '../../defs';
import {
  type Facility,
  retriedService,
  type Routine,
  type RoutineDefinition,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { type Item, readInputItems, storeItem } from '../routines/item-list';
import { type MutexAccess, withMutex } from '../sched/mutexes';
import { isValidName, LNM_FLAGS } from './logical-names';
import { type LogicalName, type NameDefinition, type Translation } from './name-block';
import { NAME_CELLS } from './name-lists';
import { describeTable, directoryOf, idOf, isPrivate, mayChange, type NameTable } from './tables';

const { NO_ALIAS, CONFINE, CRELOG, TABLE, CONCEALED, TERMINAL, EXISTS, CREATE_IF, CASE_BLIND } =
  LNM_FLAGS;
const NAME_MUTEX = 'LNM$AL_MUTEX';
const MAX_SEARCH_LIST = 128;
/** Only the system and the owner may read or change it. */
export const DEFAULT_TABLE_PROTECTION = 0xff00;
const TABLE_NAME = new RegExp(`^[\\w$]{1,${LNM_LIMITS.TABNAMLEN}}$`);

const SYSTEM_DIRECTORY = {
  LNM$FILE_DEV: ['LNM$PROCESS', 'LNM$JOB', 'LNM$GROUP', 'LNM$SYSTEM'],
  LNM$DCL_LOGICAL: ['LNM$FILE_DEV'],
  LNM$DIRECTORIES: ['LNM$PROCESS_DIRECTORY', 'LNM$SYSTEM_DIRECTORY'],
  LNM$PERMANENT_MAILBOX: ['LNM$SYSTEM'],
  LNM$TEMPORARY_MAILBOX: ['LNM$JOB'],
};

/** By the older services' numbers. $TRNLOG counts the job's table as part of the process's. */
const NUMBERED_TABLES: readonly NameTable[] = ['system', 'group', 'process'];
const numberOf = (table: NameTable): number =>
  NUMBERED_TABLES.indexOf(table === 'job' ? 'process' : table);

function readName({ memory }: Frame, descriptor: number): string {
  if (descriptor === 0) throw new VmsError(SS.BADPARAM);
  const name = memory.readString(descriptor);
  if (!isValidName(name)) throw new VmsError(SS.IVLOGNAM);
  return name;
}

function tablesIn(frame: Frame, descriptor: number, statusIfNone: number): NameTable[] {
  const tables = frame.exec.logicalNames.tablesNamed(readName(frame, descriptor));
  if (tables.length === 0) throw new VmsError(statusIfNone);
  return tables;
}

function writable(frame: Frame, table: NameTable | undefined): NameTable {
  if (!table) throw new VmsError(SS.IVLOGTAB);
  if (!mayChange(frame, table)) throw new VmsError(SS.NOPRIV);
  return table;
}

/** SYSNAM lets a process name a mode that is more privileged than its own. */
function modeAt(frame: Frame, address: number): number {
  if (address === 0) return frame.callerMode;
  const requested = frame.memory.readByte(address) & 3;
  return frame.hasPrivilege(PRV.SYSNAM) ? requested : frame.maximizedMode(requested);
}

function storeText({ memory }: Frame, item: Item, text: string): number {
  const stored = text.slice(0, item.bufferBytes);
  memory.writeBytes(item.buffer, bytesOf(stored));
  if (item.lengthAddress !== 0) memory.writeWord(item.lengthAddress, stored.length);
  return stored.length < text.length ? SS.BUFFEROVF : SS.NORMAL;
}

/** The process waits in RWPDY while paged pool has no room for a shared name. */
function enter({ exec }: Frame, table: NameTable, definition: NameDefinition): number {
  const status = exec.logicalNames.create(table, definition);
  if (status === SS.INSFMEM && !isPrivate(table)) throw exec.pagedPool.exhaustion();
  return status;
}

function create(frame: Frame): number {
  const [attributesAddress, tableName, descriptor, modeAddress, list] = frame.arguments();
  const { memory, exec } = frame;
  const attributes = attributesAddress === 0 ? 0 : memory.readLong(attributesAddress);
  if ((attributes & ~(NO_ALIAS | CONFINE | CRELOG)) !== 0) return SS.BADPARAM;
  const name = readName(frame, descriptor);
  const table = writable(frame, tablesIn(frame, tableName, SS.IVLOGTAB)[0]);

  const translations: Translation[] = [];
  let itemAttributes = 0;
  for (const item of list === 0 ? [] : readInputItems(frame, list)) {
    if (item.code === LNM_ITEM.ATTRIBUTES)
      itemAttributes = memory.readLong(item.buffer) & (CONCEALED | TERMINAL);
    else if (item.code === LNM_ITEM.TABLE) storeText(frame, item, exec.logicalNames.nameOf(table));
    else if (item.code !== LNM_ITEM.STRING || translations.length === MAX_SEARCH_LIST)
      return SS.BADPARAM;
    else
      translations.push({
        text: textOf(memory.readBytes(item.buffer, item.bufferBytes)),
        attributes: itemAttributes,
      });
  }
  return enter(frame, table, {
    name,
    attributes,
    translations,
    mode: modeAt(frame, modeAddress),
  });
}

/** A table is the process's own if its parent is, and is deleted with its parent. */
function createTable(frame: Frame): number {
  const [attributesAddress, result, resultLength, quota, mask, descriptor, parent, modeAddress] =
    frame.arguments();
  const { memory, pcb } = frame;
  const { logicalNames } = frame.exec;
  const attributes = attributesAddress === 0 ? 0 : memory.readLong(attributesAddress);
  if ((attributes & ~(NO_ALIAS | CONFINE | CREATE_IF)) !== 0) return SS.BADPARAM;
  const [parentTable] = tablesIn(frame, parent, SS.NOLOGTAB);
  const directory = writable(frame, directoryOf(parentTable));
  const keys = new Set(logicalNames.createdTables(directory).map(({ key }) => key));
  let key = 1;
  while (keys.has(key)) key++;
  const name =
    descriptor === 0 ? `LNM$${hex(pcb.extendedPid)}${hex(key)}` : readName(frame, descriptor);
  if (!TABLE_NAME.test(name) || name === logicalNames.nameOf(parentTable)) return SS.IVLOGTAB;
  const header = describeTable({
    key,
    parent: idOf(parentTable, pcb),
    ownerUic: pcb.uic,
    protection: mask === 0 ? DEFAULT_TABLE_PROTECTION : memory.readWord(mask),
    quotaBytes: quota === 0 ? 0 : memory.readLong(quota),
  });
  const mode = modeAt(frame, modeAddress);
  if (result !== 0 && memory.writeString(result, resultLength, name) !== SS.NORMAL)
    return SS.RESULTOVF;

  const existing = logicalNames.find(name, [directory], { mode })?.entry;
  if (
    (attributes & CREATE_IF) !== 0 &&
    existing?.mode === mode &&
    (existing.attributes & TABLE) !== 0
  )
    return SS.NORMAL;
  const status = enter(frame, directory, {
    ...{ name, mode, translations: [header] },
    attributes: (attributes & ~CREATE_IF) | TABLE,
  });
  return status === SS.NORMAL ? SS.LNMCREATED : status;
}

/** A name goes from the first table that has it; with no name, all go from the first table. */
function remove(frame: Frame): number {
  const [tableName, descriptor, modeAddress] = frame.arguments();
  const { logicalNames } = frame.exec;
  const tables = tablesIn(frame, tableName, SS.IVLOGTAB);
  const name = descriptor === 0 ? undefined : readName(frame, descriptor);
  const table = name === undefined ? tables[0] : logicalNames.find(name, tables)?.table;
  return table
    ? logicalNames.remove(writable(frame, table), name, modeAt(frame, modeAddress))
    : SS.NOLOGNAM;
}

/** Items about one translation refer to the latest LNM$_INDEX before them. */
function answer(
  frame: Frame,
  items: readonly Item[],
  entry: LogicalName,
  table: NameTable,
): number {
  let [index, status]: number[] = [0, SS.NORMAL];
  for (const item of items) {
    const translation = entry.translations.at(index);
    const text = translation?.text ?? '';
    const values: Record<number, number | string | undefined> = {
      [LNM_ITEM.STRING]: text,
      [LNM_ITEM.TABLE]: frame.exec.logicalNames.nameOf(table),
      [LNM_ITEM.LENGTH]: text.length,
      [LNM_ITEM.ATTRIBUTES]: entry.attributes | (translation ? translation.attributes | EXISTS : 0),
      [LNM_ITEM.ACMODE]: entry.mode,
      [LNM_ITEM.MAX_INDEX]: entry.translations.length - 1,
    };
    const value = values[item.code];
    if (item.code === LNM_ITEM.INDEX) index = frame.memory.readLong(item.buffer);
    else if (value === undefined) return SS.BADPARAM;
    else if (typeof value === 'number') storeItem(frame, item, value);
    else status = Math.max(status, storeText(frame, item, value));
    if (index >= MAX_SEARCH_LIST) return SS.BADPARAM;
  }
  return status;
}

function translate(frame: Frame): number {
  const [attributesAddress, tableName, descriptor, modeAddress, list] = frame.arguments();
  const { memory, exec } = frame;
  const name = readName(frame, descriptor);
  const tables = tablesIn(frame, tableName, SS.NOLOGNAM);
  const found = exec.logicalNames.find(name, tables, {
    mode: modeAddress === 0 ? Mode.user : memory.readByte(modeAddress) & 3,
    isCaseBlind: attributesAddress !== 0 && (memory.readLong(attributesAddress) & CASE_BLIND) !== 0,
  });
  if (!found)
    return tables.every((each) => exec.logicalNames.mayRead(each)) ? SS.NOLOGNAM : SS.NOPRIV;
  return answer(frame, list === 0 ? [] : readInputItems(frame, list), found.entry, found.table);
}

/** The shared tables' names belong to no process, so the older services ignore their callers' modes. */
function numberedMode(frame: Frame, table: NameTable, requested: number): number {
  return table === 'process' ? frame.maximizedMode(requested) : Mode.executive;
}

function createNumbered(frame: Frame): number {
  const [number, descriptor, translation, mode] = frame.arguments();
  const table = writable(frame, NUMBERED_TABLES.at(number));
  return enter(frame, table, {
    name: readName(frame, descriptor),
    mode: numberedMode(frame, table, mode),
    attributes: CRELOG,
    translations: [{ text: readName(frame, translation), attributes: 0 }],
  });
}

function removeNumbered(frame: Frame): number {
  const [number, descriptor, mode] = frame.arguments();
  const table = writable(frame, NUMBERED_TABLES.at(number));
  const name = descriptor === 0 ? undefined : readName(frame, descriptor);
  return frame.exec.logicalNames.remove(table, name, numberedMode(frame, table, mode));
}

function translateNumbered(frame: Frame): number {
  const [descriptor, lengthAddress, buffer, tableAddress, modeAddress, skipMask] =
    frame.arguments();
  const { exec, memory } = frame;
  const name = readName(frame, descriptor);
  const tables = (['process', 'job', 'group', 'system'] as const).filter(
    (table) => (skipMask & (1 << numberOf(table))) === 0,
  );
  const found = exec.logicalNames.find(name, tables);
  if (memory.writeString(buffer, lengthAddress, found?.entry.translation ?? name) !== SS.NORMAL)
    return SS.RESULTOVF;
  if (!found) return SS.NOTRAN;
  if (tableAddress !== 0) memory.writeByte(tableAddress, numberOf(found.table));
  if (modeAddress !== 0) memory.writeByte(modeAddress, found.entry.mode);
  return SS.NORMAL;
}

/**
 * For TypeScript that is about to read the tables itself. Nothing can interrupt it
 * until it yields, so to wait until no writer holds the mutex is as good as to hold it.
 */
export function* waitForNames(frame: Frame): Routine {
  const { exec } = frame;
  const mutex = MTX.at(exec.memory, exec.symbol(NAME_MUTEX));
  while (mutex.status !== 0) yield* frame.call('SYS$LNMWAIT');
}

/** The same for a service that translates the device name at this descriptor, unless `_` starts it. */
export function* waitToTranslate(frame: Frame, descriptor: number): Routine {
  const isPhysical = descriptor === 0 || frame.memory.readString(descriptor).startsWith('_');
  if (!isPhysical) yield* waitForNames(frame);
}

function nameService(
  argumentCount: number,
  access: MutexAccess,
  act: (frame: Frame) => number,
): RoutineDefinition {
  return retriedService(argumentCount, (frame) =>
    withMutex(frame, NAME_MUTEX, access, () => act(frame)),
  );
}

export const logicalNameFacility: Facility = {
  name: 'LOGICAL_NAMES',
  cells: [NAME_CELLS],
  routines: {
    EXE$CRELNT: nameService(8, 'write', createTable),
    EXE$CRELNM: nameService(5, 'write', create),
    EXE$DELLNM: nameService(3, 'write', remove),
    EXE$TRNLNM: nameService(5, 'read', translate),
    EXE$CRELOG: nameService(4, 'write', createNumbered),
    EXE$DELLOG: nameService(3, 'write', removeNumbered),
    EXE$TRNLOG: nameService(6, 'read', translateNumbered),
    EXE$LNMWAIT: nameService(0, 'read', () => SS.NORMAL),
  },
  start(exec) {
    const { logicalNames } = exec;
    for (const [name, tables] of Object.entries(SYSTEM_DIRECTORY))
      logicalNames.define('systemDirectory', name, tables, Mode.executive);
    exec.onRundown(({ pcb }, mode) => {
      logicalNames.runDown(mode);
      if (mode !== Mode.kernel || pcb.owner !== 0) return;
      logicalNames.remove('job', undefined, mode);
      logicalNames.removeOffspring('systemDirectory', [pcb.jib]);
    });
  },
};
