// Takes an instruction apart without executing it, for the disassembler and the translator.

import { PC } from './constants';
import { signExtend } from './numbers';
import { EXTENDED_OPCODE, opcodeWithCode, TYPE_BYTES } from './opcodes';
import type { Opcode, OperandSpec } from './opcodes';
import { AddressingMode, displacementBytes, SHORT_LITERALS } from './specifiers';

/** The byte at an address, or undefined if it cannot be read. */
export type ByteReader = (address: number) => number | undefined;

/** An operand in memory. Its address is followed if `deferred`, and then indexed. */
export interface MemorySpecifier {
  readonly kind: 'deferred' | 'autodecrement' | 'autoincrement' | 'displacement' | Fixed;
  readonly register: number;
  /** The displacement, or for absolute and relative mode the address itself. */
  readonly value: number;
  readonly deferred: boolean;
  readonly index?: number;
}
type Fixed = 'absolute' | 'relative';

export type Specifier =
  | { readonly kind: 'literal'; readonly value: number }
  | { readonly kind: 'immediate'; readonly longwords: readonly number[] }
  | { readonly kind: 'register'; readonly register: number }
  | { readonly kind: 'branch'; readonly destination: number }
  | MemorySpecifier;

export interface DecodedOperand extends OperandSpec {
  readonly size: number;
  readonly specifier: Specifier;
}

export interface DecodedInstruction {
  readonly opcode: Opcode;
  readonly operands: readonly DecodedOperand[];
  /** Signed, like every address here. */
  readonly address: number;
  readonly next: number;
}

class Decoder {
  isValid = true;

  constructor(
    private readonly read: ByteReader,
    public at: number,
  ) {}

  /** The next 1, 2 or 4 bytes, sign-extended. */
  take(size: number): number {
    let value = 0;
    for (let i = 0; i < size && this.isValid; i++) {
      const byte = this.read(this.at >>> 0);
      if (byte === undefined) this.isValid = false;
      else value |= byte << (8 * i);
      this.at = (this.at + 1) | 0;
    }
    return signExtend(value, size);
  }

  specifier({ access, type }: OperandSpec): Specifier {
    const size = TYPE_BYTES[type];
    if (access === 'b') return { kind: 'branch', destination: (this.take(size) + this.at) | 0 };
    const byte = this.take(1) & 0xff;
    const register = byte & 0xf;
    if (byte < SHORT_LITERALS) return { kind: 'literal', value: byte };
    if (byte >> 4 === AddressingMode.register) return { kind: 'register', register };
    if (byte >> 4 === AddressingMode.index) {
      return { ...this.inMemory(this.take(1) & 0xff), index: register };
    }
    if (byte >> 4 !== AddressingMode.autoincrement || register !== PC) return this.inMemory(byte);
    const length = Math.ceil(size / 4);
    return {
      kind: 'immediate',
      longwords: Array.from({ length }, () => this.take(Math.min(size, 4))),
    };
  }

  private inMemory(byte: number): MemorySpecifier {
    const mode = byte >> 4;
    const register = byte & 0xf;
    const deferred = mode >= AddressingMode.autoincrement && (mode & 1) === 1;
    if (mode >= AddressingMode.byteDisplacement) {
      const value = this.take(displacementBytes(mode));
      if (register !== PC) return { kind: 'displacement', register, value, deferred };
      return { kind: 'relative', register, value: (this.at + value) | 0, deferred };
    }
    if (register === PC && deferred) {
      return { kind: 'absolute', register, value: this.take(4), deferred: false };
    }
    if (register === PC || mode < AddressingMode.registerDeferred) this.isValid = false;
    if (mode === AddressingMode.registerDeferred) {
      return { kind: 'deferred', register, value: 0, deferred };
    }
    const kind = mode === AddressingMode.autodecrement ? 'autodecrement' : 'autoincrement';
    return { kind, register, value: 0, deferred };
  }
}

/** Undefined if the opcode is reserved, a specifier has no meaning, or a byte cannot be read. */
export function decodeInstruction(
  read: ByteReader,
  address: number,
): DecodedInstruction | undefined {
  const decoder = new Decoder(read, address | 0);
  let code = decoder.take(1) & 0xff;
  if (code >= EXTENDED_OPCODE) code = (code << 8) | (decoder.take(1) & 0xff);
  const opcode = opcodeWithCode(code);
  if (!opcode) return undefined;
  const operands = opcode.operands.map((spec) => ({
    ...spec,
    size: TYPE_BYTES[spec.type],
    specifier: decoder.specifier(spec),
  }));
  return decoder.isValid ? { opcode, operands, address: address | 0, next: decoder.at } : undefined;
}
