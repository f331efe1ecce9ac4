// SDA's expressions. Numbers are hexadecimal, and arithmetic is on longwords.
//
//   + -                  add, subtract
//   * / & | \ @          multiply, divide, and, or, exclusive or, shift; these bind tighter
//   - # @ G H            in front: negate, complement, contents of, + 80000000, + 7FFE0000
//   ^X ^H ^D ^O  .       radix; the current location
import { Scanner } from '../../cli';
import { type RegisterName, SAVED_REGISTERS, upcase } from '../../defs';
import { S0_BASE } from '../../exec';
import { sdaError } from './command';
import type { Session } from './session';

const MAX_DEPTH = 32;
const BASES: Readonly<Record<string, number>> = { G: S0_BASE, H: 0x7ffe0000 };
const RADIXES: Readonly<Record<string, number>> = { X: 16, H: 16, D: 10, O: 8 };

type Operators = Readonly<Record<string, (left: number, right: number) => number>>;

const ADDING: Operators = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
};
const MULTIPLYING: Operators = {
  '*': Math.imul,
  '/'(left, right) {
    if (right === 0) throw sdaError('DIVZERO, division by zero');
    return Math.trunc((left | 0) / (right | 0));
  },
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '\\': (left, right) => left ^ right,
  '@'(left, right) {
    const count = right | 0;
    if (count < 0) return left >> Math.min(-count, 31);
    return count > 31 ? 0 : left << count;
  },
};

export interface Range {
  readonly first: number;
  /** Undefined if a single location was given. */
  readonly last?: number;
}

export function registerNamed(text: string): RegisterName | undefined {
  return SAVED_REGISTERS.find((name) => name === upcase(text));
}

function numberIn(digits: string, radix: number): number | undefined {
  if (digits === '' || [...digits].some((digit) => !(parseInt(digit, 36) < radix)))
    return undefined;
  const value = parseInt(digits, radix);
  if (value > 0xffffffff) throw sdaError(`TOOBIG, ${digits} does not fit in a longword`);
  return value;
}

export class ExpressionParser {
  private readonly scanner: Scanner;
  private depth = 0;

  constructor(
    private readonly session: Session,
    text: string,
  ) {
    this.scanner = new Scanner(text);
  }

  expression(): number {
    return this.chain(ADDING, () => this.chain(MULTIPLYING, () => this.operand()));
  }

  /** One location, `first:last`, or `first;bytes`. */
  range(): Range {
    const first = this.expression();
    const separator = this.scanner.take(/[:;]/y);
    if (!separator) return { first };
    const second = this.expression();
    const last = separator === ':' ? second : first + second - 1;
    if (last < first || last > 0xffffffff)
      throw sdaError('BADRANGE, the range is empty, or goes past the end of memory');
    return { first, last };
  }

  accept(character: string): boolean {
    return this.scanner.accept(character);
  }

  /** Gives back the value, once it is sure that nothing is left over. */
  end<Value>(value: Value): Value {
    if (this.scanner.peek() !== '') throw this.syntaxError();
    return value;
  }

  private chain(operators: Operators, next: () => number): number {
    let value = next();
    while (Object.hasOwn(operators, this.scanner.peek()))
      value = operators[this.scanner.take(/./y) ?? ''](value, next()) >>> 0;
    return value;
  }

  private operand(): number {
    if (++this.depth > MAX_DEPTH) throw sdaError('TOODEEP, the expression is too deeply nested');
    const value = this.unary() >>> 0;
    this.depth--;
    return value;
  }

  private unary(): number {
    const { scanner, session } = this;
    if (scanner.accept('+')) return this.operand();
    if (scanner.accept('-')) return -this.operand();
    if (scanner.accept('#')) return ~this.operand();
    if (scanner.accept('@')) {
      // A register is a location, and what it contains is its value.
      const isRegister = registerNamed(scanner.look(/[\w$]+/y) ?? '') !== undefined;
      return isRegister ? this.operand() : session.memory.readLong(this.operand());
    }
    if (scanner.accept('.')) return session.location;
    if (!scanner.accept('(')) return this.literal() ?? this.word();
    const value = this.expression();
    if (!scanner.accept(')')) throw this.syntaxError();
    return value;
  }

  /** A number with a radix, or up to four characters in quotation marks. */
  private literal(): number | undefined {
    const { scanner } = this;
    const text = scanner.take(/"[^"]{1,4}"/y)?.slice(1, -1);
    if (text) return [...text].reduce((sum, one, at) => sum | (one.charCodeAt(0) << (8 * at)), 0);
    const radix = scanner.take(/\^[XHDO]/iy);
    if (!radix) return undefined;
    const digits = scanner.word();
    const value = numberIn(digits, RADIXES[upcase(radix[1])]);
    if (value === undefined) throw sdaError(`BADNUM, invalid number "${radix}${digits}"`);
    return value;
  }

  /** A symbol hides the number that is spelt the same. */
  private word(): number {
    const { scanner, session } = this;
    const word = scanner.word();
    if (word === '') throw this.syntaxError();
    const register = registerNamed(word);
    if (register) return session.registers[register];
    const value = session.symbols.get(word) ?? numberIn(word, 16);
    if (value !== undefined) return value;
    const alone = (): number => (scanner.peek() === '(' ? this.operand() : 0);
    const offset = word.length === 1 ? alone() : numberIn(word.slice(1), 16);
    if (!Object.hasOwn(BASES, word[0]) || offset === undefined)
      throw sdaError(`BADSYM, unknown symbol "${word}"`);
    return BASES[word[0]] + offset;
  }

  private syntaxError(): Error {
    const rest = this.scanner.rest();
    return sdaError(
      rest ? `SYNTAX, syntax error at "${rest}"` : 'SYNTAX, the expression is incomplete',
    );
  }
}

export function evaluate(session: Session, text: string): number {
  const parser = new ExpressionParser(session, text);
  return parser.end(parser.expression());
}

export function evaluateRange(session: Session, text: string): Range {
  const parser = new ExpressionParser(session, text);
  return parser.end(parser.range());
}
