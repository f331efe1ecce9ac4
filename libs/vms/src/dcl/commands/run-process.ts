// RUN with any of these qualifiers runs its image in a process of its own, made by $CREPRC.
import {
  integerIn,
  matchNegatable,
  parseAbsoluteTime,
  parseDeltaTime,
  type ParsedCommand,
  type Qualifier,
  uicIn,
  valued,
} from '../../cli';
import { hex, masksOf, PRC_FLAG_BITS, type QuotaName, succeeded, VmsError } from '../../defs';
import { flipPriority, type Frame, type Quotas, type Routine, UNITS_PER_TICK } from '../../exec';
import { formatSpec, parseSpec } from '../../files';
import { check, failure, PRIVILEGE_NAMES, privilegeMask, putMessage, quotaList } from '../../rtl';

const PRC = masksOf(PRC_FLAG_BITS);
const MAX_LONGWORD = 2 ** 31 - 1;

// prettier-ignore
const QUOTA_QUALIFIERS: Readonly<Record<string, QuotaName>> = {
  AST_LIMIT: 'ASTLM', BUFFER_LIMIT: 'BYTLM', ENQUEUE_LIMIT: 'ENQLM', EXTENT: 'WSEXTENT',
  FILE_LIMIT: 'FILLM', IO_BUFFERED: 'BIOLM', IO_DIRECT: 'DIOLM', MAXIMUM_WORKING_SET: 'WSQUOTA',
  PAGE_FILE: 'PGFLQUOTA', QUEUE_LIMIT: 'TQELM', SUBPROCESS_LIMIT: 'PRCLM', WORKING_SET: 'WSDEFAULT',
};

/** The flag that each sets when it is not as it is by default. */
const FLAG_QUALIFIERS = [
  ['ACCOUNTING', true, PRC.NOACNT],
  ['DETACHED', false, PRC.DETACH],
  ['RESOURCE_WAIT', true, PRC.SSRWAIT],
  ['SERVICE_FAILURE', false, PRC.SSFEXCU],
  ['SWAPPING', true, PRC.PSWAPM],
] as const;

export const PROCESS_QUALIFIERS: Readonly<Record<string, Qualifier>> = {
  ACCOUNTING: { help: '/NOACCOUNTING keeps no accounting record. It needs ACNT.' },
  AUTHORIZE: { help: 'A detached LOGINOUT logs in as you, and runs your LOGIN.COM.' },
  DELAY: valued('The process hibernates for this delta time first.'),
  DETACHED: { help: 'The process is a job of its own, and outlives yours.' },
  ERROR: valued('Its SYS$ERROR. Default: the null device.'),
  INPUT: valued('Its SYS$INPUT. Default: the null device.'),
  INTERVAL: valued('The image is called again each time this delta time has passed.'),
  MAILBOX: valued('The unit number of the mailbox that is told of its deletion.'),
  OUTPUT: valued('Its SYS$OUTPUT. Default: the null device.'),
  PRIORITY: valued('Its base priority. One above yours needs ALTPRI.'),
  PRIVILEGES: { help: 'Its privileges. SAME, the default, stands for yours.', value: 'list' },
  PROCESS_NAME: valued('A name of up to 15 characters.'),
  RESOURCE_WAIT: { help: '/NORESOURCE_WAIT makes a service fail when a quota is used up.' },
  SCHEDULE: valued('The process hibernates until this absolute time.'),
  SERVICE_FAILURE: { help: 'A system service that fails raises an exception.' },
  SWAPPING: { help: '/NOSWAPPING keeps it in memory. It needs PSWAPM.' },
  TIME_LIMIT: valued('The most processor time that it may use, as a delta time.'),
  UIC: valued('It is detached, with this UIC. One other than yours needs DETACH.'),
  ...Object.fromEntries(
    Object.entries(QUOTA_QUALIFIERS).map(([name, quota]) => [name, valued(`Its ${quota} quota.`)]),
  ),
};

