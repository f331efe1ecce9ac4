// Operand specifiers: a byte holding an addressing mode and a register, then what the mode needs.

import type { DataType } from './opcodes';

/** The high nibble of a specifier. Nibbles 0 to 3 are a six-bit short literal. */
export const AddressingMode = {
  index: 4,
  register: 5,
  registerDeferred: 6,
  autodecrement: 7,
  autoincrement: 8,
  autoincrementDeferred: 9,
  /** From here on: byte, word and longword displacement, each followed by its deferred form. */
  byteDisplacement: 10,
} as const;

export const SHORT_LITERALS = 64;

export function displacementBytes(mode: number): number {
  return 1 << ((mode - AddressingMode.byteDisplacement) >> 1);
}

/** The first longword of the value that a short literal stands for. Any others are zero. */
export function expandLiteral(literal: number, type: DataType): number {
  switch (type) {
    case 'f':
    case 'd':
      return 0x4000 | (literal << 4);
    case 'g':
      return 0x4000 | (literal << 1);
    case 'h':
      return 0x4000 | (literal >> 3) | (literal << 29);
    default:
      return literal;
  }
}
