// Moves, clears, pushes and integer conversions.

import { lowBits } from '../../architecture/numbers';
import { forIntegerTypes } from '../../instructions/instruction';
import { AS_BITS, moved, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { push } from '../memory-access';
import { assign, narrow } from '../operands';
import type { Operand } from '../operands';
import type { Template, Templates } from './template';

/** Stores a result that cannot overflow. */
export function moveTo(e: Emitter, to: Operand, value: Code): void {
  const result = e.define(value);
  assign(e, to, result);
  e.setCodes(moved(result));
}

/** A longword with the sign of a longer integer, and zero only if all of that is. */
export function signOf(longwords: readonly Code[]): Code {
  return `${longwords[longwords.length - 1]} | (${longwords.join(' | ')}) !== 0`;
}

const move: Template = (e, [from, to]) => moveTo(e, to, from.value);

const moveWide: Template = (e, [from, to]) => {
  assign(e, to, ...from.longwords);
  e.setCodes(moved(signOf(from.longwords)));
};

const clear: Template = (e, [to]) => {
  assign(e, to, ...Array<Code>(Math.ceil(to.size / 4)).fill('0'));
  e.setCodes(moved('0'));
};

const pushLong: Template = (e, [from]) => {
  push(e, from.value);
  e.setCodes(moved(from.value));
};

const zeroExtend: Template = (e, [from, to]) =>
  moveTo(e, to, `${from.value} & ${lowBits(8 * from.size)}`);

const convert: Template = (e, [from, to]) => {
  const result = e.define(narrow(from.value, to.size));
  const overflow = to.size > from.size ? '0' : e.overflowIf(`${result} === ${from.value} ? 0 : -1`);
  assign(e, to, result);
  e.setCodes({ ...tested(result), overflow });
};

export const MOVE: Templates = {
  ...forIntegerTypes<Template>((x) => ({
    [`MOV${x}`]: move,
    [`MCOM${x}`]: (e, [from, to]) => moveTo(e, to, `~${from.value}`),
    [`CLR${x}`]: clear,
    [`MOVA${x}`]: move,
    [`PUSHA${x}`]: pushLong,
    ...forIntegerTypes((y) => ({ [`CVT${x}${y}`]: convert, [`MOVZ${x}${y}`]: zeroExtend })),
  })),
  MOVQ: moveWide,
  MOVO: moveWide,
  CLRQ: clear,
  CLRO: clear,
  MOVAQ: move,
  MOVAO: move,
  PUSHAQ: pushLong,
  PUSHAO: pushLong,
  PUSHL: pushLong,
  MOVPSL: (e, [to]) => assign(e, to, `status | ${AS_BITS}`),
};
