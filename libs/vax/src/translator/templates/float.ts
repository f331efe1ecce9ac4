// F, D and G floating point. F has shortcuts of its own; D and G use the interpreter's
// accumulators. Reserved operands, overflow, underflow and division by zero all bail out.

import { FLOAT_FORMATS, FLOAT_SIGN } from '../../float/formats';
import { forIntegerTypes } from '../../instructions/instruction';
import { moved, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { assign, narrow } from '../operands';
import type { Operand } from '../operands';
import { branchDestination } from './template';
import type { Template, Templates } from './template';

type Type = 'f' | 'd' | 'g';
type Longwords = readonly Code[];

const TYPES: readonly Type[] = ['f', 'd', 'g'];
const OPERATIONS = { ADD: 'add', SUB: 'subtract', MUL: 'multiply', DIV: 'divide' } as const;

/** The first word holds the sign, and is zero only in a zero. */
const signOf = ([first]: Longwords): Code => `${first} << 16`;

/** Bails out for a reserved operand, or a zero with bits in its fraction. */
function clean(e: Emitter, type: Type, { longwords }: Operand): Longwords {
  const { exponentMask } = FLOAT_FORMATS[type];
  e.bailIf(`(${longwords[0]} & ${exponentMask}) === 0 && (${longwords.join(' | ')}) !== 0`);
  return longwords;
}

function unpack(e: Emitter, type: Type, [first, second = '0']: Longwords): void {
  e.bailIf(`!x.unpack(formats.${type}, ${first}, ${second}, 0, 0)`);
}

function pack(e: Emitter, type: Type): Longwords {
  e.bailIf(`x.pack(formats.${type}) !== 'ok'`);
  return (type === 'f' ? [0] : [0, 1]).map((i) => e.define(`packed[${i}]`));
}

function calculate(
  e: Emitter,
  type: Type,
  operation: string,
  a: Longwords,
  b: Longwords,
): Longwords {
  if (type === 'f') {
    const result = e.define(`${operation}F(${a[0]}, ${b[0]}) | 0`);
    e.bailIf(`${result} === ${FLOAT_SIGN}`);
    return [result];
  }
  e.bailIf(`!${operation}Double(formats.${type}, ${[...a, ...b].join(', ')})`);
  return [0, 1].map((i) => e.define(`packed[${i}]`));
}

/** Negative, zero or positive as one clean number is to another. */
function order(e: Emitter, [a0, a1 = '0']: Longwords, [b0, b1 = '0']: Longwords): Code {
  return e.define(`orderFloats(${a0}, ${a1}, ${b0}, ${b1}) | 0`);
}

function deliver(e: Emitter, to: Operand, result: Longwords): void {
  assign(e, to, ...result);
  e.setCodes(tested(signOf(result)));
}

const toInteger =
  (type: Type, rounded: boolean): Template =>
  (e, [from, to]) => {
    unpack(e, type, from.longwords);
    const result = e.define(`x.toInteger(${rounded}) | 0`);
    e.bailIf(`x.integerOverflow || ${narrow(result, to.size)} !== ${result}`);
    assign(e, to, result);
    e.setCodes(tested(result));
  };

const fromInteger =
  (type: Type): Template =>
  (e, [from, to]) => {
    e.add(`x.setInteger(${from.value});`);
    deliver(e, to, pack(e, type));
  };

const betweenFormats =
  (fromType: Type, toType: Type): Template =>
  (e, [from, to]) => {
    unpack(e, fromType, from.longwords);
    deliver(e, to, pack(e, toType));
  };

const addCompareBranch =
  (type: Type): Template =>
  (e, op) => {
    const [limit, step, index] = op;
    const sum = calculate(e, type, 'add', index.longwords, step.longwords);
    const beyond = order(e, sum, clean(e, type, limit));
    assign(e, index, ...sum);
    e.setCodes(moved(signOf(sum)));
    const countsUp = `(${step.value} & ${FLOAT_SIGN}) === 0`;
    e.jumpIf(`${countsUp} ? ${beyond} <= 0 : ${beyond} >= 0`, branchDestination(op));
  };

function templatesOfType(type: Type): Templates {
  const x = type.toUpperCase();
  const templates: Templates = {
    ...forIntegerTypes((integer) => ({
      [`CVT${x}${integer}`]: toInteger(type, false),
      [`CVT${integer}${x}`]: fromInteger(type),
    })),
    [`CVTR${x}L`]: toInteger(type, true),
    [`ACB${x}`]: addCompareBranch(type),
    [`MOV${x}`]: (e, [from, to]) => {
      assign(e, to, ...clean(e, type, from));
      e.setCodes(moved(signOf(from.longwords)));
    },
    [`MNEG${x}`]: (e, [from, to]) => {
      const [first, ...rest] = clean(e, type, from);
      deliver(e, to, [e.define(`${first} === 0 ? 0 : ${first} ^ ${FLOAT_SIGN}`), ...rest]);
    },
    [`TST${x}`]: (e, [a]) => e.setCodes(tested(signOf(clean(e, type, a)))),
    [`CMP${x}`]: (e, [a, b]) => e.setCodes(tested(order(e, clean(e, type, a), clean(e, type, b)))),
  };
  for (const to of TYPES) templates[`CVT${x}${to.toUpperCase()}`] = betweenFormats(type, to);
  for (const [name, operation] of Object.entries(OPERATIONS)) {
    templates[`${name}${x}2`] = templates[`${name}${x}3`] = (e, [b, a, to = a]) =>
      deliver(e, to, calculate(e, type, operation, a.longwords, b.longwords));
  }
  return templates;
}

export const FLOAT: Templates = Object.fromEntries(
  TYPES.flatMap((type) => Object.entries(templatesOfType(type))),
);
