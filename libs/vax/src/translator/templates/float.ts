// F, D and G floating point. F arithmetic is done inline in the host's doubles, and the rest by
// ../library/float.ts. Reserved operands, overflow, underflow and division by zero all bail out.

import { FLOAT_FORMATS, FLOAT_SIGN } from '../../float/formats';
import type { FloatFormat } from '../../float/formats';
import { forIntegerTypes } from '../../instructions/instruction';
import { moved, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { GAVE_UP } from '../library/float';
import { assign, narrow } from '../operands';
import type { Operand } from '../operands';
import { branchDestination } from './template';
import type { Template, Templates } from './template';

type Longwords = readonly Code[];

const { f: F, d: D, g: G } = FLOAT_FORMATS;
const FORMATS = { F, D, G };
const OPERATORS = { ADD: '+', SUB: '-', MUL: '*', DIV: '/' } as const;
type Operator = (typeof OPERATORS)[keyof typeof OPERATORS];

/** What a double's exponent field holds, less what F's holds for the same number. */
const REBIAS = 1022 - F.bias;
/** The bits of fraction that a double has and F has not. */
const EXTRA_BITS = 29;

const swap = (longword: Code): Code => `rotateLeft(${longword}, 16)`;

/** The first word holds the sign, and is zero only in a zero. */
const signOf = ([first]: Longwords): Code => `${first} << 16`;

/** Bails out for a reserved operand, or a zero with bits in its fraction. */
function clean(e: Emitter, { exponentMask }: FloatFormat, { longwords }: Operand): Longwords {
  e.bailIf(`!(${longwords[0]} & ${exponentMask}) && ${longwords.join(' | ')}`);
  return longwords;
}

/** A number as the library takes it. */
function inOrder([first, second]: Longwords): Code {
  return `(long(${swap(first)}) << 32${second ? ` | unsignedLong(${swap(second)})` : ''})`;
}

function fromLibrary(e: Emitter, { size }: FloatFormat, call: Code): Longwords {
  const result = e.define(call);
  e.bailIf(`${result} === ${GAVE_UP}`);
  return [`int(${result} >> 32)`, `int(${result})`]
    .slice(0, size / 4)
    .map((half) => e.define(swap(half)));
}

/**
 * A double has room for any product of two F numbers. A sum or a quotient may be rounded twice, but
 * the first rounding is too fine to change the second.
 */
function calculateF(e: Emitter, operator: Operator, a: Code, b: Code): Code {
  const toDouble = (f: Code): Code =>
    `(fromBits(long(${swap(f)}) << ${EXTRA_BITS} & 0x8fffffffffffffffn) * ${2 ** REBIAS})`;
  if (operator === '/') e.bailIf(`!${b}`);
  const bits = e.define(`bitsOf(${toDouble(a)} ${operator} ${toDouble(b)})`);
  const magnitude = e.define(`((${bits} << 1 >>> ${EXTRA_BITS}) + 1 >>> 1) - (${REBIAS}n << 23)`);
  const result = e.define(swap(`int(${magnitude}) | int(${bits} >> 32) & 1 << 31`));
  e.add(`if (${magnitude} < 1 << 23 || ${magnitude} >= 1n << 31) {`);
  e.bailIf(`${bits} << 1 !== 0`);
  e.add(`${result} = 0; }`);
  return result;
}

function calculate(
  e: Emitter,
  format: FloatFormat,
  operator: Operator,
  x: Operand,
  y: Operand,
): Longwords {
  const [a, b] = [clean(e, format, x), clean(e, format, y)];
  if (format === F) return [calculateF(e, operator, a[0], b[0])];
  const routine = { '+': 'add', '-': 'add', '*': 'multiply', '/': 'divide' }[operator];
  const second = inOrder(b) + (operator === '-' ? ' ^ 1n << 63' : '');
  return fromLibrary(
    e,
    format,
    `${routine}Float(${inOrder(a)}, ${second}, ${format.exponentBits})`,
  );
}

/** -1, 0 or 1. Inverting the magnitude of a negative number leaves all in the order of integers. */
function order(e: Emitter, ...pair: [Longwords, Longwords]): Code {
  const [a, b] = pair
    .map((longwords) => e.define(inOrder(longwords)))
    .map((bits) => e.define(`${bits} ^ ${bits} >> 63 >>> 1`));
  return e.define(`(${a} > ${b}) - (${a} < ${b})`);
}

function deliver(e: Emitter, to: Operand, result: Longwords): void {
  assign(e, to, ...result);
  e.setCodes(tested(signOf(result)));
}

const toInteger =
  (format: FloatFormat, rounds: number): Template =>
  (e, [from, to]) => {
    const source = inOrder(clean(e, format, from));
    const exact = e.define(`floatToInteger(${source}, ${format.exponentBits}, ${rounds})`);
    const result = e.define(narrow(`int(${exact})`, to.size));
    e.bailIf(`${result} !== ${exact}`);
    assign(e, to, result);
    e.setCodes(tested(result));
  };

const shapeOf = (format: FloatFormat): Code => `${format.exponentBits}, ${format.precision}`;

const fromInteger =
  (format: FloatFormat): Template =>
  (e, [from, to]) =>
    deliver(e, to, fromLibrary(e, format, `integerToFloat(${from.value}, ${shapeOf(format)})`));

const betweenFormats =
  (old: FloatFormat, format: FloatFormat): Template =>
  (e, [from, to]) => {
    const source = `${inOrder(clean(e, old, from))}, ${old.exponentBits}`;
    deliver(e, to, fromLibrary(e, format, `convertFloat(${source}, ${shapeOf(format)})`));
  };

const addCompareBranch =
  (format: FloatFormat): Template =>
  (e, op) => {
    const [limit, step, index] = op;
    const sum = calculate(e, format, '+', index, step);
    const beyond = order(e, sum, clean(e, format, limit));
    assign(e, index, ...sum);
    e.setCodes(moved(signOf(sum)));
    e.jumpIf(
      `${step.value} & ${FLOAT_SIGN} ? ${beyond} >= 0 : ${beyond} <= 0`,
      branchDestination(op),
    );
  };

function templatesOfFormat(x: string, format: FloatFormat): Templates {
  const templates: Templates = {
    ...forIntegerTypes((integer) => ({
      [`CVT${x}${integer}`]: toInteger(format, 0),
      [`CVT${integer}${x}`]: fromInteger(format),
    })),
    [`CVTR${x}L`]: toInteger(format, 1),
    [`ACB${x}`]: addCompareBranch(format),
    [`MOV${x}`]: (e, [from, to]) => {
      assign(e, to, ...clean(e, format, from));
      e.setCodes(moved(signOf(from.longwords)));
    },
    [`MNEG${x}`]: (e, [from, to]) => {
      const [first, ...rest] = clean(e, format, from);
      deliver(e, to, [e.define(`${first} ? ${first} ^ ${FLOAT_SIGN} : 0`), ...rest]);
    },
    [`TST${x}`]: (e, [a]) => e.setCodes(tested(signOf(clean(e, format, a)))),
    [`CMP${x}`]: (e, [a, b]) =>
      e.setCodes(tested(order(e, clean(e, format, a), clean(e, format, b)))),
  };
  for (const [y, other] of Object.entries(FORMATS))
    templates[`CVT${x}${y}`] = betweenFormats(format, other);
  for (const [name, operator] of Object.entries(OPERATORS)) {
    templates[`${name}${x}2`] = templates[`${name}${x}3`] = (e, [b, a, to = a]) =>
      deliver(e, to, calculate(e, format, operator, a, b));
  }
  return templates;
}

export const FLOAT: Templates = Object.fromEntries(
  Object.entries(FORMATS).flatMap(([x, format]) => Object.entries(templatesOfFormat(x, format))),
);
