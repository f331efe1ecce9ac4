// Turns one instruction into a fragment: by its template if it has one that covers the case, and
// otherwise by evaluating its operands and handing off to the interpreter's routine.

import { decodeInstruction } from '../architecture/decode';
import type { DecodedInstruction } from '../architecture/decode';
import { IN_MEMORY } from '../processor/operands';
import { Emitter } from './emitter';
import type { Surroundings } from './emitter';
import type { Code, Fragment } from './fragment';
import { evaluate, isTranslatable } from './operands';
import type { Operand } from './operands';
import { BIT_FIELD } from './templates/bit-field';
import { CONTROL } from './templates/control';
import { DECIMAL } from './templates/decimal';
import { FLOAT } from './templates/float';
import { INTEGER } from './templates/integer';
import { MOVE } from './templates/move';
import { PRIVILEGED } from './templates/privileged';
import { PROCEDURE } from './templates/procedure';
import { QUEUE } from './templates/queue';
import { STRING } from './templates/string';
import { DECLINED } from './templates/template';
import type { Templates } from './templates/template';

/** These bail out rarely, when the instruction is likely to fault or trap. */
const COMPLETE: Partial<Templates> = {
  ...MOVE,
  ...INTEGER,
  ...CONTROL,
  ...PROCEDURE,
  ...BIT_FIELD,
  ...QUEUE,
  ...FLOAT,
};

/** These cover only the simple cases, so where they would bail out they hand off instead. */
const SHORTCUTS: Partial<Templates> = { ...STRING, ...DECIMAL, ...PRIVILEGED };

/** What follows these is not known to be code. */
const DEAD_ENDS = /^(HALT|REI|BPT|CASE.)$/;

function passOperand(
  e: Emitter,
  { value, longwords, register, address }: Operand,
  i: number,
): void {
  const pass = (window: string, index: number, code: Code | number): void =>
    e.add(`${window}[${4 * index}] = ${code};`);
  if (value) pass('operandValue', i, value);
  if (longwords.length > 1) longwords.forEach((code, n) => pass('operandWide', 4 * i + n, code));
  if (!'wmv'.includes(e.instruction.operands[i].access)) return;
  pass('operandRegister', i, register ?? IN_MEMORY);
  if (address) pass('operandAddress', i, address);
}

function translate(instruction: DecodedInstruction, surroundings: Surroundings): Fragment {
  const { mnemonic } = instruction.opcode;
  const e = new Emitter(instruction, surroundings);
  const operands = instruction.operands.map((operand) => evaluate(e, operand));
  const template = COMPLETE[mnemonic];
  if (template && template(e, operands) !== DECLINED) {
    e.commit();
    return e.fragment;
  }
  const shortcut = SHORTCUTS[mnemonic];
  if (shortcut) e.attempt(() => shortcut(e, operands));
  operands.forEach((operand, i) => passOperand(e, operand, i));
  e.handOff(DEAD_ENDS.test(mnemonic) ? 'never' : 'afterHandOff');
  return e.fragment;
}

/** Undefined for what only the interpreter can deal with, which is mostly what will fault. */
export function translateInstruction(
  address: number,
  surroundings: Surroundings,
): Fragment | undefined {
  const instruction = decodeInstruction(surroundings.readCode, address);
  return instruction?.operands.every(isTranslatable)
    ? translate(instruction, surroundings)
    : undefined;
}
