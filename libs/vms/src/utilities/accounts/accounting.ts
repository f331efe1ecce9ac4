// ACCOUNTING, which reports on accounting files, and SET and SHOW ACCOUNTING, for what is recorded.
import {
  ACCOUNTING_CELLS,
  ACCOUNTING_CLASSES,
  ACCOUNTING_FORMAT,
  ACCOUNTING_LOG,
  accountingMask,
  type AccountingRecord,
  PROCESS_TYPES,
  RECORD_TYPES,
} from '../../accounting';
import { type Command, matchKeyword, type ParsedCommand, syntaxError } from '../../cli';
import { CLI, matchesWildcard, PRV, SS, VmsError } from '../../defs';
import { changeLog } from '../../files';
import { display, OUTPUT_QUALIFIER } from '../file-access';
import { readLogs, TIME_QUALIFIERS, timeFilter } from '../log-reports';
import { briefReport, fullReport, KEYS, RESOURCES, summaryReport } from './accounting-report';

type Key = keyof typeof KEYS;
const KEY_NAMES = Object.keys(KEYS) as Key[];
const RESOURCE_NAMES = Object.keys(RESOURCES) as (keyof typeof RESOURCES)[];

const asHex = (value: string): string => value.padStart(8, '0');

/** The keys that a qualifier selects by, each with what makes a typed value into the key's own form. */
const SELECTORS: Readonly<Partial<Record<Key, (value: string) => string>>> = {
  ...{ USER: String, ACCOUNT: String, UIC: String, JOB: String, QUEUE: String },
  ...{ ENTRY: String, PRIORITY: String, IDENT: asHex, OWNER: asHex, STATUS: asHex },
  TERMINAL: (value) => value.replace(/^_/, '').replace(/:?$/, ':'),
  TYPE: (value) => matchKeyword(value, RECORD_TYPES),
  PROCESS: (value) => matchKeyword(value, PROCESS_TYPES),
};

/** A list that starts with "-" selects what it does not name. */
function selectionsOf(command: ParsedCommand): ((record: AccountingRecord) => boolean)[] {
  return Object.entries(SELECTORS).flatMap(([key, read]) => {
    const values = command.list(key);
    const isNegated = values[0] === '-';
    const patterns = values.slice(Number(isNegated)).map(read);
    const isNamed = (text: string): boolean =>
      patterns.some((pattern) => matchesWildcard(text, pattern));
    return values.length === 0
      ? []
      : [(record: AccountingRecord) => isNamed(KEYS[key as Key](record)) !== isNegated];
  });
}

/** A key with "-" in front sorts downwards. */
function orderOf(
  command: ParsedCommand,
): (one: AccountingRecord, other: AccountingRecord) => number {
  const fields = { ...KEYS, ...RESOURCES };
  const keys = command.list('SORT').map((word) => ({
    sign: word.startsWith('-') ? -1 : 1,
    read: fields[matchKeyword(word.replace(/^-/, ''), [...KEY_NAMES, ...RESOURCE_NAMES])],
  }));
  return (one, other) => {
    const key = keys.find(({ read }) => read(one) !== read(other));
    return key ? key.sign * (key.read(one) < key.read(other) ? -1 : 1) : 0;
  };
}

function reporterOf(command: ParsedCommand): (records: readonly AccountingRecord[]) => string[] {
  const chosen = <Name extends string>(
    qualifier: string,
    names: readonly Name[],
    byDefault: Name,
  ): Name[] =>
    command.list(qualifier).length > 0
      ? command.list(qualifier).map((word) => matchKeyword(word, names))
      : [byDefault];
  if (!command.has('SUMMARY'))
    return command.has('FULL') ? (records): string[] => records.flatMap(fullReport) : briefReport;
  if (command.has('FULL')) throw syntaxError(CLI.CONFLICT, 'FULL');
  const [keys, resources] = [
    chosen('SUMMARY', KEY_NAMES, 'USER'),
    chosen('REPORT', RESOURCE_NAMES, 'RECORDS'),
  ];
  return (records) => summaryReport(records, keys, resources);
}

