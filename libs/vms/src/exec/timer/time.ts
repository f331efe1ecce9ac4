// VMS time counts 100-nanosecond units from 17 November 1858. A negative value is an interval.

export const UNITS_PER_MS = 10_000n;
/** Processor time is counted in ticks of the clock. */
export const UNITS_PER_TICK = 10n * UNITS_PER_MS;
const UNITS_PER_HUNDREDTH = 100_000n;
const HUNDREDTHS_PER_DAY = 8_640_000;
const DAYS_TO_1970 = 40_587;
const LAST_YEAR = 9999;
const LONGEST_INTERVAL_DAYS = 9999;
const MONTHS = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];

/** In the order that $NUMTIM gives them. An interval has year and month 0. */
export type TimeFields = readonly [
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
  hundredths: number,
];

export function timeFromUnixMs(unixMs: number): bigint {
  return BigInt(Math.floor(unixMs) + DAYS_TO_1970 * 86_400_000) * UNITS_PER_MS;
}

export function intervalOfMs(intervalMs: number): bigint {
  return -BigInt(Math.round(intervalMs * Number(UNITS_PER_MS)));
}

const isLeapYear = (year: number): boolean =>
  year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);

function daysInMonth(year: number, month: number): number {
  return [31, isLeapYear(year) ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
}

function dayNumber(year: number, month: number, day: number): number {
  const leapDays = (years: number): number =>
    Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  let days = (year - 1970) * 365 + leapDays(year - 1) - leapDays(1969) + day - 1;
  for (let earlier = 1; earlier < month; earlier++) days += daysInMonth(year, earlier);
  return days + DAYS_TO_1970;
}

function dateOf(days: number): [year: number, month: number, day: number] {
  let year = 1858 + Math.floor(days / 366);
  while (dayNumber(year + 1, 1, 1) <= days) year++;
  let month = 12;
  while (dayNumber(year, month, 1) > days) month--;
  return [year, month, days - dayNumber(year, month, 1) + 1];
}

/** Undefined for a time too far off to write. */
export function splitTime(time: bigint): TimeFields | undefined {
  const signed = BigInt.asIntN(64, time);
  const total = Number((signed < 0n ? -signed : signed) / UNITS_PER_HUNDREDTH);
  const days = Math.floor(total / HUNDREDTHS_PER_DAY);
  const rest = total % HUNDREDTHS_PER_DAY;
  const [year, month, day] = signed < 0n ? [0, 0, days] : dateOf(days);
  if (year > LAST_YEAR || day > LONGEST_INTERVAL_DAYS) return undefined;
  const seconds = Math.floor(rest / 100);
  return [
    year,
    month,
    day,
    Math.floor(seconds / 3600),
    Math.floor(seconds / 60) % 60,
    seconds % 60,
    rest % 100,
  ];
}

/** ` 7-OCT-1986 15:07:17.18`, or `   0 00:00:01.50` for an interval. */
export function formatTime(time: bigint): string | undefined {
  const fields = splitTime(time);
  if (!fields) return undefined;
  const [year, month, day, ...clock] = fields;
  const [hour, minute, second, hundredths] = clock.map((part) => String(part).padStart(2, '0'));
  const date =
    year === 0
      ? String(day).padStart(4)
      : `${String(day).padStart(2)}-${MONTHS[month - 1]}-${year}`;
  return `${date} ${hour}:${minute}:${second}.${hundredths}`;
}

/** The `15:07:17.18` at the end of what {@link formatTime} gives. */
export const timeOfDayIn = (formatted: string): string => formatted.slice(-'hh:mm:ss.cc'.length);

const CLOCK = String.raw`(\d{0,2})(?::(\d{0,2})(?::(\d{0,2})(?:\.(\d*))?)?)?`;
const ABSOLUTE = new RegExp(String.raw`^(\d{0,2})-([A-Z]{3})?-(\d{4})?(?: +${CLOCK})?$`);
const INTERVAL = new RegExp(String.raw`^(?:(\d{1,4})(?: +|$))?${CLOCK}$`);

/** Reads a time as $BINTIM does. Fields left out of an absolute time are taken from `now`. */
export function parseTime(text: string, now: bigint): bigint | undefined {
  const trimmed = text.trim();
  const absolute = ABSOLUTE.exec(trimmed);
  if (absolute) {
    const [thisYear, thisMonth, today, ...clockNow] = splitTime(now) ?? [];
    const [, dayText, monthText, yearText, ...clock] = absolute;
    const year = Number(yearText || thisYear);
    const month = monthText ? MONTHS.indexOf(monthText) + 1 : Number(thisMonth);
    const day = Number(dayText || today);
    if (!(day >= 1 && day <= daysInMonth(year, month)) || dayNumber(year, month, day) < 0)
      return undefined;
    return joinTime(dayNumber(year, month, day), clock, clockNow);
  }
  const interval = trimmed === '' ? null : INTERVAL.exec(trimmed);
  const length = interval && joinTime(Number(interval[1] ?? 0), interval.slice(2), [0, 0, 0, 0]);
  return typeof length === 'bigint' ? -length : undefined;
}

function joinTime(
  days: number,
  clock: readonly (string | undefined)[],
  defaults: readonly number[],
): bigint | undefined {
  const [hour, minute, second] = [0, 1, 2].map((index) => Number(clock[index] || defaults[index]));
  if (hour > 23 || minute > 59 || second > 59) return undefined;
  const hundredths = clock[3] ? Math.round(Number(`0.${clock[3]}`) * 100) : defaults[3];
  const total = days * HUNDREDTHS_PER_DAY + ((hour * 60 + minute) * 60 + second) * 100 + hundredths;
  return BigInt(total) * UNITS_PER_HUNDREDTH;
}

const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

/** From 0 for Monday. Day 0 was a Wednesday. */
export const weekdayOf = (time: bigint): number =>
  (Number(time / UNITS_PER_HUNDREDTH / BigInt(HUNDREDTHS_PER_DAY)) + 2) % 7;

export const weekdayName = (time: bigint): string => WEEKDAYS[weekdayOf(time)];
