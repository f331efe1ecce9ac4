// ANALYZE/ERROR_LOG, which reports on ERRLOG.SYS, and SHOW ERROR, which reads the counts in memory.
import { boundsIn, type Command, matchKeyword, type ParsedCommand } from '../../cli';
import { type ErrorKind, errorKindOf } from '../../defs';
import { ERROR_FORMAT, ERROR_LOG, type ErrorRecord } from '../../errlog';
import {
  delay,
  ERROR_LOG_CELLS,
  fao,
  type Frame,
  hasErrorsToTake,
  intervalOfMs,
  type Routine,
  wakeErrorLogger,
} from '../../exec';
import { display, OUTPUT_QUALIFIER } from '../file-access';
import { readLogs, TIME_QUALIFIERS, timeFilter } from '../log-reports';
import { briefEntry, fullEntry, type Numbered, summaryOf } from './error-report';

const FLUSH = { tries: 50, waitMs: 20 } as const;

const KEYWORDS = {
  ATTENTIONS: ['port'],
  BUGCHECKS: ['bugcheck', 'fatal bugcheck'],
  CONTROL_ENTRIES: ['start-up', 'power fail', 'time stamp', 'message'],
  CPU_ENTRIES: ['machine check'],
  DEVICE_ERRORS: ['device error'],
  MACHINE_CHECKS: ['machine check'],
  TIMEOUTS: ['device timeout'],
  UNKNOWN_ENTRIES: [undefined],
} as const satisfies Record<string, readonly (ErrorKind | undefined)[]>;
const KEYWORD_NAMES = Object.keys(KEYWORDS) as (keyof typeof KEYWORDS)[];

/** A word that starts no keyword is the start of a device's name. */
function matcherFor(word: string): (record: ErrorRecord) => boolean {
  const isDevice =
    /^[A-Z]{2,3}\d*:?$/.test(word) && !KEYWORD_NAMES.some((name) => name.startsWith(word));
  if (isDevice) return ({ device }) => `${device}:`.startsWith(word);
  const kinds: readonly (ErrorKind | undefined)[] = KEYWORDS[matchKeyword(word, KEYWORD_NAMES)];
  return ({ type }) => kinds.includes(errorKindOf(type));
}

function entryRange(command: ParsedCommand): [first: number, last: number] {
  const range = boundsIn(command.list('ENTRY'), { START: 1, END: Infinity });
  return [range.START, range.END];
}

function filterOf(frame: Frame, command: ParsedCommand): (entry: Numbered) => boolean {
  const [included, excluded] = ['INCLUDE', 'EXCLUDE'].map((name) =>
    command.list(name).map(matcherFor),
  );
  const [first, last] = entryRange(command);
  const isInTime = timeFilter(frame, command);
  return (entry) =>
    entry.number >= first &&
    entry.number <= last &&
    isInTime(entry.time) &&
    (included.length === 0 || included.some((matches) => matches(entry))) &&
    !excluded.some((matches) => matches(entry));
}

/** So that the report has what was logged a moment ago. */
function* letErrfmtCatchUp(frame: Frame): Routine {
  const { exec } = frame;
  for (
    let tries = 0;
    tries < FLUSH.tries && hasErrorsToTake(exec) && wakeErrorLogger(exec);
    tries++
  )
    yield* delay(frame, intervalOfMs(FLUSH.waitMs));
}

export const analyzeErrorLog: Command = {
  name: 'ANALYZE/ERROR_LOG',
  help: `Reports on error logs: by default this node's, SYS$ERRORLOG:ERRLOG.SYS.
Another node's is like [SYS_BETA.SYSERR]ERRLOG.SYS. Only the system may read them.`,
  parameters: [{ name: 'File', form: 'list', isOptional: true }],
  qualifiers: {
    ...TIME_QUALIFIERS,
    BRIEF: { help: 'One line for each entry.' },
    FULL: { help: 'All of each entry, which is the default. /NOFULL leaves only the summary.' },
    SUMMARY: { help: 'Adds how many entries there are of each kind.' },
    ENTRY: { help: 'Only entries from START:number to END:number.', value: 'list' },
    INCLUDE: { help: `Only these devices and kinds: ${KEYWORD_NAMES.join(', ')}.`, value: 'list' },
    EXCLUDE: { help: 'Leaves these out.', value: 'list' },
    OUTPUT: OUTPUT_QUALIFIER,
  },
  *run(frame, command) {
    const isWanted = filterOf(frame, command);
    yield* letErrfmtCatchUp(frame);
    const records = yield* readLogs(frame, command, 'ERF-E', ERROR_LOG, (bytes) =>
      ERROR_FORMAT.decode(bytes),
    );
    const entries = records
      .map((record, index) => ({ ...record, number: index + 1 }))
      .filter(isWanted);
    const listed = command.has('BRIEF') || command.has('FULL', true) ? entries : [];
    yield* display(frame, 'ERF', command.value('OUTPUT'), [
      fao(
        ' V A X / V M S        SYSTEM ERROR REPORT         COMPILED !17%D',
        frame.exec.timers.now,
      ),
      '',
      ...listed.flatMap(command.has('BRIEF') ? briefEntry : fullEntry),
      ...(command.has('SUMMARY') ? summaryOf(entries) : []),
    ]);
  },
};

export const showError: Command = {
  name: 'SHOW ERROR',
  help: 'Shows how many errors each device has had since this node was booted.',
  qualifiers: { FULL: { help: 'Includes those that have had none.' }, OUTPUT: OUTPUT_QUALIFIER },
  run(frame, command) {
    const { exec } = frame;
    const { devices } = exec;
    const { machineCheckCount, portErrorCount } = exec.cells(ERROR_LOG_CELLS);
    const counts = new Map([
      ['CPU', machineCheckCount],
      ...devices.units().map((ucb) => [`${devices.nameOf(ucb)}:`, ucb.errorCount] as const),
      ...(exec.host.ci ? [['PAA0:', portErrorCount] as const] : []),
    ]);
    const rows = [...counts]
      .filter(([, count]) => count > 0 || command.has('FULL'))
      .map(([name, count]) => fao('!32AS!7UL', name, count));
    const lines =
      rows.length > 0
        ? ['Device                       Error Count', ...rows]
        : ['%SHOW-S-NOERRORS, no device errors found'];
    return display(frame, 'SHOW', command.value('OUTPUT'), lines);
  },
};
