// The listing file. As on VMS, a line's code stands left of its location and reads from right to
// left, so that longwords look like numbers. An apostrophe follows what the linker must finish.
import { hex, quantity } from '../../defs';
import { formatDiagnostic } from '../diagnostic';
import { alignmentName, attributeNames } from '../object/psect-attributes';
import { STORE } from '../object/stores';
import { boxed, byName, hexAndDecimal, joinLines } from '../report-text';
import { Pace, type Work } from '../work';
import { ASSEMBLER_NAME, type Assembly } from './assembly';
import { resolve, type Expression, type UserSymbol } from './expression';
import { finalValue } from './generate';
import type { ListedLine } from './listing-recorder';
import { AssemblyError } from './messages';
import { sizeOf, type Field } from './output';

const CODE_WIDTH = 36;
const LINES_PER_PAGE = 57;
const LINES_PER_STEP = 200;
/** A value with a repeat count is shown no more often than this. */
const COPIES_SHOWN = 8;

export function* listingOf(assembly: Assembly): Work<string> {
  const pages = new Pages(assembly);
  yield* listSource(assembly, pages);
  const symbols = [...assembly.symbols.ordinary.values()].filter(isListed).sort(byName);
  pages.startSection('Symbol table');
  yield* listSymbols(symbols, pages, (symbol) => [symbolLine(symbol)]);
  for (const line of psectSynopsis(assembly)) pages.add(line);
  const { crossReference } = assembly;
  if (crossReference) {
    pages.startSection('Symbol cross reference');
    yield* listSymbols(symbols, pages, (symbol) => crossReference.rowsOf(symbol));
  }
  for (const line of ['', ...summary(assembly)]) pages.add(line);
  return pages.text;
}

function* listSymbols(
  symbols: readonly UserSymbol[],
  pages: Pages,
  rowsFor: (symbol: UserSymbol) => Iterable<string>,
): Work<void> {
  const pace = new Pace(LINES_PER_STEP);
  for (const symbol of symbols) {
    for (const row of rowsFor(symbol)) {
      pages.add(row);
      if (pace.isDue()) yield;
    }
  }
}

class Pages {
  text = '';
  subtitle = '';
  file = '';
  private number = 0;
  private linesLeft = 0;

  constructor(private readonly assembly: Assembly) {}

  endPage(): void {
    this.linesLeft = 0;
  }

  startSection(subtitle: string): void {
    this.subtitle = subtitle;
    this.endPage();
  }

  add(line: string): void {
    if (this.linesLeft === 0) this.startPage();
    this.text += joinLines([line]);
    this.linesLeft--;
  }

  private startPage(): void {
    const { name, title, identification } = this.assembly.header;
    const column = (text: string, width: number): string => text.slice(0, width - 1).padEnd(width);
    const date = column(this.assembly.request.date.replace(/\.\d+$/, ''), 22);
    if (this.number++ > 0) this.text += '\f';
    this.text += joinLines([
      `${column(name, 32)}${column(title, 41)}${date}${ASSEMBLER_NAME}    Page ${this.number}`,
      `${column(identification, 32)}${column(this.subtitle, 41)}${this.file}`,
      '',
    ]);
    this.linesLeft = LINES_PER_PAGE;
  }
}

/** A message goes under its line, or if that is not shown, quotes it. */
function* listSource({ listing, output, problems }: Assembly, pages: Pages): Work<void> {
  const pace = new Pace(LINES_PER_STEP);
  let problemsListed = 0;
  for (const [index, line] of listing.lines.entries()) {
    const next = listing.lines.at(index + 1);
    const fields = output.fields.slice(line.firstField, next?.firstField);
    pages.file = line.file;
    pages.subtitle = line.subtitle ?? pages.subtitle;
    if (line.startsPage) pages.endPage();
    const isShown =
      line.visibility === 'shown' || (line.visibility === 'ifItStores' && fields.length > 0);
    for (const row of isShown ? rowsOf(line, fields) : []) pages.add(row);
    while (problemsListed < problems.length && problems[problemsListed].sequence <= line.sequence) {
      const [message, ...where] = formatDiagnostic(problems[problemsListed++].diagnostic);
      for (const row of isShown ? [message] : [message, ...where]) pages.add(row);
    }
    if (pace.isDue()) yield;
  }
}

