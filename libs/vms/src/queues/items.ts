// The item list of $SNDJBC, read into an object. An item SJC$_NO_X gives X the value false.
import { JBC, nameOf, readQuad, SJC_ITEM, SS, upcase, textOf, VmsError } from '../defs';
import { type Frame, type Item, MAX_TRANSLATIONS } from '../exec';
import { unixMsOf } from './view';

export const MAX_FILES = 64;
const MAX_TARGETS = 124;

type Reader<Value> = (frame: Frame, item: Item) => Value;

const flag: Reader<boolean> = () => true;

function long(least: number, most: number): Reader<number> {
  return ({ memory }, { buffer, bufferBytes }) => {
    if (bufferBytes === 0) throw new VmsError(JBC.INVPARLEN);
    const bytes = memory.readBytes(buffer, Math.min(bufferBytes, 4));
    const value = bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
    if (value < least || value > most) throw new VmsError(JBC.INVPARVAL);
    return value;
  };
}

function text(least: number, most: number): Reader<string> {
  return ({ memory }, { buffer, bufferBytes }) => {
    if (bufferBytes < least || bufferBytes > most) throw new VmsError(JBC.INVPARLEN);
    return textOf(memory.readBytes(buffer, bufferBytes));
  };
}

function name(pattern: RegExp): Reader<string> {
  return (frame, item) => {
    const found = pattern.exec(upcase(text(1, 64)(frame, item)).trim())?.[1];
    if (found === undefined) throw new VmsError(JBC.INVPARVAL);
    return found;
  };
}

/** Follows logical names, so that SYS$BATCH can be made to mean any queue. */
export function queueName({ exec }: Frame, given: string): string {
  let found = given;
  for (let depth = 0; depth <= MAX_TRANSLATIONS; depth++) {
    found = upcase(found).trim().replace(/:$/, '');
    const translation = exec.logicalNames.find(found)?.entry.translation;
    if (translation === undefined || translation === found) break;
    found = translation;
  }
  if (!/^[A-Z0-9$_]{1,31}$/.test(found)) throw new VmsError(JBC.INVQUENAM);
  return found;
}

const queue: Reader<string> = (frame, item) => queueName(frame, text(0, 255)(frame, item));

/** A negative time is an interval from now. */
const time: Reader<number> = ({ exec, memory }, { buffer }) => {
  const value = BigInt.asIntN(64, readQuad(memory, buffer));
  const unixMs = unixMsOf(value < 0n ? exec.timers.now - value : value);
  if (unixMs > LAST_DAY_MS) throw new VmsError(SS.IVTIME);
  return unixMs;
};
/** 31 December 9999. */
const LAST_DAY_MS = 253_402_214_400_000;

const parameter = text(0, 255);

// prettier-ignore
const READERS = {
  BATCH: flag, CREATE_START: flag, DELETE_FILE: flag, DOUBLE_SPACE: flag, FILE_FLAG: flag,
  GENERIC_QUEUE: flag, GENERIC_SELECTION: flag, HOLD: flag, LOG_DELETE: flag, LOG_SPOOL: flag,
  NOTIFY: flag, PAGE_HEADER: flag, REQUEUE: flag, RESTART: flag, RETAIN_ALL_JOBS: flag,
  RETAIN_ERROR_JOBS: flag,
  BASE_PRIORITY: long(0, 15), CPU_LIMIT: long(0, 0x7fffffff), ENTRY_NUMBER: long(0, 0xffffffff),
  FILE_COPIES: long(1, 255), JOB_COPIES: long(1, 255), JOB_LIMIT: long(1, 255),
  PRIORITY: long(0, 255),
  QUEUE: queue, DESTINATION_QUEUE: queue, LOG_QUEUE: queue,
  DEVICE_NAME: name(/^_?([A-Z0-9$_]{1,31}):?$/), SCSNODE_NAME: name(/^_?([A-Z][A-Z0-9]{0,5})(::)?$/),
  USERNAME: name(/^([A-Z0-9$_]{1,12})$/),
  FILE_SPECIFICATION: text(1, 255), JOB_NAME: text(1, 39),
  PARAMETER_1: parameter, PARAMETER_2: parameter, PARAMETER_3: parameter, PARAMETER_4: parameter,
  PARAMETER_5: parameter, PARAMETER_6: parameter, PARAMETER_7: parameter, PARAMETER_8: parameter,
  AFTER_TIME: time, CHECKPOINT_DATA: text(0, 255), LOG_SPECIFICATION: text(0, 255),
  NOTE: text(0, 255),
} as const;

type Cancellable = 'AFTER_TIME' | 'CHECKPOINT_DATA' | 'CPU_LIMIT' | 'LOG_SPECIFICATION' | 'NOTE';

/** AFTER_TIME is in milliseconds since 1970. */
export type Items = {
  readonly [Name in keyof typeof READERS]?:
    ReturnType<(typeof READERS)[Name]> | (Name extends Cancellable ? false : never);
} & {
  readonly GENERIC_TARGET?: readonly string[];
  readonly PARAMETERS?: false;
  readonly RETAIN_JOBS?: false;
};

export const PARAMETER_ITEMS = ([1, 2, 3, 4, 5, 6, 7, 8] as const).map(
  (number) => `PARAMETER_${number}` as const,
);

export const isOutput = ({ code }: Item): boolean =>
  code === SJC_ITEM.ENTRY_NUMBER_OUTPUT || code === SJC_ITEM.JOB_STATUS_OUTPUT;

/** The last use of an item counts. */
export function readItems(frame: Frame, list: readonly Item[]): Items {
  const items: Record<string, unknown> = {};
  const targets: string[] = [];
  for (const item of list.filter((each) => !isOutput(each))) {
    const itemName = nameOf(SJC_ITEM, item.code);
    if (itemName === undefined) throw new VmsError(JBC.INVITMCOD);
    if (itemName === 'GENERIC_TARGET') {
      if (targets.push(queue(frame, item)) > MAX_TARGETS) throw new VmsError(JBC.INVPARLEN);
      items.GENERIC_TARGET = targets;
    } else if (itemName.startsWith('NO_')) items[itemName.slice('NO_'.length)] = false;
    else items[itemName] = READERS[itemName as keyof typeof READERS](frame, item);
  }
  return items;
}
