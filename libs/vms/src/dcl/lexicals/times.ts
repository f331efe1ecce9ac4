// Lexical functions for the date and time.
import { formatInterval, parseAbsoluteTime, parseDeltaTime, syntaxError } from '../../cli';
import { CLI } from '../../defs';
import { formatTime, splitTime, weekdayName } from '../../exec';
import type { Arguments, Lexicals } from './lexical';

/** From 17 November 1858. */

type Fields = Record<string, string>;

function clockFields(time: string): Fields {
  const [HOUR, MINUTE, SECOND, HUNDREDTH] = time.split(/[:.]/);
  return { TIME: time, HOUR, MINUTE, SECOND, HUNDREDTH };
}

function absoluteFields(text: string, now: bigint, isForComparison: boolean): Fields {
  const time = parseAbsoluteTime(text, now);
  const [written, numbers] = [formatTime(time), splitTime(time)];
  if (!written || !numbers) throw syntaxError(CLI.IVATIME, text);
  const [date, clock] = written.trim().split(' ');
  const [YEAR, month, day] = numbers.map((number) => `${number}`.padStart(2, '0'));
  const [DAY, MONTH] = isForComparison ? [day, month] : date.split('-');
  const DATE = isForComparison ? `${YEAR}-${month}-${day}` : date;
  const WEEKDAY = weekdayName(time);
  return { DATETIME: `${DATE} ${clock}`, DATE, YEAR, MONTH, DAY, WEEKDAY, ...clockFields(clock) };
}

function deltaFields(text: string): Fields {
  const [days, clock] = formatInterval(parseDeltaTime(text)).trim().split(' ');
  return { DATETIME: `${days}-${clock}`, DATE: days, DAY: days, ...clockFields(clock) };
}

function convertTime(args: Arguments, now: bigint): string {
  const text = args.text(0);
  const formats = {
    ABSOLUTE: () => absoluteFields(text, now, false),
    COMPARISON: () => absoluteFields(text, now, true),
    DELTA: () => deltaFields(text),
  } satisfies Record<string, () => Fields>;
  return args.choose(2, args.choose(1, formats, 'COMPARISON')(), 'DATETIME');
}

export const TIME_LEXICALS: Lexicals = {
  F$CVTIME: {
    parameters: ['[time]', '[format]', '[field]'],
    help: 'A time in COMPARISON, ABSOLUTE or DELTA format, or its DATE, TIME, YEAR, MONTH, DAY, WEEKDAY, HOUR, MINUTE, SECOND or HUNDREDTH.',
    evaluate: (args, { frame }) => convertTime(args, frame.exec.timers.now),
  },
  F$DELTA_TIME: {
    parameters: ['start', 'end'],
    help: 'The interval between two times.',
    evaluate(args, { frame }) {
      const [start, end] = [0, 1].map((index) =>
        parseAbsoluteTime(args.text(index), frame.exec.timers.now),
      );
      const text = end < start ? '' : formatInterval(end - start);
      if (text === '') throw syntaxError(CLI.IVDTIME);
      return text;
    },
  },
  F$TIME: {
    parameters: [],
    help: 'The date and time.',
    evaluate: (_, { frame }) => formatTime(frame.exec.timers.now) ?? '',
  },
};
