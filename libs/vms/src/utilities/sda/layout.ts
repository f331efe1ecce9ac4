// The shapes that SDA's displays have in common.
import { longIn } from '../../crash';
import { hex, nameOf, printable, type Symbols } from '../../defs';

export const MODE_NAMES = ['KERNEL', 'EXECUTIVE', 'SUPERVISOR', 'USER'] as const;
export const LINE_BYTES = 16;
const COLUMN_WIDTH = 33;

export const title = (text: string): string[] => ['', text, '-'.repeat(text.length)];

/** As SDA has it, without the eighth bit. */
export const asciiOf = (bytes: Uint8Array): string =>
  printable(String.fromCharCode(...bytes.map((byte) => byte & 0x7f)));

export const bitNames = (bits: Symbols, value: number): string[] =>
  Object.keys(bits).filter((name) => ((value >>> bits[name]) & 1) === 1);

/** The name of a code, or the code if it has none. */
export const codeName = (table: Symbols, value: number): string =>
  nameOf(table, value) ?? hex(value & 0xff, 2);

/** Longwords from right to left, as a VAX programmer reads them. */
export function longwordsOf(bytes: Uint8Array): string {
  return Array.from({ length: bytes.length / 4 }, (_, index) => hex(longIn(bytes, 4 * index)))
    .reverse()
    .join(' ');
}

export const dumpLine = (bytes: Uint8Array): string => `${longwordsOf(bytes)}  ${asciiOf(bytes)}`;

/** A label and its value. `tail` sticks out to the right of the column, as a limit does. */
export type Fact = readonly [label: string, value: string | number, tail?: string];

function cell([label, value, tail = '']: Fact): string {
  return label + ` ${value}`.padStart(COLUMN_WIDTH - label.length) + tail;
}

export function sideBySide(left: readonly Fact[], right: readonly Fact[] = []): string[] {
  return Array.from({ length: Math.max(left.length, right.length) }, (_, row) =>
    [left, right]
      .map((facts) => (row < facts.length ? cell(facts[row]) : '').padEnd(COLUMN_WIDTH + 4))
      .join(''),
  );
}

export function twoColumns(facts: readonly Fact[]): string[] {
  const half = Math.ceil(facts.length / 2);
  return sideBySide(facts.slice(0, half), facts.slice(half));
}

/** Columns under ruled headings, each as wide as it has to be. */
export function table(
  headings: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): string[] {
  const widths = headings.map((heading, at) =>
    rows.reduce((width, row) => Math.max(width, `${row[at] ?? ''}`.length), heading.length),
  );
  const line = (row: readonly (string | number)[]): string =>
    row
      .map((value, at) =>
        typeof value === 'number' ? `${value}`.padStart(widths[at]) : value.padEnd(widths[at]),
      )
      .join('  ');
  return [headings, widths.map((width) => '-'.repeat(width)), ...rows].map(line);
}
