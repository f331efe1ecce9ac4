// Packed decimal arithmetic, for numbers that fit a long and results that fit their string.
// Anything else is handed off to the interpreter's routine.

import { MAX_DIGITS } from '../../decimal/packed';
import { moved, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { MAX_LONG_DIGITS, TOO_LARGE } from '../library/decimal';
import { locateInPage } from '../memory-access';
import { assign } from '../operands';
import type { Operand } from '../operands';
import type { Template, Templates } from './template';

const signOf = (value: Code): Code => `(${value} > 0) - (${value} < 0)`;

/** The two arguments by which the library takes a string. */
function locatePacked(
  e: Emitter,
  digits: Operand,
  string: Operand,
  intent: 'read' | 'write',
): Code {
  e.bailIf(`lessUnsigned(${MAX_DIGITS}, ${digits.value})`);
  const pa = locateInPage(e, string.value, e.define(`(${digits.value} >> 1) + 1`), intent);
  return `${pa}, ${digits.value}`;
}

function read(e: Emitter, digits: Operand, string: Operand): Code {
  const value = e.define(`readPacked(${locatePacked(e, digits, string, 'read')})`);
  e.bailIf(`${value} === ${TOO_LARGE}`);
  return value;
}

/** Returns the result's sign. */
function write(e: Emitter, digits: Operand, string: Operand, result: Code): Code {
  const value = e.define(result);
  const place = locatePacked(e, digits, string, 'write');
  e.bailIf(`!fitsDigits(${value}, ${digits.value})`);
  e.change(`writePacked(${place}, ${value});`);
  return signOf(value);
}

function leaveAddresses(e: Emitter, ...strings: (Operand | undefined)[]): void {
  strings.forEach((string, i) => {
    e.setRegister(2 * i, '0');
    e.setRegister(2 * i + 1, string?.value ?? '0');
  });
}

function product(e: Emitter, a: Code, b: Code): Code {
  const estimate = e.define(`double(${a}) * double(${b})`);
  e.bailIf(`${estimate} > 1.0e${MAX_LONG_DIGITS} || ${estimate} < -1.0e${MAX_LONG_DIGITS}`);
  return `${a} * ${b}`;
}

function quotient(e: Emitter, a: Code, b: Code): Code {
  e.bailIf(`${b} === 0`);
  return `${a} / ${b}`;
}

/** The result goes to the last string, of two or three. */
const arithmetic =
  (operate: (e: Emitter, second: Code, first: Code) => Code): Template =>
  (e, op) => {
    const result = operate(e, read(e, op[2], op[3]), read(e, op[0], op[1]));
    e.setCodes(tested(write(e, op[op.length - 2], op[op.length - 1], result)));
    leaveAddresses(e, ...op.filter((_, i) => i % 2 === 1));
  };

const add = arithmetic((_, a, b) => `${a} + ${b}`);
const subtract = arithmetic((_, a, b) => `${a} - ${b}`);

const compare: Template = (e, [digits1, first, digits2, second]) => {
  e.setCodes(tested(signOf(e.define(`${read(e, digits1, first)} - ${read(e, digits2, second)}`))));
  leaveAddresses(e, first, second);
};

const shift: Template = (e, [{ value: count }, sourceDigits, source, round, digits, to]) => {
  e.bailIf(`${count} < -${MAX_LONG_DIGITS} || ${count} > ${MAX_LONG_DIGITS}`);
  const value = read(e, sourceDigits, source);
  const up = product(e, value, e.define(`powerOfTen(${count})`));
  const rounding = `(${round.value} & 0xf) * (${value} < 0 ? -1 : 1)`;
  const down = `(${value} / powerOfTen(~${count}) + ${rounding}) / 10`;
  e.setCodes(tested(write(e, digits, to, `${count} >= 0 ? ${up} : ${down}`)));
  leaveAddresses(e, source, to);
};

export const DECIMAL: Templates = {
  ADDP4: add,
  ADDP6: add,
  SUBP4: subtract,
  SUBP6: subtract,
  MULP: arithmetic(product),
  DIVP: arithmetic(quotient),
  CMPP3: (e, [digits, first, second]) => compare(e, [digits, first, digits, second]),
  CMPP4: compare,
  ASHP: shift,
  MOVP: (e, [digits, from, to]) => {
    e.setCodes(moved(write(e, digits, to, read(e, digits, from))));
    leaveAddresses(e, from, to);
  },
  CVTLP: (e, [from, digits, to]) => {
    e.setCodes(tested(write(e, digits, to, `long(${from.value})`)));
    leaveAddresses(e, undefined, to);
  },
  CVTPL: (e, [digits, from, to]) => {
    const value = read(e, digits, from);
    e.bailIf(`int(${value}) !== ${value}`);
    leaveAddresses(e, from, undefined);
    assign(e, to, `int(${value})`);
    e.setCodes(tested(`int(${value})`));
  },
};
