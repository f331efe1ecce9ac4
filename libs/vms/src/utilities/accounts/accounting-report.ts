// ACCOUNTING's three reports, and the fields by which it selects, sorts and adds up.
import type { AccountingRecord } from '../../accounting';
import { formatInterval } from '../../cli';
import { formatUic, hex } from '../../defs';
import { fao, formatTime, messageControl, splitTime, UNITS_PER_TICK } from '../../exec';

type Reader<Value> = (record: AccountingRecord) => Value;

const TITLES: Readonly<Record<string, string>> = { LOGFAIL: 'LOGIN FAILURE', PRINT: 'PRINT Job' };
const COLUMN_WIDTH = 16;

/** So many of the year, month, day and hour, as numbers that sort. */
const dated =
  (from: number, to: number): Reader<string> =>
  ({ endTime }) =>
    (splitTime(endTime) ?? [])
      .slice(from, to)
      .map((part) => String(part).padStart(2, '0'))
      .join(' ');

export const KEYS = {
  USER: ({ username }) => username,
  ACCOUNT: ({ account }) => account,
  UIC: ({ uic }) => formatUic(uic),
  TYPE: ({ type }) => type,
  PROCESS: ({ processType }) => processType,
  TERMINAL: ({ terminal }) => terminal,
  JOB: ({ jobName }) => jobName,
  QUEUE: ({ queue }) => queue,
  ENTRY: ({ entry }) => (entry === 0 ? '' : `${entry}`),
  PRIORITY: ({ priority }) => `${priority}`,
  IDENT: ({ pid }) => hex(pid),
  OWNER: ({ ownerPid }) => (ownerPid === 0 ? '' : hex(ownerPid)),
  STATUS: ({ finalStatus }) => hex(finalStatus),
  ...{ YEAR: dated(0, 1), MONTH: dated(0, 2), DATE: dated(0, 3), HOUR: dated(3, 4) },
} satisfies Record<string, Reader<string>>;

/** The two times count in ticks. */
export const RESOURCES = {
  RECORDS: () => 1,
  PROCESSOR: ({ cpuTicks }) => cpuTicks,
  ELAPSED: ({ startTime, endTime }) => Math.max(Number((endTime - startTime) / UNITS_PER_TICK), 0),
  FAULTS: ({ pageFaults }) => pageFaults,
  DIRECT_IO: ({ directIoCount }) => directIoCount,
  BUFFERED_IO: ({ bufferedIoCount }) => bufferedIoCount,
  EXECUTION: ({ imageCount }) => imageCount,
  PAGES: ({ pages }) => pages,
  WORKING_SET: ({ peakWorkingSet }) => peakWorkingSet,
  PAGE_FILE: ({ peakPageFile }) => peakPageFile,
} satisfies Record<string, Reader<number>>;
type Resource = keyof typeof RESOURCES;

const asTime = (ticks: number): string => formatInterval(BigInt(ticks) * UNITS_PER_TICK);

export function briefReport(records: readonly AccountingRecord[]): string[] {
  return [
    '      Date / Time      Type     Subtype     Username      ID     Source   Status',
    '-'.repeat(80),
    ...records.map(({ endTime, type, processType, username, pid, source, terminal, finalStatus }) =>
      fao(
        '!20%D !7AS !11AS !12AS !XL !8AS !XL',
        ...[
          endTime,
          type,
          processType,
          username,
          pid,
          source.split('::')[0] || terminal,
          finalStatus,
        ],
      ),
    ),
  ];
}

const pair = (label: string, value: string, otherLabel = '', other = ''): string =>
  fao('!19AS!18AS!19AS!AS', `${label}:`, value, otherLabel && `${otherLabel}:`, other).trimEnd();

function usageLines(record: AccountingRecord): string[] {
  const counts = (label: string, value: number, otherLabel: string, other: number): string =>
    pair(label, `${value}`.padStart(10), otherLabel, `${other}`.padStart(10));
  if (record.type === 'PRINT') return ['', pair('Pages printed', `${record.pages}`.padStart(10))];
  if (record.type !== 'PROCESS') return [];
  return [
    '',
    counts('Page faults', record.pageFaults, 'Direct IO', record.directIoCount),
    counts('Peak working set', record.peakWorkingSet, 'Buffered IO', record.bufferedIoCount),
    counts('Peak page file', record.peakPageFile, 'Images executed', record.imageCount),
  ];
}

export function fullReport(record: AccountingRecord): string[] {
  const title = TITLES[record.type] ?? `${record.processType} Process Termination`;
  const [node = '', remoteUser = ''] = record.source.split('::');
  const privileges = (shift: bigint): string =>
    hex(Number(BigInt.asUintN(32, record.privileges >> shift)));
  return [
    '',
    title,
    '-'.repeat(title.length),
    pair('Username', record.username, 'UIC', KEYS.UIC(record)),
    pair('Account', record.account, 'Finish time', formatTime(record.endTime)),
    pair('Process ID', KEYS.IDENT(record), 'Start time', formatTime(record.startTime)),
    pair(
      'Owner ID',
      KEYS.OWNER(record),
      'Elapsed time',
      asTime(RESOURCES.ELAPSED(record)).padStart(23),
    ),
    pair('Terminal name', record.terminal, 'Processor time', asTime(record.cpuTicks).padStart(23)),
    pair('Remote node name', node, 'Priority', KEYS.PRIORITY(record)),
    pair('Remote ID', remoteUser, 'Privilege <31-00>', privileges(0n)),
    pair('Queue entry', KEYS.ENTRY(record), 'Privilege <63-32>', privileges(32n)),
    pair('Queue name', record.queue, 'Final status code', KEYS.STATUS(record)),
    `Job name:          ${record.jobName}`.trimEnd(),
    `Final status text: ${messageControl(record.finalStatus)}`,
    ...usageLines(record),
  ];
}

/** Peaks are not added up: the highest is taken. */
function totalOf(records: readonly AccountingRecord[], resource: Resource): string {
  const isPeak = resource === 'WORKING_SET' || resource === 'PAGE_FILE';
  const total = records
    .map(RESOURCES[resource])
    .reduce((sum, value) => (isPeak ? Math.max(sum, value) : sum + value), 0);
  return resource === 'PROCESSOR' || resource === 'ELAPSED' ? asTime(total) : `${total}`;
}

export function summaryReport(
  records: readonly AccountingRecord[],
  keys: readonly (keyof typeof KEYS)[],
  resources: readonly Resource[],
): string[] {
  const row = (cells: readonly string[]): string =>
    cells.map((cell) => cell.padEnd(COLUMN_WIDTH)).join('');
  const totals = (cells: readonly string[]): string =>
    cells.map((cell) => cell.padStart(COLUMN_WIDTH + 1)).join('');
  const groups = new Map<string, AccountingRecord[]>();
  for (const record of records) {
    const label = row(keys.map((key) => KEYS[key](record)));
    if (!groups.get(label)?.push(record)) groups.set(label, [record]);
  }
  const heading = row(keys) + totals(resources);
  const times = records.map(({ endTime }) => endTime).sort((one, other) => Number(one - other));
  return [
    ...(times.length > 0
      ? [fao('From: !17%D                To: !17%D', times[0], times[times.length - 1]), '']
      : []),
    heading,
    '-'.repeat(heading.length),
    ...[...groups]
      .map(([label, group]) => label + totals(resources.map((name) => totalOf(group, name))))
      .sort(),
  ];
}
