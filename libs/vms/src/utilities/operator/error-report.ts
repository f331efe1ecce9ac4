// How ANALYZE/ERROR_LOG lays out an entry.
import { bytesOf, type ErrorKind, errorKindOf, hex } from '../../defs';
import type { ErrorRecord } from '../../errlog';
import { fao } from '../../exec';

export type Numbered = ErrorRecord & { readonly number: number };

const STARS = '*'.repeat(31);

const TITLES: Readonly<Record<ErrorKind, string>> = {
  'device error': 'DEVICE ERROR',
  'machine check': 'MACHINE CHECK',
  'start-up': 'SYSTEM START-UP',
  'power fail': 'POWERFAIL RESTART',
  'fatal bugcheck': 'FATAL BUGCHECK',
  'time stamp': 'TIME STAMP',
  message: '$SNDERR MESSAGE',
  bugcheck: 'NON-FATAL BUGCHECK',
  'device timeout': 'DEVICE TIMEOUT',
  port: 'DEVICE ATTENTION',
};

function titleOf({ type }: ErrorRecord): string {
  const kind = errorKindOf(type);
  return kind ? TITLES[kind] : `UNKNOWN ENTRY, TYPE ${type}`;
}

const printable = (text: string): string => text.replace(/[^ -~\x80-\xff]/g, '.');

function longwordsOf(text: string): string[] {
  const count = Math.ceil(text.length / 4);
  const values = new Uint32Array(bytesOf(text.padEnd(4 * count, '\0')).buffer);
  return [...values].map((value, index) => fao('       !16<LONGWORD !UL.!>!XL', index + 1, value));
}

export function fullEntry(entry: Numbered): string[] {
  const { number, sequence, systemId, time, node, device, pid, text } = entry;
  const field = (name: string, value: string): string => `       ${name.padEnd(16)}${value}`;
  const details = [
    ...(device ? [`${device === 'PAA0' ? ' CI PORT' : ' UNIT'} _${node}$${device}:`, ''] : []),
    ...(text ? [`       ${printable(text)}`, ''] : []),
    ...(pid
      ? [field('PROCESS NAME', printable(entry.process)), field('PROCESS ID', hex(pid)), '']
      : []),
    ...(device ? [field('UCB$W_ERRCNT', `${entry.errorCount}. ERRORS THIS UNIT`)] : []),
    ...(device && device !== 'PAA0'
      ? [field('UCB$L_OPCNT', `${entry.operationCount}. QIO'S THIS UNIT`)]
      : []),
    ...(device ? [''] : []),
  ];
  return [
    fao(' !AS ENTRY !7UL. !AS', STARS, number, STARS),
    fao(' !57<ERROR SEQUENCE !UL.!>LOGGED ON SID !XL', sequence, systemId),
    '',
    fao(' !24AS!%D   SCS NODE: !AS', titleOf(entry), time, node),
    '',
    ...(errorKindOf(entry.type) ? details : [...longwordsOf(text), '']),
  ];
}

export function briefEntry(entry: Numbered): string[] {
  const { number, time, device, text, type } = entry;
  const detail = [device && `${device}:`, errorKindOf(type) && printable(text)].filter(Boolean);
  return [fao('!5UL. !%D  !19AS!AS', number, time, titleOf(entry), detail.join(' ')).trimEnd()];
}

export function summaryOf(entries: readonly ErrorRecord[]): string[] {
  const counts = new Map<string, number>();
  for (const title of entries.map(titleOf)) counts.set(title, (counts.get(title) ?? 0) + 1);
  const when = (which: string, entry?: ErrorRecord): string[] =>
    entry ? [fao('       !26<DATE OF !AS ENTRY!>!%D', which, entry.time)] : [];
  return [
    '',
    ' SUMMARY OF ALL ENTRIES SELECTED',
    '',
    ...[...counts].map(([title, count]) => fao('       !26AS!6UL.', title, count)),
    '',
    ...when('EARLIEST', entries[0]),
    ...when('LATEST', entries.at(-1)),
  ];
}