interface Cell {
  /** With the blank or apostrophe that follows it. */
  text: string;
  offset: number;
}

/** Code that does not fit beside its statement goes on further rows, each with its location. */
function rowsOf(line: ListedLine, fields: readonly Field[]): string[] {
  const rows: Cell[] = [{ text: '', offset: line.offset }];
  if (line.value !== undefined && fields.length === 0) rows[0].text = `${hex(line.value)} `;
  for (const cell of fields.flatMap(cellsOf)) {
    const row = rows[rows.length - 1];
    if (row.text.length + cell.text.length > CODE_WIDTH) rows.push({ ...cell });
    else row.text = cell.text + row.text;
  }
  const statement = `${String(line.lineNumber ?? '').padStart(6)} ${line.text}`;
  return rows.map(
    ({ text, offset }, index) =>
      `${text.padStart(CODE_WIDTH)}${hex(offset, 4).padStart(5)}${index === 0 ? statement : ''}`,
  );
}

function cellsOf(field: Field): Cell[] {
  const { contents, offset, count } = field;
  if (contents.kind === 'text') {
    return Array.from(contents.bytes, (byte, index) => ({
      text: `${hex(byte, 2)} `,
      offset: offset + index,
    }));
  }
  const text = numberText(field);
  return Array.from({ length: Math.min(count, COPIES_SHOWN) }, (_, copy) => ({
    text,
    offset: offset + copy * sizeOf(contents),
  }));
}

function numberText({ contents, psect, offset }: Field): string {
  if ('bytes' in contents) {
    return `${Array.from(contents.bytes, (byte) => hex(byte, 2))
      .reverse()
      .join('')} `;
  }
  const { store } = contents;
  const expression = resolvedIfSound(contents.expression);
  const value = finalValue(store, expression, psect, offset);
  const shown = hex(value ?? (expression.kind === 'value' ? expression.value : 0));
  if (store === STORE.general) return `${shown}'GF `;
  return shown.slice(-2 * store.size) + (value === undefined ? "'" : ' ');
}

function resolvedIfSound(expression: Expression): Expression {
  try {
    return resolve(expression);
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    return expression;
  }
}

function isListed({ isSuppressed, isReferenced }: UserSymbol): boolean {
  return !isSuppressed || isReferenced === true;
}

/** = assigned, W weak, R relocatable, G global, X external; then the number of the psect. */
function symbolLine({ name, value, isLabel, isGlobal, isWeak }: UserSymbol): string {
  const flags = [isWeak && 'W', value?.psect && 'R', isGlobal && (value ? 'G' : 'X')]
    .filter(Boolean)
    .join('');
  const number = value ? `${isLabel ? ' ' : '='} ${hex(value.value)}` : '  ********';
  return `${name.padEnd(32)}${number} ${flags.padEnd(5)}${value?.psect ? hex(value.psect.number, 2) : ''}`;
}

function psectSynopsis({ output }: Assembly): string[] {
  const rows = [...output.psects.values()].map(({ name, size, number, flags, alignment }) => {
    const attributes = [...attributeNames(flags), alignmentName(alignment)].join('  ');
    return `${name.padEnd(32)}${hexAndDecimal(size)}  ${hex(number, 2)} (${String(number).padStart(3)}.)  ${attributes}`;
  });
  return [
    ...boxed('Psect synopsis'),
    'PSECT name                      Allocation           PSECT No.  Attributes',
    '----------                      ----------           ---------  ----------',
    ...rows,
  ];
}

function summary({ problems, listing, macros }: Assembly): string[] {
  const sourceLines = listing.lines.filter(({ lineNumber }) => lineNumber !== undefined).length;
  const tally = (severities: string, noun: string): string =>
    quantity(
      problems.filter(({ diagnostic }) => severities.includes(diagnostic.severity)).length,
      noun,
    );
  return [
    `${quantity(sourceLines, 'source line')} read, ${quantity(macros.defined.size, 'macro')} defined.`,
    `${tally('EF', 'error')}, ${tally('W', 'warning')} and ${tally('I', 'information message')}.`,
  ];
}
