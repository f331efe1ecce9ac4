// Integer arithmetic and logic. Division by zero, and any other trap, is the interpreter's.

import { forIntegerTypes } from '../../instructions/instruction';
import { CARRY, compared, moved, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { assign, narrow } from '../operands';
import type { Operand } from '../operands';
import { moveTo, signOf } from './move';
import { DECLINED } from './template';
import type { Template, Templates } from './template';

type Operation = (e: Emitter, to: Operand, a: Code, b: Code) => void;

/** Negative if the signs of two addends agree and the sign of their sum does not. */
export const sumOverflow = (a: Code, b: Code, sum: Code): Code =>
  `(${a} ^ ${sum}) & (${b} ^ ${sum})`;

const add: Operation = (e, to, a, b) => {
  const sum = e.define(narrow(`${a} + ${b}`, to.size));
  const overflow = e.overflowIf(sumOverflow(a, b, sum));
  assign(e, to, sum);
  e.setCodes({ ...moved(sum), overflow, carryLeft: sum, carryRight: a });
};

const subtract: Operation = (e, to, a, b) => {
  const result = e.define(narrow(`${a} - ${b}`, to.size));
  const overflow = e.overflowIf(sumOverflow(a, `~${b}`, result));
  assign(e, to, result);
  e.setCodes({ ...moved(result), overflow, carryLeft: a, carryRight: b });
};

const multiply: Operation = (e, to, a, b) => {
  const product = e.define(narrow(`${a} * ${b}`, to.size));
  const overflow = e.overflowIf(`-(${product} !== long(${a}) * ${b})`);
  assign(e, to, product);
  e.setCodes({ ...tested(product), overflow });
};

const divide: Operation = (e, to, a, b) => {
  e.bailIf(`${b} === 0 || ${b} === -1 && ${a} === ${-1 << (8 * to.size - 1)}`);
  const quotient = e.define(`${a} / ${b}`);
  assign(e, to, quotient);
  e.setCodes(tested(quotient));
};

const BINARY: Record<string, Operation> = {
  ADD: add,
  SUB: subtract,
  MUL: multiply,
  DIV: divide,
  BIS: (e, to, a, b) => moveTo(e, to, `${a} | ${b}`),
  BIC: (e, to, a, b) => moveTo(e, to, `${a} & ~${b}`),
  XOR: (e, to, a, b) => moveTo(e, to, `${a} ^ ${b}`),
};

function templatesOfSize(x: string): Templates {
  const templates: Templates = {
    [`INC${x}`]: (e, [a]) => add(e, a, a.value, '1'),
    [`DEC${x}`]: (e, [a]) => subtract(e, a, a.value, '1'),
    [`MNEG${x}`]: (e, [b, to]) => subtract(e, to, '0', b.value),
    [`CMP${x}`]: (e, [a, b]) => e.setCodes(compared(a.value, b.value)),
    [`TST${x}`]: (e, [a]) => e.setCodes(tested(a.value)),
    [`BIT${x}`]: (e, [a, b]) => e.setCodes(moved(`${a.value} & ${b.value}`)),
  };
  for (const [name, operate] of Object.entries(BINARY)) {
    const template: Template = (e, [b, a, to = a]) => operate(e, to, a.value, b.value);
    templates[`${name}${x}2`] = templates[`${name}${x}3`] = template;
  }
  return templates;
}

/** Subtracting with a borrow is adding the complement, with the carry inverted going in and out. */
const withCarry =
  (subtracts: boolean): Template =>
  (e, [operand, to]) => {
    const invert = Number(subtracts);
    const a = to.value;
    const b = e.define(subtracts ? `~${operand.value}` : operand.value);
    const sum = e.define(`${a} + ${b} + (${CARRY} ^ ${invert})`);
    const overflow = e.overflowIf(sumOverflow(a, b, sum));
    const carry = `(${a} & ${b} | (${a} | ${b}) & ~${sum}) >>> 31 ^ ${invert}`;
    assign(e, to, sum);
    e.setCodes({ ...moved(sum), overflow, carryLeft: '0', carryRight: carry });
  };

const addAligned: Template = (e, [b, to]) => {
  if (to.address) e.bailIf(`(${to.address} & 1) !== 0`);
  add(e, to, to.value, b.value);
};

function asLong(e: Emitter, { longwords: [low, high] }: Operand): Code {
  return e.define(`long(${high}) << 32 | unsignedLong(${low})`);
}

/** Returns a longword with the same sign. */
function assignLong(e: Emitter, to: Operand, value: Code): Code {
  const quadword = e.define(value);
  const halves = [`int(${quadword})`, `int(${quadword} >> 32)`];
  assign(e, to, ...halves);
  return signOf(halves);
}

/** ASHL or ASHQ, by less than the operand's width. */
const shift: Template = (e, [{ value: count, constant }, source, to]) => {
  const limit = 8 * to.size - 1;
  if (constant === undefined) e.bailIf(`${count} < -${limit} || ${count} > ${limit}`);
  else if (Math.abs(constant) > limit) return DECLINED;
  const choose = (right: Code, left: Code): Code =>
    constant === undefined ? `${count} < 0 ? ${right} : ${left}` : constant < 0 ? right : left;
  const value = to.size === 4 ? source.value : asLong(e, source);
  const result = e.define(choose(`${value} >> -${count}`, `${value} << ${count}`));
  const overflow = e.overflowIf(choose('0', `-(${result} >> ${count} !== ${value})`));
  if (to.size === 4) assign(e, to, result);
  return e.setCodes({ ...tested(to.size === 4 ? result : assignLong(e, to, result)), overflow });
};

const extendedMultiply: Template = (e, [a, b, addend, to]) =>
  e.setCodes(tested(assignLong(e, to, `long(${a.value}) * ${b.value} + ${addend.value}`)));

const extendedDivide: Template = (e, [{ value: divisor }, source, toQuotient, toRemainder]) => {
  const dividend = asLong(e, source);
  e.bailIf(`${divisor} === 0 || ${dividend} === 1n << 63`);
  const exact = e.define(`${dividend} / ${divisor}`);
  const quotient = e.define(`int(${exact})`);
  e.bailIf(`${quotient} !== ${exact}`);
  assign(e, toQuotient, quotient);
  assign(e, toRemainder, `${source.value} - ${quotient} * ${divisor}`);
  e.setCodes(tested(quotient));
};

const index: Template = (e, [{ value: subscript }, low, high, size, start, to]) => {
  e.bailIf(`${subscript} < ${low.value} || ${subscript} > ${high.value}`);
  const result = e.define(`(${start.value} + ${subscript}) * ${size.value}`);
  assign(e, to, result);
  e.setCodes(tested(result));
};

export const INTEGER: Templates = {
  ...forIntegerTypes(templatesOfSize),
  ADWC: withCarry(false),
  SBWC: withCarry(true),
  ADAWI: addAligned,
  ASHL: shift,
  ASHQ: shift,
  ROTL: (e, [{ value: count }, { value }, to]) => moveTo(e, to, `rotateLeft(${value}, ${count})`),
  EMUL: extendedMultiply,
  EDIV: extendedDivide,
  INDEX: index,
};
