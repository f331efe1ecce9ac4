// Turns one instruction into a fragment: by its template if it has one that covers the case, and
// otherwise by evaluating its operands and handing off to the interpreter's routine.

import { decodeInstruction } from '../architecture/decode';
import type { DecodedInstruction } from '../architecture/decode';
import { IN_MEMORY } from '../processor/operands';
import { Emitter } from './emitter';
import type { Surroundings } from './emitter';
import type { Fragment } from './fragment';
import { evaluate, isTranslatable } from './operands';
import { BIT_FIELD } from './templates/bit-field';
import { CONTROL } from './templates/control';
import { FLOAT } from './templates/float';
import { INTEGER } from './templates/integer';
import { MOVE } from './templates/move';
import { PROCEDURE } from './templates/procedure';
import { QUEUE } from './templates/queue';
import { STRING } from './templates/string';
import { DECLINED } from './templates/template';
import type { Templates } from './templates/template';

const TEMPLATES: Partial<Templates> = {
  ...MOVE,
  ...INTEGER,
  ...CONTROL,
  ...PROCEDURE,
  ...BIT_FIELD,
  ...QUEUE,
  ...STRING,
  ...FLOAT,
};

/** What follows these is not known to be code. */
const DEAD_ENDS = /^(HALT|REI|BPT|CASE.)$/;

function byTemplate(
  instruction: DecodedInstruction,
  surroundings: Surroundings,
): Fragment | undefined {
  const template = TEMPLATES[instruction.opcode.mnemonic];
  if (!template) return undefined;
  const e = new Emitter(instruction, surroundings);
  const operands = instruction.operands.map((operand) => evaluate(e, operand));
  if (template(e, operands) === DECLINED) return undefined;
  e.commit();
  return e.fragment;
}

function byHandOff(instruction: DecodedInstruction, surroundings: Surroundings): Fragment {
  const e = new Emitter(instruction, surroundings);
  instruction.operands.forEach((decoded, i) => {
    // The routine does its own writing, so all it needs of a destination in memory is the address.
    const wantsAddress = decoded.access === 'w' && decoded.specifier.kind !== 'register';
    const operand = evaluate(e, wantsAddress ? { ...decoded, access: 'a' } : decoded);
    if (operand.value) e.add(`operandValue[${i}] = ${operand.value};`);
    if (operand.size > 4)
      operand.longwords.forEach((v, n) => e.add(`operandWide[${4 * i + n}] = ${v};`));
    if (!'wmv'.includes(decoded.access)) return;
    e.add(`operandRegister[${i}] = ${operand.register ?? IN_MEMORY};`);
    if (operand.address) e.add(`operandAddress[${i}] = ${operand.address};`);
  });
  e.handOff(DEAD_ENDS.test(instruction.opcode.mnemonic) ? 'never' : 'afterHandOff');
  return e.fragment;
}

/** Undefined for what only the interpreter can deal with, which is mostly what will fault. */
export function translateInstruction(
  address: number,
  surroundings: Surroundings,
): Fragment | undefined {
  const instruction = decodeInstruction(surroundings.readCode, address);
  if (!instruction?.operands.every(isTranslatable)) return undefined;
  return byTemplate(instruction, surroundings) ?? byHandOff(instruction, surroundings);
}
