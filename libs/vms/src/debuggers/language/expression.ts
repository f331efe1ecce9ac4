// Expressions. In an address expression a label stands for its address; in a value expression, a label
// of data stands for what is stored there. A register in arithmetic is always its contents.
import { REGISTER_NAMES } from '@vaxcluster/vax';
import { Scanner, trimBlanks } from '../../cli';
import { upcase } from '../../defs';
import { type DebugSymbol, OPERATORS } from '../../toolchain';
import { badSyntax, complain } from './commands';
import { integerIn } from './formats';
import type { Symbols } from './symbols';

/** Somewhere that holds a value. */
export interface Place {
  /** For a register, its number, with the PSL as 16. */
  readonly address: number;
  readonly isRegister?: boolean;
  readonly symbol?: DebugSymbol;
}

export interface Surroundings {
  readonly symbols: Symbols;
  readonly hasRegisters: boolean;
  /** `.`, `^` and `\` */
  readonly current: Place;
  readonly previous: Place;
  readonly lastValue: number;
  contentsOf(place: Place): number;
}

type Apply = (left: number, right: number) => number;
const nonzero = (divisor: number): number =>
  divisor || complain('DIVBYZERO', 'attempted to divide by zero');

/** From the loosest binding to the tightest. */
const LEVELS: readonly (readonly (readonly [RegExp, Apply])[])[] = [
  [
    [/OR\b/y, OPERATORS['!'].apply],
    [/XOR\b/y, OPERATORS['\\'].apply],
  ],
  [[/AND\b|&/y, OPERATORS['&'].apply]],
  [
    [/\.?EQL?\b\.?/y, (a, b) => Number(a === b)],
    [/\.?NEQ?\b\.?/y, (a, b) => Number(a !== b)],
    [/\.?GTR?\b\.?/y, (a, b) => Number(a > b)],
    [/\.?GEQ?\b\.?/y, (a, b) => Number(a >= b)],
    [/LSS\b|\.LT\./y, (a, b) => Number(a < b)],
    [/\.?LEQ?\b\.?/y, (a, b) => Number(a <= b)],
  ],
  [
    [/\+/y, OPERATORS['+'].apply],
    [/-/y, OPERATORS['-'].apply],
  ],
  [
    [/\*/y, OPERATORS['*'].apply],
    [/\//y, (a, b) => OPERATORS['/'].apply(a, nonzero(b))],
    [/MOD\b/y, (a, b) => a % nonzero(b)],
    [/@/y, OPERATORS['@'].apply],
  ],
];

export const REGISTERS: readonly string[] = [...REGISTER_NAMES, 'PSL'];
const RADIX_LETTERS: Readonly<Record<string, number>> = { X: 16, H: 16, D: 10, O: 8, B: 2 };

export function registerNamed(name: string): number | undefined {
  const number = /^R1[2-5]$/.test(name) ? Number(name.slice(1)) : REGISTERS.indexOf(name);
  return number < 0 ? undefined : number;
}

const at = (value: number): Place => ({ address: value >>> 0 });

class Parser {
  private readonly scanner: Scanner;

  constructor(
    text: string,
    private readonly surroundings: Surroundings,
    private radix: number,
    private wantsValues: boolean,
  ) {
    this.scanner = new Scanner(upcase(text));
  }

  whole(): Place {
    const place = this.binary(0);
    return this.scanner.peek() === '' ? place : this.fail();
  }

  /** Signed. */
  numberOf(place: Place): number {
    const type = place.symbol?.type;
    const isData = type === 'BYTE' || type === 'WORD' || type === 'LONGWORD';
    const isFetched = place.isRegister || (this.wantsValues && isData);
    return (isFetched ? this.surroundings.contentsOf(place) : place.address) | 0;
  }

  private fail(): never {
    return badSyntax(trimBlanks(this.scanner.remainder));
  }

  private binary(level: number): Place {
    if (level === LEVELS.length) return this.unary();
    for (let left = this.binary(level + 1); ;) {
      const apply = LEVELS[level].find(([sign]) => this.scanner.take(sign))?.[1];
      if (!apply) return left;
      left = at(apply(this.numberOf(left), this.numberOf(this.binary(level + 1))));
    }
  }

  private unary(): Place {
    const { scanner, radix, wantsValues } = this;
    if (scanner.accept('-')) return at(-this.numberOf(this.unary()));
    if (scanner.accept('+')) return at(this.numberOf(this.unary()));
    if (scanner.take(/NOT\b/y)) return at(~this.numberOf(this.unary()));
    const prefix = scanner.take(/\^[XDOB]|%(?:HEX|DEC|OCT|BIN)\b|%[XDO]/y);
    if (!prefix && !scanner.take(/@|\.(?=[\w$%(.@])(?![\w$.]*\\)/y)) return this.indexed();
    if (prefix) this.radix = RADIX_LETTERS[prefix[1]];
    else this.wantsValues = false;
    const digits = prefix && scanner.take(/[\dA-F]+\b/y);
    const operand = digits ? at(this.number(digits)) : this.unary();
    Object.assign(this, { radix, wantsValues });
    return prefix ? operand : at(this.surroundings.contentsOf(operand));
  }

  /** 4(AP), as in an instruction. */
  private indexed(): Place {
    const place = this.primary();
    return this.scanner.peek() === '(' ? at(place.address + this.numberOf(this.primary())) : place;
  }

  private primary(): Place {
    const { scanner, surroundings } = this;
    const bracket = scanner.take(/[(<]/y);
    if (bracket) {
      const value = this.numberOf(this.binary(0));
      return scanner.accept(bracket === '(' ? ')' : '>') ? at(value) : this.fail();
    }
    const line = scanner.take(/(?:[\w$.]+\\)?%LINE *\d+/y);
    if (line) {
      const [module, number] = line.split(/\\?%LINE/);
      return at(surroundings.symbols.lineAddress(Number(number), module));
    }
    const word = scanner.take(/[\w$.]+(?:\\[\w$.]+)+|%?[\w$][\w$.]*/y);
    if (word) return this.named(word);
    if (scanner.accept('.')) return surroundings.current;
    if (scanner.accept('^')) return surroundings.previous;
    return scanner.accept('\\') ? at(surroundings.lastValue) : this.fail();
  }

  /** A word such as ABC is a number only if it is no symbol. */
  private named(word: string): Place {
    const { symbols, hasRegisters } = this.surroundings;
    const register = hasRegisters ? registerNamed(word.replace('%', '')) : undefined;
    if (register !== undefined) return { address: register, isRegister: true };
    const symbol = /^\d[^\\]*$/.test(word) ? undefined : symbols.find(word);
    if (symbol) return { address: symbol.value, symbol };
    if (/^\d/.test(word) || integerIn(word, this.radix) !== undefined) return at(this.number(word));
    return complain('NOSYMBOL', `symbol '${word}' is not in the symbol table`);
  }

  private number(word: string): number {
    const value = integerIn(word, this.radix);
    if (value === undefined) complain('INVNUMBER', `invalid numeric string '${word}'`);
    return value >> 32n ? complain('NUMTRUNC', `${word} does not fit a longword`) : Number(value);
  }
}

export function parsePlace(text: string, surroundings: Surroundings, radix: number): Place {
  return new Parser(text, surroundings, radix, false).whole();
}

/** Signed. */
export function parseValue(
  text: string,
  surroundings: Surroundings,
  radix: number,
  wantsValues: boolean,
): number {
  const parser = new Parser(text, surroundings, radix, wantsValues);
  return parser.numberOf(parser.whole());
}
