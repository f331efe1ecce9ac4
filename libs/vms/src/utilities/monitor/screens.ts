// MONITOR's classes, and the screens that a class name and its qualifiers ask for.
import { completions, type Item, matchKeyword } from '../../cli';
import { SS } from '../../defs';
import type { Executive } from '../../exec';
import { type Failure, failure } from '../../rtl';
import { bars, fullScaleFor, heading, type Occasion, table } from './layouts';
import { PROCESS_LIST, TOPS, topScreen } from './process-screens';
import * as read from './readings';
import { type Statistic, Statistics, STATISTICS } from './statistics';
import { systemScreen } from './system-screen';

export interface Screen {
  /** All that must be brought up to date at the end of an interval. */
  readonly statistics: readonly Statistics[];
  draw(occasion: Occasion): string[];
}

interface Items {
  readonly title: string;
  readonly read: (exec: Executive) => read.Groups;
  readonly caption?: string;
  /** Set for a class that is a bar graph unless /ALL is given. */
  readonly fullScale?: number;
}

interface MonitorClass {
  /** Those that it takes, beyond /ALL and the statistics. */
  readonly qualifiers?: readonly string[];
  screens(exec: Executive, item: Item): Screen[];
}

const LEAST_FULL_SCALE = 20;
const STATISTIC_QUALIFIERS = ['ALL', ...STATISTICS] as const;
const TOP_QUALIFIERS = Object.keys(TOPS) as (keyof typeof TOPS)[];
const SCS_ITEM_NAMES = Object.keys(read.SCS_ITEMS) as (keyof typeof read.SCS_ITEMS)[];

export const refusal = (message: string): Failure => failure(`%MONITOR-E-${message}`, SS.BADPARAM);

function statisticIn(item: Item): Statistic | 'ALL' | undefined {
  return STATISTIC_QUALIFIERS.find((name) => item.has(name));
}

function screenOf(exec: Executive, item: Item, items: Items): Screen {
  const statistics = new Statistics(() => items.read(exec));
  const { title, caption, fullScale } = items;
  return {
    statistics: [statistics],
    draw(occasion): string[] {
      const isGraph = fullScale !== undefined && occasion.summaryFrom === undefined;
      const statistic = statisticIn(item) ?? (isGraph ? 'CURRENT' : 'ALL');
      const { groups } = statistics;
      if (statistic === 'ALL') {
        const isSpread = groups.every(({ length }) => length === 1);
        return [
          ...heading(occasion, title),
          ...table(isSpread ? [groups.flat()] : groups, caption),
        ];
      }
      // Rates would be lost on a scale that fitted the size of the free list.
      const rates = groups.flat().filter(({ kind }) => kind === 'rate');
      const values = (rates.length > 0 ? rates : groups.flat()).map((row) => row[statistic]);
      const scale = fullScaleFor(values, fullScale ?? LEAST_FULL_SCALE);
      return [...heading(occasion, title, statistic), ...bars(groups, statistic, scale, caption)];
    },
  };
}

function plain(title: string, reader: Items['read'], more: Partial<Items> = {}): MonitorClass {
  return { screens: (exec, item) => [screenOf(exec, item, { title, read: reader, ...more })] };
}

function scsScreens(exec: Executive, item: Item): Screen[] {
  const asked = item.has('ITEM') ? item.list('ITEM') : ['M_SEND'];
  const names = asked.map((word) => matchKeyword(word, ['ALL', ...SCS_ITEM_NAMES]));
  return SCS_ITEM_NAMES.filter((name) => names.includes(name) || names.includes('ALL')).map(
    (name) =>
      screenOf(exec, item, {
        title: 'SCS STATISTICS',
        caption: read.SCS_ITEMS[name].title,
        read: () => read.readScs(exec, name),
      }),
  );
}

function statesScreen(exec: Executive, item: Item): Screen {
  const isPercent = item.has('PERCENT');
  return screenOf(exec, item, {
    title: `PROCESS STATES${isPercent ? ' (%)' : ''}`,
    read: () => read.readStates(exec, isPercent),
    fullScale: isPercent ? 100 : 40,
  });
}

/** In the order in which they are shown. */
const CLASSES: Readonly<Record<string, MonitorClass>> = {
  PROCESSES: {
    qualifiers: TOP_QUALIFIERS,
    screens(exec, item) {
      const top = TOP_QUALIFIERS.find((name) => item.has(name));
      return [top ? topScreen(exec, top) : PROCESS_LIST];
    },
  },
  STATES: { qualifiers: ['PERCENT'], screens: (exec, item) => [statesScreen(exec, item)] },
  MODES: {
    ...plain('TIME IN PROCESSOR MODES', read.readModes, { fullScale: 100 }),
    qualifiers: ['PERCENT'],
  },
  PAGE: plain('PAGE MANAGEMENT STATISTICS', read.readPage),
  IO: plain('I/O SYSTEM STATISTICS', read.readIo),
  POOL: plain('NONPAGED POOL STATISTICS', read.readPool),
  LOCK: plain('LOCK MANAGEMENT STATISTICS', read.readLock),
  DECNET: plain('DECNET STATISTICS', read.readDecnet),
  DISK: plain('DISK I/O STATISTICS', read.readDisks, { caption: 'I/O Operation Rate' }),
  DLOCK: plain('DISTRIBUTED LOCK MANAGEMENT STATISTICS', read.readDistributedLock),
  SCS: { qualifiers: ['ITEM'], screens: scsScreens },
  SYSTEM: { screens: (exec, item) => [systemScreen(exec, statisticIn(item))] },
};
export const CLASS_NAMES = Object.keys(CLASSES);

export function classNameOf({ text }: Item): string {
  const names = completions(text, [...CLASS_NAMES, 'ALL_CLASSES']);
  if (names.length !== 1)
    throw refusal(`INVCLSNM, class-name "${text}" is invalid or not uniquely identified`);
  return names[0];
}

function checkQualifiers(item: Item): void {
  const name = classNameOf(item);
  const allowed = [
    ...(name === 'PROCESSES' ? [] : STATISTIC_QUALIFIERS),
    ...(name === 'ALL_CLASSES' ? [] : (CLASSES[name].qualifiers ?? [])),
  ];
  const wrong = [...item.uses.keys()].find((qualifier) => !allowed.includes(qualifier));
  if (wrong) throw refusal(`QUALINV, /${wrong} qualifier not valid for ${name} class`);
  if (STATISTIC_QUALIFIERS.filter((qualifier) => item.has(qualifier)).length > 1)
    throw refusal(`SQUALERR, more than one statistic qualifier specified for ${name} class`);
  if (TOP_QUALIFIERS.filter((qualifier) => item.has(qualifier)).length > 1)
    throw refusal(`PDQUALERR, more than one display type qualifier specified for ${name} class`);
}

/** Their first interval starts now. */
export function screensFor(exec: Executive, items: readonly Item[]): Screen[] {
  items.forEach(checkQualifiers);
  const named = (name: string): Item | undefined =>
    items.findLast((item) => classNameOf(item) === name);
  return CLASS_NAMES.flatMap((name) => {
    const item = named(name) ?? named('ALL_CLASSES');
    return item ? CLASSES[name].screens(exec, item) : [];
  });
}
