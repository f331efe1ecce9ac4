// A table of symbols. `DIR*ECTORY` defines one that any abbreviation from DIR on will find.
import { syntaxError } from '../cli';
import { CLI } from '../defs';
import { MAX_SYMBOL_NAME_LENGTH } from './limits';
import { checkedValue, type Value } from './values';

const OVERHEAD_BYTES = 16;

export interface DclSymbol {
  readonly name: string;
  /** The length of its shortest abbreviation. */
  readonly shortest: number;
  readonly value: Value;
}

const sizeOf = (symbol: DclSymbol | undefined): number =>
  symbol ? OVERHEAD_BYTES + symbol.name.length + String(symbol.value).length : 0;

export class SymbolTable {
  private readonly symbols = new Map<string, DclSymbol>();
  private readonly abbreviable = new Map<string, DclSymbol>();
  usedBytes = 0;

  find(word: string): DclSymbol | undefined {
    const exact = this.symbols.get(word);
    if (exact) return exact;
    for (const symbol of this.abbreviable.values()) {
      if (word.length >= symbol.shortest && symbol.name.startsWith(word)) return symbol;
    }
    return undefined;
  }

  all(): DclSymbol[] {
    return [...this.symbols.values()].sort((one, other) => (one.name < other.name ? -1 : 1));
  }

  /** `roomBytes` is how much the table may grow. What DCL defines for itself is never refused. */
  set(spelling: string, value: Value, roomBytes = Infinity): void {
    if (!/^[A-Z$_][\w$]*(\*[\w$]*)?$/.test(spelling)) throw syntaxError(CLI.IVSYMB, spelling);
    if (spelling.length > MAX_SYMBOL_NAME_LENGTH) throw syntaxError(CLI.SYMLNG);
    const name = spelling.replace('*', '');
    const symbol = { name, shortest: spelling.split('*')[0].length, value: checkedValue(value) };
    if (sizeOf(symbol) - sizeOf(this.symbols.get(name)) > roomBytes) throw syntaxError(CLI.SYMOVF);
    this.delete(name);
    this.usedBytes += sizeOf(symbol);
    this.symbols.set(name, symbol);
    if (symbol.shortest < name.length) this.abbreviable.set(name, symbol);
  }

  delete(name: string): void {
    this.usedBytes -= sizeOf(this.symbols.get(name));
    this.symbols.delete(name);
    this.abbreviable.delete(name);
  }
}
