// The qualifiers that describe a job, and the items of $SNDJBC that they become.
import {
  integerIn,
  matchKeyword,
  parseAbsoluteTime,
  parseDeltaTime,
  type ParsedCommand,
  type Qualifier,
  syntaxError,
} from '../../cli';
import { CLI } from '../../defs';
import { type Frame, UNITS_PER_MS } from '../../exec';
import { parseSpec, translateSpec } from '../../files';
import { type Items, PARAMETER_ITEMS, unixMsOf } from '../../queues';

type Qualifiers = Readonly<Record<string, Qualifier>>;

// prettier-ignore
const COMMON: Qualifiers = {
  AFTER: { help: 'Holds the job until a time, such as 17:00, TOMORROW or "+0:05".', value: 'required' },
  HOLD: { help: 'Holds the job until SET ENTRY/RELEASE.' },
  NAME: { help: 'Names the job. The default is the name of its first file.', value: 'required' },
  NOTIFY: { help: 'Tells your terminals, on every node, when the job ends.' },
  PRIORITY: { help: 'From 0 to 255; the highest starts first. Above the default, 100, it needs OPER or ALTPRI.', value: 'required' },
  RESTART: { help: 'Runs the job again if its node fails. The default for print jobs only.' },
  RETAIN: { help: 'Keeps the entry when the job has ended: ALWAYS, on ERROR, or by the DEFAULT of its queue.', value: 'optional' },
};

// prettier-ignore
const FOR_BATCH: Qualifiers = {
  CPUTIME: { help: 'Ends the job after so much processor time, such as 0:01.', value: 'required' },
  KEEP: { help: 'Keeps the log, which is the default. /NOKEEP deletes it.' },
  LOG_FILE: { help: 'Names the log. The default is the job name with .LOG, in your login directory.', value: 'optional' },
  PARAMETERS: { help: 'Up to eight, which become P1 to P8.', value: 'list' },
  PRINTER: { help: 'Prints the log, on SYS$PRINT unless a queue is named.', value: 'optional' },
};

// prettier-ignore
const FOR_PRINT: Qualifiers = {
  FLAG_PAGE: { help: 'Puts a page in front of each file that says whose it is.' },
  HEADER: { help: "Puts the file's name and the page number at the top of each page." },
  JOB_COUNT: { help: 'How many times to print the whole job.', value: 'required' },
  NOTE: { help: 'Text for the flag page.', value: 'required' },
  SPACE: { help: 'Double-spaces the lines.' },
};

// prettier-ignore
const FOR_NEW_JOBS: Qualifiers = {
  DELETE: { help: 'Deletes the files when the job has run.' },
  IDENTIFY: { help: "Shows the job's entry number and state, which is the default." },
  QUEUE: { help: 'The queue, in place of SYS$BATCH or SYS$PRINT.', value: 'required' },
  USER: { help: "Makes it another user's job. It needs CMKRNL.", value: 'required' },
};

export const BATCH_QUALIFIERS: Qualifiers = { ...COMMON, ...FOR_BATCH, ...FOR_NEW_JOBS };
export const ENTRY_QUALIFIERS: Qualifiers = { ...COMMON, ...FOR_BATCH, ...FOR_PRINT };
export const PRINT_QUALIFIERS: Qualifiers = {
  ...{ ...COMMON, ...FOR_PRINT, ...FOR_NEW_JOBS },
  COPIES: { help: 'How many times to print each file.', value: 'required' },
};

/** Undefined if neither /NAME nor /NONAME was given. */
export const choice = (command: ParsedCommand, name: string): boolean | undefined =>
  command.uses.has(name) ? command.has(name) : undefined;

export function number(
  command: ParsedCommand,
  name: string,
  least: number,
  most: number,
): number | undefined {
  const text = command.value(name);
  return text === undefined ? undefined : integerIn(text, least, most);
}

/** False for /NONAME. */
function valueOf<Value>(
  command: ParsedCommand,
  name: string,
  read: (text: string) => Value,
): Value | false | undefined {
  return choice(command, name) && read(command.value(name) ?? '');
}

export function retentionItems(command: ParsedCommand): Items {
  const keyword = valueOf(command, 'RETAIN', (text) =>
    /^AL?L?$/.test(text || 'ALL') ? 'ALWAYS' : matchKeyword(text, ['ALWAYS', 'ERROR', 'DEFAULT']),
  );
  if (keyword === 'ALWAYS') return { RETAIN_ALL_JOBS: true };
  if (keyword === 'ERROR') return { RETAIN_ERROR_JOBS: true };
  return keyword === undefined ? {} : { RETAIN_JOBS: false };
}

function parameterItems(command: ParsedCommand): Items {
  const values = command.list('PARAMETERS');
  if (values.length > PARAMETER_ITEMS.length) throw syntaxError(CLI.DEFOVF);
  if (choice(command, 'PARAMETERS') === false) return { PARAMETERS: false };
  return Object.fromEntries(values.map((value, index) => [PARAMETER_ITEMS[index], value]));
}

function cpuTicks(text: string): number {
  if (/^(INFINITE|NONE|0)$/.test(text)) return 0;
  return Math.min(Number(parseDeltaTime(text) / (10n * UNITS_PER_MS)), 0x7fffffff);
}

/** The submitter's logical names and default directory are not the job's, so they are applied now. */
function logSpecification(frame: Frame, text: string): string {
  const { device, directory, name, type, version } = translateSpec(frame, text);
  const place = directory === '' ? '' : parseSpec(frame, device + directory).directory;
  return device + place + name + type + version;
}

/** Only what was given. */
export function jobItems(frame: Frame, command: ParsedCommand): Items {
  const { now } = frame.exec.timers;
  const keeps = choice(command, 'KEEP');
  return {
    ...retentionItems(command),
    ...parameterItems(command),
    AFTER_TIME: valueOf(command, 'AFTER', (text) => unixMsOf(parseAbsoluteTime(text, now))),
    HOLD: choice(command, 'HOLD'),
    JOB_NAME: command.value('NAME'),
    NOTIFY: choice(command, 'NOTIFY'),
    PRIORITY: number(command, 'PRIORITY', 0, 255),
    RESTART: choice(command, 'RESTART'),
    CPU_LIMIT: valueOf(command, 'CPUTIME', cpuTicks),
    LOG_DELETE: keeps === undefined ? undefined : !keeps,
    LOG_SPECIFICATION: valueOf(command, 'LOG_FILE', (text) => logSpecification(frame, text)),
    LOG_SPOOL: choice(command, 'PRINTER'),
    LOG_QUEUE: valueOf(command, 'PRINTER', (text) => text || 'SYS$PRINT') || undefined,
    FILE_FLAG: choice(command, 'FLAG_PAGE'),
    PAGE_HEADER: choice(command, 'HEADER'),
    JOB_COPIES: number(command, 'JOB_COUNT', 1, 255),
    NOTE: valueOf(command, 'NOTE', (text) => text),
    DOUBLE_SPACE: choice(command, 'SPACE'),
    FILE_COPIES: number(command, 'COPIES', 1, 255),
    DELETE_FILE: choice(command, 'DELETE'),
    USERNAME: command.value('USER'),
  };
}

export function batchItems(frame: Frame, command: ParsedCommand): Items {
  return { ...jobItems(frame, command), BATCH: true, QUEUE: command.value('QUEUE') ?? 'SYS$BATCH' };
}
