// SHOW CLUSTER's kind of table: fields in columns, under the names of the classes that they belong to.

export interface Column<Row> {
  readonly heading: string;
  /** The least width. A column grows to fit what is in it. */
  readonly width?: number;
  /** Numbers are set to the right. */
  readonly valueOf: (row: Row) => string | number;
}

export type Classes<Row> = Readonly<Record<string, readonly Column<Row>[]>>;

const SEPARATOR = ' | ';

const line = (cells: readonly string[]): string => `| ${cells.join(SEPARATOR)} |`;
const dashes = (widths: readonly number[]): string =>
  widths.map((width) => '-'.repeat(width + 2)).join('+');

function centred(text: string, width: number): string {
  return text.padStart(Math.ceil((width + text.length) / 2)).padEnd(width);
}

/** The columns of a class must together be as wide as its name. */
export function classTable<Row>(classes: Classes<Row>, rows: readonly Row[]): string[] {
  const widthOf = ({ heading, width = 0, valueOf }: Column<Row>): number =>
    Math.max(width, heading.length, ...rows.map((row) => String(valueOf(row)).length));
  const columns = Object.values(classes).flat();
  const widths = columns.map(widthOf);
  const spans = Object.values(classes).map(
    (group) => group.map((column) => ' '.repeat(widthOf(column))).join(SEPARATOR).length,
  );
  const cellsOf = (row: Row): string[] =>
    columns.map(({ valueOf }, index) => {
      const value = valueOf(row);
      return typeof value === 'number'
        ? String(value).padStart(widths[index])
        : value.padEnd(widths[index]);
    });
  return [
    `+${'-'.repeat(dashes(spans).length)}+`,
    line(Object.keys(classes).map((name, index) => centred(name, spans[index]))),
    `|${dashes(spans)}|`,
    line(columns.map(({ heading }, index) => centred(heading, widths[index]))),
    `|${dashes(widths)}|`,
    ...rows.map((row) => line(cellsOf(row))),
    `+${dashes(widths)}+`,
  ];
}
