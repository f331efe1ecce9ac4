// Expressions. They are evaluated as they are read, and both sides of an operator always are.
import { completions, parseInteger, Scanner, syntaxError } from '../cli';
import { CLI, upcase } from '../defs';
import { type Routine, waitForNames } from '../exec';
import { Arguments, LEXICAL_FUNCTIONS } from './lexicals';
import { MAX_EXPRESSION_DEPTH } from './limits';
import type { Context } from './session';
import { checkedValue, integerOf, type Value } from './values';

interface Operator {
  readonly precedence: number;
  apply(left: Value, right: Value): Value;
}

const PRECEDENCE = { or: 1, and: 2, not: 3, comparison: 4, sum: 5, product: 6, sign: 7 } as const;
/** A word operator's second dot may be left out. */
const OPERATOR = /[-+*/]|\.[ \t]*[A-Z]*(?:\.|[ \t]+\.(?![A-Z]))?/iy;
/** Its last quotation mark may be left out, and pieces outside the marks are raised to capitals. */
const STRING = /"[^"]*"?(?:[\w$]*"[^"]*"?)*/y;
const LARGEST_INTEGER = 0x7fffffff;

function arithmetic(precedence: number, apply: (left: number, right: number) => number): Operator {
  return { precedence, apply: (left, right) => apply(integerOf(left), integerOf(right)) | 0 };
}

/** Plus and minus work on strings only if both sides are strings. */
function sum(onStrings: (left: string, right: string) => string, sign: number): Operator {
  return {
    precedence: PRECEDENCE.sum,
    apply: (left, right) =>
      checkedValue(
        typeof left === 'string' && typeof right === 'string'
          ? onStrings(left, right)
          : integerOf(left) + sign * integerOf(right),
      ),
  };
}

const COMPARISONS: Readonly<Record<string, (left: Value, right: Value) => boolean>> = {
  EQ: (left, right) => left === right,
  NE: (left, right) => left !== right,
  LT: (left, right) => left < right,
  LE: (left, right) => left <= right,
  GT: (left, right) => left > right,
  GE: (left, right) => left >= right,
};

const OPERATORS = new Map<string, Operator>([
  ['OR', arithmetic(PRECEDENCE.or, (left, right) => left | right)],
  ['AND', arithmetic(PRECEDENCE.and, (left, right) => left & right)],
  ...Object.entries(COMPARISONS).flatMap(([name, holds]): [string, Operator][] => [
    [name, arithmetic(PRECEDENCE.comparison, (left, right) => Number(holds(left, right)))],
    [
      `${name}S`,
      {
        precedence: PRECEDENCE.comparison,
        apply: (left, right) => Number(holds(`${left}`, `${right}`)),
      },
    ],
  ]),
  ['+', sum((left, right) => left + right, 1)],
  ['-', sum((left, right) => left.replace(right, ''), -1)],
  ['*', arithmetic(PRECEDENCE.product, Math.imul)],
  [
    '/',
    arithmetic(PRECEDENCE.product, (left, right) => (right === 0 ? LARGEST_INTEGER : left / right)),
  ],
]);

class Evaluator {
  private depth = 0;

  constructor(
    private readonly context: Context,
    private readonly scanner: Scanner,
  ) {}

  /** Takes operators for as long as they bind more tightly than `floor`. */
  *expression(floor = 0): Routine<Value> {
    const { scanner } = this;
    if (++this.depth > MAX_EXPRESSION_DEPTH) throw syntaxError(CLI.COMPLX);
    let value = yield* this.operand();
    for (let token = scanner.look(OPERATOR); token !== undefined; token = scanner.look(OPERATOR)) {
      const operator = OPERATORS.get(upcase(token).replace(/[. \t]/g, ''));
      if (!operator) throw syntaxError(CLI.IVOPER, upcase(token));
      if (operator.precedence <= floor) break;
      scanner.take(OPERATOR);
      value = operator.apply(value, yield* this.expression(operator.precedence));
    }
    this.depth--;
    return value;
  }

  *operand(): Routine<Value> {
    const { scanner } = this;
    const string = scanner.value(STRING);
    if (string !== undefined) return string;
    if (scanner.accept('(')) return this.closing(yield* this.expression(), CLI.EXPSYN);
    if (scanner.accept('+')) return integerOf(yield* this.expression(PRECEDENCE.sign));
    if (scanner.accept('-')) return -integerOf(yield* this.expression(PRECEDENCE.sign)) | 0;
    if (scanner.take(/\.[ \t]*NOT[ \t]*\./iy))
      return ~integerOf(yield* this.expression(PRECEDENCE.not));

    const digits = scanner.take(/[\d%]\w*/y);
    const number = digits === undefined ? undefined : parseInteger(digits);
    if (number !== undefined) return number;
    if (digits !== undefined) throw syntaxError(CLI.IVCHAR, upcase(digits));
    const name = scanner.word();
    if (name === '') throw syntaxError(CLI.EXPSYN);
    if (name.startsWith('F$') && scanner.accept('(')) return yield* this.call(name);
    const symbol = this.context.session.findSymbol(name);
    if (!symbol) throw syntaxError(CLI.UNDSYM, name);
    return symbol.value;
  }

  private closing<Result>(result: Result, status: number): Result {
    if (!this.scanner.accept(')')) throw syntaxError(status);
    return result;
  }

  private *call(word: string): Routine<Value> {
    const { scanner } = this;
    const names = completions(word, Object.keys(LEXICAL_FUNCTIONS));
    if (names.length !== 1)
      throw syntaxError(names.length === 0 ? CLI.IVFNAM : CLI.ABFNAM, `${word}(`);
    const lexical = LEXICAL_FUNCTIONS[names[0]];
    const values: (Value | undefined)[] = [];
    do {
      if (scanner.peek() === ',' || scanner.peek() === ')') values.push(undefined);
      else values.push(lexical.takesSymbolName ? scanner.word() : yield* this.expression());
    } while (scanner.accept(','));
    if (lexical.translates) yield* waitForNames(this.context.frame);
    const result = lexical.evaluate(
      new Arguments(this.closing(values, CLI.SYMDEL), lexical),
      this.context,
    );
    return checkedValue(typeof result === 'object' ? yield* result : result);
  }
}

/** Takes one expression, and leaves whatever follows it. */
export function takeExpression(context: Context, scanner: Scanner): Routine<Value> {
  return new Evaluator(context, scanner).expression();
}

/** Takes one symbol or function call, and no operator after it. */
export function takeOperand(context: Context, scanner: Scanner): Routine<Value> {
  return new Evaluator(context, scanner).operand();
}

/** Expressions with commas between them, and nothing else. */
export function* evaluateList(context: Context, text: string): Routine<Value[]> {
  const scanner = new Scanner(text);
  const values: Value[] = [];
  do values.push(yield* takeExpression(context, scanner));
  while (scanner.accept(','));
  if (scanner.peek() !== '') throw syntaxError(scanner.peek() === ')' ? CLI.SYMDEL : CLI.EXPSYN);
  return values;
}

export function* evaluate(context: Context, text: string): Routine<Value> {
  const [value, ...others] = yield* evaluateList(context, text);
  if (others.length > 0) throw syntaxError(CLI.SYMDEL, ',');
  return value;
}
