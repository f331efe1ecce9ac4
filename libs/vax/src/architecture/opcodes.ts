// The one opcode table, shared by the interpreter, translator, disassembler and assembler.

import { OPCODE_ROWS } from './opcode-rows';

/** Read, write, modify, address, variable-length bit field base, or branch displacement. */
export type Access = 'r' | 'w' | 'm' | 'a' | 'v' | 'b';

export type FloatType = 'f' | 'd' | 'g' | 'h';

/** Byte, word, longword, quadword, octaword, or one of the floating formats. */
export type DataType = 'b' | 'w' | 'l' | 'q' | 'o' | FloatType;

export interface OperandSpec {
  readonly access: Access;
  readonly type: DataType;
}

export interface Opcode {
  readonly mnemonic: string;
  /** A two-byte opcode is 0xFDxx, and its FD comes first in memory. */
  readonly code: number;
  readonly operands: readonly OperandSpec[];
}

export const TYPE_BYTES = { b: 1, w: 2, l: 4, q: 8, o: 16, f: 4, d: 8, g: 8, h: 16 } as const;

/** The first byte of every two-byte opcode. */
export const EXTENDED_OPCODE = 0xfd;

function parseRow(row: string): Opcode {
  const [code, mnemonic, ...operands] = row.split(/ +/);
  return {
    mnemonic,
    code: parseInt(code, 16),
    operands: operands.map((text) => ({ access: text[0] as Access, type: text[1] as DataType })),
  };
}

export const OPCODES: readonly Opcode[] = OPCODE_ROWS.trim().split('\n').map(parseRow);

/** The other names that MACRO-32 accepts, each with the mnemonic it stands for. */
const OPCODE_ALIASES: Readonly<Record<string, string>> = {
  BNEQU: 'BNEQ',
  BEQLU: 'BEQL',
  BCC: 'BGEQU',
  BCS: 'BLSSU',
  CLRF: 'CLRL',
  CLRD: 'CLRQ',
  CLRG: 'CLRQ',
  CLRH: 'CLRO',
  MOVAF: 'MOVAL',
  MOVAD: 'MOVAQ',
  MOVAG: 'MOVAQ',
  MOVAH: 'MOVAO',
  PUSHAF: 'PUSHAL',
  PUSHAD: 'PUSHAQ',
  PUSHAG: 'PUSHAQ',
  PUSHAH: 'PUSHAO',
};

const BY_CODE = new Map(OPCODES.map((opcode) => [opcode.code, opcode]));
const BY_MNEMONIC = new Map(OPCODES.map((opcode) => [opcode.mnemonic, opcode]));

export function opcodeWithCode(code: number): Opcode | undefined {
  return BY_CODE.get(code);
}

/** Finds an opcode by its upper-case mnemonic or alias. */
export function opcodeNamed(mnemonic: string): Opcode | undefined {
  return BY_MNEMONIC.get(OPCODE_ALIASES[mnemonic] ?? mnemonic);
}
