// Machine instructions: an opcode from the processor's own table, then its operands.
import { opcodeNamed, PC, type FloatType, type OperandSpec } from '@vaxcluster/vax';
import { quantity } from '../../defs';
import { STORE } from '../object/stores';
import type { Assembly, Instruction } from './assembly';
import type { Cursor } from './cursor';
import { fail } from './messages';
import { emitOperand, MODE, parseOperand } from './operand';
import { stored } from './output';
import { parseExpression } from './parse-expression';
import { readRegister } from './registers';

/** Names that are not opcodes. POPL is MOVL (SP)+, and a bugcheck's code is the data after it. */
const PSEUDO_INSTRUCTIONS = new Map<string, Instruction>([
  ['POPL', { bytes: Uint8Array.of(0xd0, 0x8e), operands: [{ access: 'w', type: 'l' }] }],
  ['BUGW', { bytes: Uint8Array.of(0xff, 0xfe), operands: [] }],
  ['BUGL', { bytes: Uint8Array.of(0xff, 0xfd), operands: [] }],
]);

/** What a mnemonic may leave off, to mean the form with fewest operands: ADDL, MOVC, ADDP. */
const OPTIONAL_ENDINGS = ['', '2', '3', '4'];

const instructions = new Map(PSEUDO_INSTRUCTIONS);

export function instructionNamed(mnemonic: string): Instruction | undefined {
  const known = instructions.get(mnemonic);
  if (known) return known;
  const names = mnemonic === 'BSB' ? ['BSBB'] : OPTIONAL_ENDINGS.map((ending) => mnemonic + ending);
  const opcode = names.map(opcodeNamed).find((found) => found !== undefined);
  if (!opcode) return undefined;
  const { code, operands } = opcode;
  // PUSHAF is PUSHAL to the processor, but a constant after it is a floating-point one.
  const floatType = /^(?:PUSH|MOV)A([FDGH])$/.exec(mnemonic)?.[1].toLowerCase();
  const instruction = {
    bytes: code > 0xff ? Uint8Array.of(code >> 8, code) : Uint8Array.of(code),
    operands: floatType
      ? operands.with(0, { ...operands[0], type: floatType as FloatType })
      : operands,
  };
  instructions.set(mnemonic, instruction);
  return instruction;
}

export function assembleInstruction(
  assembly: Assembly,
  cursor: Cursor,
  { bytes, operands }: Instruction,
): void {
  const expected = (): string => `it takes ${quantity(operands.length, 'operand')}`;
  assembly.emit({ kind: 'number', bytes });
  operands.forEach((spec, index) => {
    if (index > 0 && !cursor.atEnd) cursor.expect(',', 'OPRNDSYNX');
    if (cursor.atEnd) fail('NOTENUFOPR', expected());
    if (spec.access === 'b') assembleBranch(assembly, cursor, spec);
    else assembleOperand(assembly, cursor, spec);
  });
  if (cursor.peek() === ',' || (operands.length === 0 && !cursor.atEnd)) {
    fail('TOOMNYOPND', expected());
  }
  cursor.expectEnd('OPRNDSYNX');
}

function assembleOperand(assembly: Assembly, cursor: Cursor, spec: OperandSpec): void {
  const operand = parseOperand(assembly, cursor, spec);
  const { mode, register } = operand;
  const { access } = spec;
  const isConstant = mode === MODE.literal || mode === MODE.immediate;
  if (isConstant && (access === 'w' || access === 'm')) {
    fail('ILLMODE', 'a constant cannot be written');
  }
  if ((mode === MODE.literal && access !== 'r') || (mode === MODE.register && access === 'a')) {
    fail('ILLMODE', 'the operand must have an address');
  }
  if (register === PC && mode >= MODE.register && mode <= MODE.autodecrement) {
    fail('ILLREGHERE', 'PC');
  }
  emitOperand(assembly, operand);
}

function assembleBranch(assembly: Assembly, cursor: Cursor, { type }: OperandSpec): void {
  cursor.match(/[BWL]\^/iy);
  if (cursor.match(/[#@(]|G\^/iy) || readRegister(cursor) !== undefined) fail('ILLBRDEST');
  const store = type === 'b' ? STORE.byteDisplacement : STORE.wordDisplacement;
  assembly.emit(stored(store, parseExpression(assembly, cursor)));
}
