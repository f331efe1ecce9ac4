// Shows an instruction as SDA's EXAMINE/INSTRUCTION does: MACRO syntax, with numbers in hex.

import { decodeInstruction } from './decode';
import type { ByteReader, DecodedOperand, MemorySpecifier } from './decode';
import { hex, lowBits } from './numbers';

export interface Disassembly {
  /** Such as `MOVL    04(AP),R2`. */
  readonly text: string;
  readonly mnemonic: string;
  readonly operands: readonly string[];
  /** In bytes. The table that follows a CASE instruction is not counted. */
  readonly length: number;
}

/** Gives an address a name, such as `EXE$QIO+0C`, if it has one. */
export type Symbolizer = (address: number) => string | undefined;

export const REGISTER_NAMES: readonly string[] =
  'R0 R1 R2 R3 R4 R5 R6 R7 R8 R9 R10 R11 AP FP SP PC'.split(' ');

const MNEMONIC_COLUMNS = 8;

function displacementText(value: number): string {
  const magnitude = Math.abs(value);
  return (
    (value < 0 ? '-' : '') + hex(magnitude, magnitude < 0x100 ? 2 : magnitude < 0x10000 ? 4 : 8)
  );
}

function memoryText(specifier: MemorySpecifier, name: (address: number) => string): string {
  const { kind, value, deferred, index } = specifier;
  const register = `(${REGISTER_NAMES[specifier.register]})`;
  const base = {
    deferred: () => register,
    autodecrement: () => `-${register}`,
    autoincrement: () => `${register}+`,
    displacement: () => displacementText(value) + register,
    absolute: () => `@#${name(value)}`,
    relative: () => name(value),
  }[kind]();
  return (deferred ? '@' : '') + base + (index === undefined ? '' : `[${REGISTER_NAMES[index]}]`);
}

/** A floating short literal has three bits of exponent, then three of fraction. */
function floatLiteralText(literal: number): string {
  const value = ((8 + (literal & 7)) / 16) * 2 ** (literal >> 3);
  return Number.isInteger(value) ? `${value}.0` : `${value}`;
}

function operandText(operand: DecodedOperand, name: (address: number) => string): string {
  const { specifier, type } = operand;
  switch (specifier.kind) {
    case 'literal':
      return `#${'fdgh'.includes(type) ? floatLiteralText(specifier.value) : hex(specifier.value, 2)}`;
    case 'immediate': {
      const size = Math.min(operand.size, 4);
      const parts = specifier.longwords.map((part) => hex(part & lowBits(8 * size), 2 * size));
      return `#${parts.reverse().join('')}`;
    }
    case 'register':
      return REGISTER_NAMES[specifier.register];
    case 'branch':
      return name(specifier.destination);
    default:
      return memoryText(specifier, name);
  }
}

/**
 * Bytes that are no instruction come back as one `.BYTE`. The result is undefined only if the
 * first byte cannot be read.
 */
export function disassemble(
  read: ByteReader,
  address: number,
  symbolize?: Symbolizer,
): Disassembly | undefined {
  const first = read(address >>> 0);
  if (first === undefined) return undefined;
  const instruction = decodeInstruction(read, address);
  const name = (target: number): string => symbolize?.(target >>> 0) ?? hex(target);
  const mnemonic = instruction?.opcode.mnemonic ?? '.BYTE';
  const operands = instruction?.operands.map((o) => operandText(o, name)) ?? [hex(first, 2)];
  return {
    text: (mnemonic.padEnd(MNEMONIC_COLUMNS) + operands.join(',')).trimEnd(),
    mnemonic,
    operands,
    length: instruction ? (instruction.next - address) | 0 : 1,
  };
}