export const createsProcess = (command: ParsedCommand): boolean =>
  Object.keys(PROCESS_QUALIFIERS).some((name) => command.uses.has(name));

const quad = (value: bigint): Uint8Array => new Uint8Array(BigInt64Array.of(value).buffer);

function quotasIn(command: ParsedCommand): Quotas {
  const quotas: Partial<Record<QuotaName, number>> = {};
  for (const [name, quota] of Object.entries(QUOTA_QUALIFIERS)) {
    const text = command.value(name);
    if (text !== undefined) quotas[quota] = integerIn(text, 0, MAX_LONGWORD);
  }
  const limit = command.value('TIME_LIMIT');
  if (limit !== undefined)
    quotas.CPULM = Math.min(Number(parseDeltaTime(limit) / UNITS_PER_TICK), MAX_LONGWORD);
  return quotas;
}

function privilegesFor({ pcb }: Frame, command: ParsedCommand): bigint {
  let mask = pcb.privileges;
  for (const word of command.list('PRIVILEGES')) {
    const { name, isNegated } = matchNegatable(word, ['SAME', ...PRIVILEGE_NAMES] as const);
    if (name === 'SAME') mask = isNegated ? 0n : pcb.privileges;
    else mask = isNegated ? mask & ~privilegeMask(name) : mask | privilegeMask(name);
  }
  return mask;
}

/** When the process is first woken and how often after that, as $SCHDWK takes them. */
function wakeTimes(
  { exec: { timers } }: Frame,
  command: ParsedCommand,
): [first: bigint, repeat: bigint] | undefined {
  const [delay, schedule, interval] = ['DELAY', 'SCHEDULE', 'INTERVAL'].map((name) =>
    command.value(name),
  );
  if ((delay ?? schedule ?? interval) === undefined) return undefined;
  const first =
    schedule === undefined
      ? timers.now + parseDeltaTime(delay ?? '')
      : parseAbsoluteTime(schedule, timers.now);
  return [first, -parseDeltaTime(interval ?? '')];
}

export function* runInNewProcess(frame: Frame, command: ParsedCommand): Routine {
  // The new process will not have this one's logical names to translate them with.
  const fullName = (text: string | undefined, type: string): string | 0 =>
    text === undefined ? 0 : formatSpec(parseSpec(frame, text, type));
  const numberIn = (name: string, highest: number, byDefault: number): number =>
    integerIn(command.value(name) ?? `${byDefault}`, 0, highest);
  const wakeups = wakeTimes(frame, command);
  const flags = FLAG_QUALIFIERS.reduce(
    (sum, [name, byDefault, flag]) =>
      command.has(name, byDefault) === byDefault ? sum : sum | flag,
    (wakeups ? PRC.HIBER : 0) | (command.has('AUTHORIZE') ? 0 : PRC.NOUAF),
  );
  const pid = new Uint32Array(1);
  const pidBytes = new Uint8Array(pid.buffer);
  const status = yield* frame.call(
    'SYS$CREPRC',
    pidBytes,
    fullName(command.parameter(0), '.EXE'),
    fullName(command.value('INPUT'), '.DAT'),
    fullName(command.value('OUTPUT'), '.LOG'),
    fullName(command.value('ERROR'), '.LOG'),
    quad(privilegesFor(frame, command)),
    quotaList(quotasIn(command)),
    command.value('PROCESS_NAME') ?? 0,
    numberIn('PRIORITY', 31, flipPriority(frame.pcb.basePriority)),
    uicIn(command, 'UIC') ?? 0,
    numberIn('MAILBOX', 0xffff, 0),
    flags,
  );
  if (!succeeded(status))
    throw failure('%RUN-F-CREPRC, process creation failed', new VmsError(status));
  if (wakeups)
    check(yield* frame.call('SYS$SCHDWK', pidBytes, 0, quad(wakeups[0]), quad(wakeups[1])));
  yield* putMessage(frame, [`%RUN-S-PROC_ID, identification of created process is ${hex(pid[0])}`]);
}
