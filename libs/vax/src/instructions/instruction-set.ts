// Joins the opcode table to the routines, by mnemonic.

import { EXTENDED_OPCODE, OPCODES, TYPE_BYTES } from '../architecture/opcodes';
import type { Opcode } from '../architecture/opcodes';
import { BIT_FIELD } from './bit-field';
import { CONTROL } from './control';
import { DECIMAL } from './decimal';
import { DECIMAL_TEXT } from './decimal-text';
import { EDIT } from './edit';
import { FLOAT } from './float';
import { FLOAT_LIBRARY } from './float-library';
import type { Instruction, Routines } from './instruction';
import { INTEGER } from './integer';
import { MOVE } from './move';
import { PRIVILEGED } from './privileged';
import { PROCEDURE } from './procedure';
import { QUEUE } from './queue';
import { STRING_MOVE } from './string-move';
import { STRING_SEARCH } from './string-search';

const ROUTINES: Routines = {
  ...MOVE,
  ...INTEGER,
  ...CONTROL,
  ...PROCEDURE,
  ...BIT_FIELD,
  ...QUEUE,
  ...STRING_MOVE,
  ...STRING_SEARCH,
  ...FLOAT,
  ...FLOAT_LIBRARY,
  ...DECIMAL,
  ...DECIMAL_TEXT,
  ...EDIT,
  ...PRIVILEGED,
};

const JUMPS = /^(JMP|JSB|RSB|CALL.|RET|CASE.|CHM.|REI)$/;

function define({ mnemonic, operands }: Opcode): Instruction {
  const routine = ROUTINES[mnemonic];
  return {
    mnemonic,
    operands: operands.map(({ access, type }) => ({
      access,
      type,
      size: TYPE_BYTES[type],
      isRead: access === 'r' || access === 'm',
      isBranch: access === 'b',
    })),
    mayBranch: JUMPS.test(mnemonic) || operands.some(({ access }) => access === 'b'),
    execute: typeof routine === 'function' ? routine : routine.execute,
    resume: typeof routine === 'function' ? undefined : routine.resume,
  };
}

/** One-byte opcodes come first, then those that begin with FD, FE and FF. */
function rowOf(code: number): number {
  return code < 0x100 ? code : code - ((EXTENDED_OPCODE - 1) << 8);
}

const TABLE = Array.from({ length: rowOf(0xffff) + 1 }, (): Instruction | undefined => undefined);
for (const opcode of OPCODES) TABLE[rowOf(opcode.code)] = define(opcode);

/** The instruction with a one- or two-byte opcode, unless that opcode is reserved. */
export function instructionFor(code: number): Instruction | undefined {
  return TABLE[rowOf(code)];
}
