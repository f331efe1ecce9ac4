// MACRO-32's expressions have no precedence: they run from left to right, angle brackets group,
// and a unary operator takes the one term that follows it.
import { ByteReader } from '../binary';
import { isOperator } from '../object/operators';
import { STORE } from '../object/stores';
import type { Assembly } from './assembly';
import type { Cursor } from './cursor';
import { absoluteValue, combine, constant, settle, type Expression } from './expression';
import { LIMIT } from './limits';
import {
  expectFloat,
  integerOf,
  RADIXES,
  readAsciiValue,
  readWideInteger,
  type Radix,
} from './literals';
import { fail, type Ident } from './messages';
import { stored, type Contents } from './output';
import { readRegister, readRegisterMask } from './registers';
import { isLocalLabel } from './symbol-table';

export function parseExpression(assembly: Assembly, cursor: Cursor): Expression {
  return new ExpressionParser(assembly, cursor).expression(RADIXES.D);
}

/** An expression whose number is needed now. */
export function parseAbsolute(assembly: Assembly, cursor: Cursor, ident: Ident): number {
  const value = absoluteValue(settle(parseExpression(assembly, cursor), ident));
  return value ?? fail(ident, 'the value is an address');
}

/** Runs a reader of literals, whose result counts only if nothing else is in the operand. */
export function loneLiteral<T>(cursor: Cursor, read: () => T | undefined): T | undefined {
  return cursor.attempt(() => {
    const literal = read();
    return cursor.atEnd || cursor.peek() === ',' || cursor.peek() === '[' ? literal : undefined;
  });
}

/** A quadword or octaword: a lone number in full, or a 32-bit expression with its sign extended. */
export function parseWide(assembly: Assembly, cursor: Cursor, size: number): Contents[] {
  let value = loneLiteral(cursor, () => readWideInteger(cursor, size));
  if (value === undefined) {
    const expression = parseExpression(assembly, cursor);
    const known = absoluteValue(expression);
    if (known === undefined) {
      return extended(expression, combine('@', expression, constant(-31)), size);
    }
    value = BigInt(known);
  }
  const lostBits = value >> BigInt(8 * size);
  if (lostBits !== 0n && lostBits !== -1n) assembly.report('DATATRUNC');
  const bytes = Uint8Array.from({ length: size }, (_, index) =>
    Number((value >> BigInt(8 * index)) & 0xffn),
  );
  return [{ kind: 'number', bytes }];
}

/** One longword, then as many of another as fill the size. */
export function extended(low: Expression, high: Expression, size: number): Contents[] {
  return Array.from({ length: size / 4 }, (_, index) =>
    stored(STORE.long, index === 0 ? low : high),
  );
}

class ExpressionParser {
  private termCount = 0;

  constructor(
    private readonly assembly: Assembly,
    private readonly cursor: Cursor,
  ) {}

  expression(radix: Radix): Expression {
    let expression = this.term(radix);
    for (let sign = this.cursor.peek(); isOperator(sign); sign = this.cursor.peek()) {
      this.cursor.position++;
      expression = combine(sign, expression, this.term(radix));
    }
    return expression;
  }

  private term(radix: Radix): Expression {
    const { cursor } = this;
    if (++this.termCount > LIMIT.termsInExpression) fail('TOOMNYTRM');
    if (cursor.accept('+')) return this.term(radix);
    if (cursor.accept('-')) return combine('-', constant(0), this.term(radix));
    if (cursor.accept('^')) return this.afterCircumflex(radix);
    if (cursor.accept('<')) {
      const expression = this.expression(radix);
      cursor.expect('>', 'ILLEXPR');
      return expression;
    }
    if (readRegister(cursor) !== undefined) fail('ILLREGHERE', 'a register is not a value');
    return this.word(
      cursor.word() ?? fail('ILLEXPR', `expected a value ${cursor.whereabouts()}`),
      radix,
    );
  }

  private afterCircumflex(radix: Radix): Expression {
    const { cursor, assembly } = this;
    const letter = cursor.match(/[ABCDFMOX]/iy) ?? fail('ILLEXPR', `no operator ^${cursor.here}`);
    if (letter === 'C') return combine('\\', this.term(radix), constant(-1));
    if (letter === 'M') return constant(readRegisterMask(cursor));
    if (letter === 'A') return constant(Number(readAsciiValue(cursor, 4)));
    if (letter === 'F') {
      return constant(new ByteReader(expectFloat(assembly, cursor, 'f'), 'a float').long());
    }
    const number = cursor.attempt(() => integerOf(cursor.word() ?? '', RADIXES[letter]));
    return number === undefined ? this.term(RADIXES[letter]) : this.longword(number);
  }

  private word(word: string, radix: Radix): Expression {
    const { assembly } = this;
    if (word === '.') return assembly.output.location;
    // Inside ^X<...>, a word such as ADD is a number unless it is a symbol already.
    const number = integerOf(word, radix);
    if (number !== undefined && !assembly.symbols.definedValue(word)) return this.longword(number);
    if (/^\d/.test(word) && !isLocalLabel(word)) {
      fail('ILLEXPR', `${word} is not an integer in this radix`);
    }
    const symbol = assembly.symbol(word);
    symbol.isReferenced = true;
    return symbol.value ?? { kind: 'symbol', symbol };
  }

  private longword(number: bigint): Expression {
    if (number > 0xffffffffn) this.assembly.report('EXPOVR32');
    return constant(Number(BigInt.asIntN(32, number)));
  }
}
