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
  const product = e.define(narrow(`imul(${a}, ${b})`, to.size));
  const overflow = e.overflowIf(`-(${product} !== ${a} * ${b}) | 0`);
  assign(e, to, product);
  e.setCodes({ ...tested(product), overflow });
};

const divide: Operation = (e, to, a, b) => {
  e.bailIf(`${b} === 0 || ${b} === -1 && ${a} === ${-1 << (8 * to.size - 1)}`);
  const quotient = e.define(`${a} / ${b} | 0`);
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
    const sum = e.define(`${a} + ${b} + (${CARRY} ^ ${invert}) | 0`);
    const overflow = e.overflowIf(sumOverflow(a, b, sum));
    const carry = `(${a} & ${b} | (${a} | ${b}) & ~${sum}) >>> 31 ^ ${invert}`;
    assign(e, to, sum);
    e.setCodes({ ...moved(sum), overflow, carryLeft: '0', carryRight: carry });
  };

const addAligned: Template = (e, [b, to]) => {
  if (to.address) e.bailIf(`(${to.address} & 1) !== 0`);
  add(e, to, to.value, b.value);
};

const shiftLong: Template = (e, [{ value: count, constant }, { value }, to]) => {
  if (constant === undefined) e.bailIf(`${count} < -31 || ${count} > 31`);
  else if (Math.abs(constant) > 31) return DECLINED;
  const result = e.define(`${count} < 0 ? ${value} >> -${count} : ${value} << ${count}`);
  const overflow = e.overflowIf(`${count} < 0 ? 0 : -(${result} >> ${count} !== ${value}) | 0`);
  assign(e, to, result);
  return e.setCodes({ ...tested(result), overflow });
};

/** A quadword shifted by a constant, of at most 63 places either way. */
function shifted([low, high]: readonly Code[], count: number): Code[] {
  if (count >= 32) return ['0', `${low} << ${count - 32}`];
  if (count > 0) return [`${low} << ${count}`, `${high} << ${count} | ${low} >>> ${32 - count}`];
  if (count === 0) return [low, high];
  if (count > -32)
    return [`${low} >>> ${-count} | ${high} << ${32 + count}`, `${high} >> ${-count}`];
  return [`${high} >> ${-count - 32}`, `${high} >> 31`];
}

const shiftQuadword: Template = (e, [{ constant: count }, { longwords }, to]) => {
  if (count === undefined || Math.abs(count) > 63) return DECLINED;
  const result = shifted(longwords, count).map((half) => e.define(half));
  const lost = shifted(result, -count).map((half, i) => `(${half}) ^ ${longwords[i]}`);
  const overflow = count > 0 ? e.overflowIf(`-((${lost.join(' | ')}) !== 0) | 0`) : '0';
  assign(e, to, ...result);
  return e.setCodes({ ...tested(signOf(result)), overflow });
};

const extendedMultiply: Template = (e, [a, b, addend, to]) => {
  const low = e.define(`imul(${a.value}, ${b.value}) + ${addend.value} | 0`);
  const high = e.define(`productHigh(${a.value}, ${b.value}, ${addend.value}) | 0`);
  assign(e, to, low, high);
  e.setCodes(tested(signOf([low, high])));
};

const extendedDivide: Template = (e, [divisor, { longwords }, toQuotient, toRemainder]) => {
  const exact = e.define(`divideQuadword(${longwords.join(', ')}, ${divisor.value})`);
  const quotient = e.define(`${exact} | 0`);
  e.bailIf(`${quotient} !== ${exact}`);
  assign(e, toQuotient, quotient);
  assign(e, toRemainder, `${longwords[0]} - imul(${quotient}, ${divisor.value}) | 0`);
  e.setCodes(tested(quotient));
};

const index: Template = (e, [{ value: subscript }, low, high, size, start, to]) => {
  e.bailIf(`${subscript} < ${low.value} || ${subscript} > ${high.value}`);
  const result = e.define(`imul(${start.value} + ${subscript} | 0, ${size.value})`);
  assign(e, to, result);
  e.setCodes(tested(result));
};

export const INTEGER: Templates = {
  ...forIntegerTypes(templatesOfSize),
  ADWC: withCarry(false),
  SBWC: withCarry(true),
  ADAWI: addAligned,
  ASHL: shiftLong,
  ASHQ: shiftQuadword,
  ROTL: (e, [{ value: count }, { value }, to]) =>
    moveTo(e, to, `${value} << ${count} | ${value} >>> 32 - ${count}`),
  EMUL: extendedMultiply,
  EDIV: extendedDivide,
  INDEX: index,
};
