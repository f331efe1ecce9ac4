// SDA's symbol table: SYS.STB to begin with, and then whatever READ and DEFINE add.
import { hex } from '../../defs';
import { P1_BASE } from '../../exec';

/** An address further than this beyond a symbol is not named after it. */
const MAX_OFFSET = 0xfff;
const FIRST_PROGRAM_ADDRESS = 0x200;
const CONSTANT = /\$([CKMSV])?_/;
/** These mark a place within some routine, whose own name says more. */
const MARKER = /^(MMG\$A_SYS_(CODE|DATA)|EXE\$HANDLER_RETURN)$/;

/** Offsets, codes and masks would name every small number. Only a user's own symbols name P0 space. */
function isAddress(name: string, value: number): boolean {
  if (CONSTANT.test(name) || MARKER.test(name)) return false;
  return value >= (name.includes('$') ? P1_BASE : FIRST_PROGRAM_ADDRESS);
}

export class SymbolTable {
  private readonly values: Map<string, number>;
  private byAddress: [name: string, value: number][] | undefined;

  constructor(initial: ReadonlyMap<string, number>) {
    this.values = new Map([...initial].map(([name, value]) => [name, value >>> 0]));
  }

  get(name: string): number | undefined {
    return this.values.get(name);
  }

  define(name: string, value: number): void {
    this.values.set(name, value >>> 0);
    this.byAddress = undefined;
  }

  /** In alphabetical order. */
  startingWith(prefix: string): [name: string, value: number][] {
    return [...this.values]
      .filter(([name]) => name.startsWith(prefix))
      .sort(([one], [other]) => (one < other ? -1 : 1));
  }

  /** Such as `SCH$GL_NULLPCB+118`. Of symbols with one value, the last defined is taken. */
  nameOf(address: number): string | undefined {
    const sorted = (this.byAddress ??= [...this.values]
      .filter(([name, value]) => isAddress(name, value))
      .sort(([, one], [, other]) => one - other));
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sorted[middle][1] <= address) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return undefined;
    const [name, value] = sorted[low - 1];
    if (address - value > MAX_OFFSET) return undefined;
    return address === value ? name : `${name}+${hex(address - value, 3)}`;
  }
}
