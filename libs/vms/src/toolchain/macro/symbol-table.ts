// The module's symbols. Local labels (10$) live in a block, which an ordinary label or a change of
// psect ends, unless .ENABLE LOCAL_BLOCK holds it open.
import type { UserSymbol, Value } from './expression';
import { fail } from './messages';

export type LocalBlock = Map<string, UserSymbol>;

export function isLocalLabel(word: string): boolean {
  return /^\d+\$$/.test(word);
}

export class SymbolTable {
  readonly ordinary = new Map<string, UserSymbol>();
  localBlock: LocalBlock = new Map();
  private isBlockHeldOpen = false;

  /** Finds a symbol, or makes it, still undefined. */
  get(word: string): UserSymbol {
    const isLocal = isLocalLabel(word);
    const name = isLocal ? word.replace(/^0+(?=\d)/, '') : word;
    const table = isLocal ? this.localBlock : this.ordinary;
    let symbol = table.get(name);
    if (!symbol) table.set(name, (symbol = { name, isLocal }));
    return symbol;
  }

  definedValue(name: string): Value | undefined {
    return (this.ordinary.get(name) ?? this.localBlock.get(name))?.value;
  }

  defineLabel(symbol: UserSymbol, value: Value): void {
    if (!symbol.isLocal) this.endLocalBlock();
    if (symbol.value) fail('MULDEFLBL', symbol.name);
    symbol.value = value;
    symbol.isLabel = true;
  }

  assign(symbol: UserSymbol, value: Value): void {
    if (symbol.isLabel) fail('MULDEFLBL', symbol.name);
    symbol.value = value;
  }

  /** Holding starts a new block. Letting go leaves it to be ended in the usual way. */
  holdBlockOpen(isHeld: boolean): void {
    if (isHeld) this.localBlock = new Map();
    this.isBlockHeldOpen = isHeld;
  }

  endLocalBlock(): void {
    if (!this.isBlockHeldOpen) this.localBlock = new Map();
  }
}