export const accounting: Command = {
  name: 'ACCOUNTING',
  help: `Reports on processes that have ended, print jobs and failed logins: by default this node's, from SYS$MANAGER:ACCOUNTNG.DAT.
[SYS_*.SYSMGR] gives the whole cluster's. Only the system may read these files. A list that starts with "-" selects all but what it names. The types are ${RECORD_TYPES.join(', ')}, and processes are ${PROCESS_TYPES.join(', ')}.`,
  parameters: [{ name: 'File', form: 'list', isOptional: true }],
  qualifiers: {
    ...TIME_QUALIFIERS,
    ...Object.fromEntries(
      Object.keys(SELECTORS).map((key) => [
        key,
        { help: `Only records with such a ${key} field.`, value: 'list' },
      ]),
    ),
    BRIEF: { help: 'One line for each record, which is the default.' },
    FULL: { help: 'All of each record.' },
    SUMMARY: {
      help: `Totals for each ${KEY_NAMES.join(', ')}. Default: USER.`,
      value: 'optional list',
    },
    REPORT: {
      help: `What /SUMMARY adds up: ${RESOURCE_NAMES.join(', ')}.`,
      value: 'optional list',
    },
    SORT: { help: 'Orders the records by any of those, downwards with - in front.', value: 'list' },
    OUTPUT: OUTPUT_QUALIFIER,
  },
  *run(frame, command) {
    const [isInTime, selections] = [timeFilter(frame, command), selectionsOf(command)];
    const [order, reporter] = [orderOf(command), reporterOf(command)];
    const records = yield* readLogs(frame, command, 'ACC-F', ACCOUNTING_LOG, (bytes) =>
      ACCOUNTING_FORMAT.decode(bytes),
    );
    const chosen = records.filter(
      (record) => isInTime(record.endTime) && selections.every((has) => has(record)),
    );
    yield* display(frame, 'ACC', command.value('OUTPUT'), reporter(chosen.sort(order)));
  },
};

export const setAccounting: Command = {
  name: 'SET ACCOUNTING',
  help: `Says what this node accounts for, until it is next booted. It needs OPER.
The classes are ${ACCOUNTING_CLASSES.join(', ')}.`,
  qualifiers: {
    ENABLE: { help: 'Records these classes, or all.', value: 'optional list' },
    DISABLE: { help: 'Stops recording them.', value: 'optional list' },
    NEW_FILE: { help: 'Starts a new version of ACCOUNTNG.DAT.' },
  },
  *run(frame, command) {
    const [enabled, disabled] = ['ENABLE', 'DISABLE'].map((name) => {
      const named = command.list(name).map((word) => matchKeyword(word, ACCOUNTING_CLASSES));
      return command.has(name) ? accountingMask(named.length > 0 ? named : ACCOUNTING_CLASSES) : 0;
    });
    if (!frame.hasPrivilege(PRV.OPER)) throw new VmsError(SS.NOOPER);
    const cells = frame.exec.cells(ACCOUNTING_CELLS);
    cells.disabledClasses = (cells.disabledClasses | disabled) & ~enabled;
    if (command.has('NEW_FILE'))
      yield* changeLog(frame, ACCOUNTING_LOG, (heading) => heading, true);
  },
};

export const showAccounting: Command = {
  name: 'SHOW ACCOUNTING',
  help: 'Shows what this node accounts for.',
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  run(frame, command) {
    const { disabledClasses } = frame.exec.cells(ACCOUNTING_CELLS);
    const enabled = ACCOUNTING_CLASSES.filter(
      (name) => (accountingMask([name]) & disabledClasses) === 0,
    );
    const lines =
      enabled.length > 0
        ? [
            'Accounting is currently enabled to log the following activities:',
            '',
            ...enabled.map((name) => `      ${name}`),
          ]
        : ['Accounting is currently disabled'];
    return display(frame, 'SHOW', command.value('OUTPUT'), lines);
  },
};
