// The shapes of MONITOR's screens: a heading, and beneath it a table or a bar graph. All fit 80 columns.
import { separated } from '../../defs';
import { type Executive, formatTime } from '../../exec';
import { type Row, type Statistic, STATISTICS } from './statistics';

type RowGroups = readonly (readonly Row[])[];

const WIDTH = 80;
const BAR_COLUMN = 37;
const BAR_LENGTH = 40;
const SHORT_NAMES = { CURRENT: 'CUR', AVERAGE: 'AVE', MINIMUM: 'MIN', MAXIMUM: 'MAX' } as const;
export const BANNER = 'VAX/VMS Monitor Utility';

/** When a screen was made and, for a summary, when its period began. */
export interface Occasion {
  readonly exec: Executive;
  readonly time: bigint;
  readonly summaryFrom?: bigint;
}

export const toTheSecond = (time: bigint): string => formatTime(time)?.slice(0, -3) ?? '';
export const centred = (text: string): string => ' '.repeat((WIDTH - text.length) >> 1) + text;

/** Writes over part of a line. */
export const overlay = (line: string, column: number, text: string): string =>
  line.padEnd(column).slice(0, column) + text + line.slice(column + text.length);

export function stars(value: number, fullScale: number, length: number): string {
  return '*'
    .repeat(Math.min(Math.floor((value * length) / fullScale + 1e-9), length))
    .padEnd(length);
}

export function heading(
  { exec, time, summaryFrom }: Occasion,
  title: string,
  statistic?: Statistic,
): string[] {
  const last = summaryFrom === undefined ? toTheSecond(time) : 'SUMMARY';
  const lines = [BANNER, title, `on node ${exec.parameters.SCSNODE}`, last].map(centred);
  if (summaryFrom !== undefined) {
    lines[2] = overlay(lines[2], 53, `From: ${toTheSecond(summaryFrom)}`);
    lines[3] = overlay(lines[3], 53, `To:   ${toTheSecond(time)}`);
  }
  const box = statistic ? ['', '+-----+', `| ${SHORT_NAMES[statistic]} |`, '+-----+'] : [];
  return [...lines.map((line, index) => overlay(line, 12, box[index] ?? '')), ''];
}

/** `caption` names the one item of a class whose rows are nodes or disks. */
export function table(groups: RowGroups, caption = ''): string[] {
  const line = (label: string, cells: readonly string[]): string =>
    label.padEnd(31) + cells.map((cell) => ` ${cell.padStart(10)}`).join('');
  const rowLine = (row: Row): string =>
    line(
      `    ${row.label}`,
      STATISTICS.map((statistic) => row[statistic].toFixed(2)),
    );
  return [
    line(caption, Object.values(SHORT_NAMES)),
    '',
    ...separated(
      groups.map((rows) => rows.map(rowLine)),
      '',
    ),
  ];
}

export function bars(
  groups: RowGroups,
  statistic: Statistic,
  fullScale: number,
  caption = '',
): string[] {
  const margin = ' '.repeat(BAR_COLUMN);
  const mark = (quarter: number): string => {
    const value = (fullScale * quarter) / 4;
    return value >= 10_000 ? `${Math.round(value / 1000)}K` : `${value}`;
  };
  const marks = [0, 1, 2, 3].map((quarter) => mark(quarter).padEnd(10)).join('');
  const axis = `${margin}+ - - - - + - - - - + - - - - + - - - - -+`;
  const rowLine = (row: Row): string =>
    ` ${row.label.padEnd(26)}${`${Math.round(row[statistic])}`.padStart(9)} |${stars(row[statistic], fullScale, BAR_LENGTH)}|`;
  const grid = `${margin}|         |         |         |          |`;
  return [
    caption.padEnd(BAR_COLUMN) + overlay(marks, BAR_LENGTH + 2 - mark(4).length, mark(4)),
    axis,
    ...separated(
      groups.map((rows) => rows.map(rowLine)),
      grid,
    ),
    axis,
  ];
}

/** `least` if that will do, or else the first of 100, 200, 400, 1000 and so on that holds every value. */
export function fullScaleFor(values: readonly number[], least: number): number {
  const most = Math.max(0, ...values.map(Math.round));
  if (most <= least) return least;
  const power = 10 ** Math.floor(Math.log10(Math.max(most, 100)));
  return ([1, 2, 4].find((factor) => factor * power >= most) ?? 10) * power;
}
