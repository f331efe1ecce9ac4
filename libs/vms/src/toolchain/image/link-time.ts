// The link time in an image header is a system time: 100 ns units since 17 November 1858.

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
/** From 1 March of the year 0 to the day that system time begins. */
const DAYS_BEFORE_BASE = 678_881;
const UNITS_PER_HUNDREDTH = 100_000n;

/** From `16-SEP-1984 04:00:00.00`, or without its seconds; zero for anything else. */
export function systemTimeOf(date: string): bigint {
  const match = /(\d+)-([A-Z]{3})-(\d+)[ :](\d+):(\d+)(?::([\d.]+))?/.exec(date);
  if (!match) return 0n;
  const [, day, , year, hours, minutes, seconds] = match.map((part) => Number(part ?? 0));
  // Counting from March puts the leap day at the end of a year.
  const month = (MONTHS.indexOf(match[2]) + 10) % 12;
  const years = month < 10 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const days =
    365 * years + leapDays + Math.floor((153 * month + 2) / 5) + day - 1 - DAYS_BEFORE_BASE;
  return (
    BigInt(((days * 24 + hours) * 60 + minutes) * 6000 + Math.round(seconds * 100)) *
    UNITS_PER_HUNDREDTH
  );
}
