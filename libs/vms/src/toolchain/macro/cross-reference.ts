// For MACRO/CROSS_REFERENCE: the source lines that define and use each symbol.
// What a macro does counts for the line that called it.
import type { UserSymbol } from './expression';

const NAME_WIDTH = 32;
const MENTION_WIDTH = 9;
const MENTIONS_PER_ROW = 11;

export class CrossReference {
  /** .NOCROSS and .CROSS turn this off and on, or with names, change `omitted`. */
  isRecording = true;
  readonly omitted = new Set<string>();
  /** For each line that mentions a symbol, whether it defines it. */
  private readonly mentions = new Map<UserSymbol, Map<number, boolean>>();

  note(symbol: UserSymbol, line: number, isDefinition: boolean): void {
    if (!this.isRecording || symbol.isLocal || this.omitted.has(symbol.name)) return;
    const lines = this.mentions.get(symbol) ?? new Map<number, boolean>();
    this.mentions.set(symbol, lines.set(line, isDefinition || lines.get(line) === true));
  }

  /** A number sign marks a definition. */
  *rowsOf(symbol: UserSymbol): Generator<string, void> {
    const cells = [...(this.mentions.get(symbol) ?? [])].map(([line, isDefinition]) =>
      `${isDefinition ? '#' : ''}${line}`.padStart(MENTION_WIDTH),
    );
    for (let first = 0; first < cells.length; first += MENTIONS_PER_ROW) {
      const name = first === 0 ? symbol.name : '';
      yield name.padEnd(NAME_WIDTH) + cells.slice(first, first + MENTIONS_PER_ROW).join('');
    }
  }
}
