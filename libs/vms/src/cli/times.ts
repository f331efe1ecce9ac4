// Times as commands write them, which is more freely than $BINTIM reads them.
import { CLI, upcase } from '../defs';
import { formatTime, parseTime, UNITS_PER_MS } from '../exec';
import { completions, syntaxError } from './keywords';

export const UNITS_PER_DAY = 86_400_000n * UNITS_PER_MS;
const DAYS_FROM_TODAY = { TODAY: 0n, TOMORROW: 1n, YESTERDAY: -1n } as const;
const DELTA = /^(?:(\d{1,4})[- ] *)?([\d:.]*)$/;
const COMBINATION =
  /^(?:(?<word>[A-Z]+)|(?<day>\d{1,2}|(?=-[A-Z-]))-(?<month>[A-Z]{3})?(?:-(?<year>\d{4}|(?!\d)))?)?(?:[: ] *)?(?<clock>\d[\d:.]*)? *(?:(?<sign>[+-]) *(?<delta>.+))?$/;

/** The length of `days-hh:mm:ss.cc`, of which any part may be left out. Throws CLI$_IVDTIME. */
export function parseDeltaTime(text: string): bigint {
  const match = DELTA.exec(text.trim());
  const interval = match ? parseTime(`${match[1] ?? 0} ${match[2]}`, 0n) : undefined;
  if (interval === undefined) throw syntaxError(CLI.IVDTIME, text);
  return -interval;
}

/**
 * `dd-mmm-yyyy:hh:mm:ss.cc`, TODAY, TOMORROW or YESTERDAY, perhaps plus or minus a delta time. A missing
 * part of the date is today's, and of the time of day zero. Nothing at all is now. Throws CLI$_IVATIME.
 */
export function parseAbsoluteTime(text: string, now: bigint): bigint {
  const groups: Partial<Record<string, string>> | undefined = COMBINATION.exec(
    upcase(text.trim()).replace(/ +/g, ' '),
  )?.groups;
  if (!groups) throw syntaxError(CLI.IVATIME, text);
  const { word, day, month = '', year = '', clock, sign, delta = '' } = groups;
  const named = completions(
    word ?? 'TODAY',
    Object.keys(DAYS_FROM_TODAY) as (keyof typeof DAYS_FROM_TODAY)[],
  );
  const midnight = parseTime(`${day ?? ''}-${month}-${year} 0:0:0.0`, now);
  const timeOfDay = parseTime(`0 ${clock ?? ''}`, now);
  if (named.length !== 1 || midnight === undefined || timeOfDay === undefined)
    throw syntaxError(CLI.IVATIME, text);
  const isNow = (word ?? day ?? clock) === undefined;
  const start = isNow ? now : midnight + DAYS_FROM_TODAY[named[0]] * UNITS_PER_DAY - timeOfDay;
  const time = start + (sign === '-' ? -1n : 1n) * parseDeltaTime(delta);
  if (time < 0n) throw syntaxError(CLI.IVATIME, text);
  return time;
}

/** As `   0 00:00:01.50`, or empty if it is too long. Even no time at all must be made negative for that. */
export function formatInterval(length: bigint): string {
  return formatTime(length > 0n ? -length : -1n) ?? '';
}
