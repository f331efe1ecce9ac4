// The evaluated operands of the instruction being executed, numbered from 0 as they are written.

import { Layout } from '../memory/layout';
import type { Cpu } from './cpu';

export const MAX_OPERANDS = 6;

/** In place of a register number: the operand is in memory. */
export const IN_MEMORY = -1;

export class Operands {
  /**
   * For a read or modify operand its (first) longword, sign-extended from a byte or word;
   * for an address operand the address; for a branch displacement the destination.
   */
  readonly value: Int32Array;
  /** Every longword of the operands that have several, four to an operand. */
  readonly wide: Int32Array;
  /** Where each write, modify or bit-field operand is: in a register, or IN_MEMORY at `address`. */
  readonly register: Int32Array;
  readonly address: Int32Array;

  constructor(private readonly cpu: Cpu) {
    this.value = cpu.memory.longwordsAt(Layout.operandValue, MAX_OPERANDS);
    this.wide = cpu.memory.longwordsAt(Layout.operandWide, 4 * MAX_OPERANDS);
    this.register = cpu.memory.longwordsAt(Layout.operandRegister, MAX_OPERANDS);
    this.address = cpu.memory.longwordsAt(Layout.operandAddress, MAX_OPERANDS);
  }

  /** A word operand that counts something. */
  unsignedWord(operand: number): number {
    return this.value[operand] & 0xffff;
  }

  unsignedByte(operand: number): number {
    return this.value[operand] & 0xff;
  }

  /** Longword 0 to 3 of an operand that has several. */
  longword(operand: number, index: number): number {
    return this.wide[4 * operand + index];
  }

  /** Writes a result of 1, 2 or 4 bytes. The rest of a register is left as it was. */
  store(operand: number, size: number, value: number): void {
    const register = this.register[operand];
    const { r } = this.cpu;
    if (register === IN_MEMORY) this.cpu.store(this.address[operand], size, value);
    else if (size === 4) r[register] = value;
    else r[register] ^= (r[register] ^ value) & (size === 1 ? 0xff : 0xffff);
  }

  /** Writes a result of whole longwords, all or none. */
  storeWide(operand: number, size: number, values: Int32Array, first = 0): void {
    const register = this.register[operand];
    this.checkWritable(operand, size);
    for (let i = 0; 4 * i < size; i++) {
      if (register !== IN_MEMORY) this.cpu.r[register + i] = values[first + i];
      else this.cpu.store(this.address[operand] + 4 * i, 4, values[first + i]);
    }
  }

  storeQuadword(operand: number, low: number, high: number): void {
    this.wide[4 * operand] = low;
    this.wide[4 * operand + 1] = high;
    this.storeWide(operand, 8, this.wide, 4 * operand);
  }

  checkWritable(operand: number, size: number): void {
    if (this.register[operand] === IN_MEMORY) this.cpu.checkWritable(this.address[operand], size);
  }
}
