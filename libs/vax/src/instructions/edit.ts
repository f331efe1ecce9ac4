// EDITPC: formats a packed decimal string by running a pattern of one-byte operators, some with a
// byte of operand. N, Z and V describe the digits so far, and C says that a significant one has
// been seen. Between operators, the registers are:
//
//   R0 source digits left, and above them   R1 next source byte   R4 source length
//      leading zeros still to supply        R3 next operator      R5 next destination byte
//   R2 fill character, and above it sign
//
// Each operator works on a copy of these and keeps it only once it cannot fault.

import { C, N, V, Z } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import { digitCount, isMinus, MAX_DIGITS, setDecimalCodes } from '../decimal/packed';
import type { Cpu } from '../processor/cpu';
import type { Routine, Routines } from './instruction';
import { resumable } from './resumable';

const BLANK = 0x20;
const MINUS = 0x2d;
const ZERO = 0x30;

const END = 0x00;
/** Operators from here have an operand byte, and from REPEATED a count in their low nibble. */
const WITH_OPERAND = 0x40;
const REPEATED = 0x80;

class Editor {
  digitsLeft: number;
  zerosToSupply: number;
  source: number;
  fill: number;
  sign: number;
  destination: number;
  cc: number;

  constructor(readonly cpu: Cpu) {
    const { r } = cpu;
    this.digitsLeft = r[0] & MAX_DIGITS;
    this.zerosToSupply = (r[0] >> 16) & MAX_DIGITS;
    this.source = r[1];
    this.fill = r[2] & 0xff;
    this.sign = (r[2] >> 8) & 0xff;
    this.destination = r[5];
    this.cc = cpu.cc;
  }

  keep(): void {
    const { r } = this.cpu;
    r[0] = this.digitsLeft | (this.zerosToSupply << 16);
    r[1] = this.source;
    r[2] = this.fill | (this.sign << 8);
    r[5] = this.destination;
    this.cpu.cc = this.cc;
  }

  has(code: number): boolean {
    return (this.cc & code) !== 0;
  }

  put(character: number): void {
    this.cpu.store(this.destination++, 1, character);
  }

  nextDigit(): number {
    if (this.zerosToSupply > 0) {
      this.zerosToSupply--;
      return 0;
    }
    if (this.digitsLeft === 0) throw reservedOperand();
    const byte = this.cpu.load(this.source, 1);
    if ((this.digitsLeft-- & 1) === 1) return (byte >> 4) & 0xf;
    this.source++;
    return byte & 0xf;
  }

  /** Puts the sign, unless significance has already begun. */
  floatSign(): void {
    if (!this.has(C)) this.put(this.sign);
    this.cc |= C;
  }

  moveDigit(floatsSign: boolean): void {
    const digit = this.nextDigit();
    if (digit !== 0) {
      if (floatsSign) this.floatSign();
      this.cc = (this.cc | C) & ~Z;
    }
    this.put(this.has(C) ? ZERO + digit : this.fill);
  }

  /** Makes the source seem to have `length` digits, by dropping some or supplying zeros. */
  adjustInput(length: number): void {
    if (length === 0 || length > MAX_DIGITS) throw reservedOperand();
    this.zerosToSupply = 0;
    while (this.digitsLeft > length) if (this.nextDigit() !== 0) this.cc = (this.cc | V | C) & ~Z;
    this.zerosToSupply = length - this.digitsLeft;
  }

  /** Overwrites `count` characters with the fill, from `back` before the destination. */
  refill(back: number, count: number, when: boolean): void {
    if (back === 0) throw reservedOperand();
    for (let i = 0; when && i < count; i++)
      this.cpu.store(this.destination - back + i, 1, this.fill);
  }
}

/** By opcode, less any repeat count. */
const OPERATORS: Partial<Record<number, (e: Editor, operand: number) => void>> = {
  0x01: (e) => e.floatSign(), // EO$END_FLOAT
  0x02: (e) => (e.cc &= ~C), // EO$CLEAR_SIGNIF
  0x03: (e) => (e.cc |= C), // EO$SET_SIGNIF
  0x04: (e) => e.put(e.sign), // EO$STORE_SIGN
  0x40: (e, character) => (e.fill = character), // EO$LOAD_FILL
  0x41: (e, character) => (e.sign = character), // EO$LOAD_SIGN
  0x42: (e, character) => (e.sign = e.has(N) ? e.sign : character), // EO$LOAD_PLUS
  0x43: (e, character) => (e.sign = e.has(N) ? character : e.sign), // EO$LOAD_MINUS
  0x44: (e, character) => e.put(e.has(C) ? character : e.fill), // EO$INSERT
  0x45: (e, length) => e.refill(length, length, e.has(Z)), // EO$BLANK_ZERO
  0x46: (e, length) => e.refill(length, 1, e.has(Z)), // EO$REPLACE_SIGN
  0x47: (e, length) => e.adjustInput(length), // EO$ADJUST_INPUT
  0x80: (e) => e.put(e.fill), // EO$FILL
  0x90: (e) => e.moveDigit(false), // EO$MOVE
  0xa0: (e) => e.moveDigit(true), // EO$FLOAT
};

/** EDITPC length, source, pattern, destination. */
const begin: Routine = (cpu, { value }) => {
  const { r } = cpu;
  const digits = digitCount(value[0]);
  const negative = isMinus(cpu.load(value[1] + (digits >> 1), 1));
  r[0] = r[4] = digits;
  r[1] = value[1];
  r[2] = BLANK | ((negative ? MINUS : BLANK) << 8);
  r[3] = value[2];
  r[5] = value[3];
  cpu.cc = negative ? N | Z : Z;
};

function end(cpu: Cpu): void {
  const { r } = cpu;
  if (r[0] !== 0) throw reservedOperand();
  r[0] = r[4];
  r[1] -= r[4] >> 1;
  r[2] = r[4] = 0;
  setDecimalCodes(cpu, (cpu.cc & Z) === 0 ? cpu.cc : cpu.cc & ~N);
}

function runOperator(cpu: Cpu): boolean {
  const { r } = cpu;
  const opcode = cpu.load(r[3], 1) & 0xff;
  if (opcode === END) {
    end(cpu);
    return true;
  }
  const repeats = opcode >= REPEATED ? opcode & 0xf : 1;
  const operate = OPERATORS[opcode >= REPEATED ? opcode & 0xf0 : opcode];
  if (!operate || repeats === 0) throw reservedOperand();
  const hasOperand = opcode >= WITH_OPERAND && opcode < REPEATED;
  const operand = hasOperand ? cpu.load(r[3] + 1, 1) & 0xff : 0;
  const editor = new Editor(cpu);
  for (let i = 0; i < repeats; i++) operate(editor, operand);
  editor.keep();
  r[3] += hasOperand ? 2 : 1;
  cpu.charge(1);
  return false;
}

export const EDIT: Routines = { EDITPC: resumable(begin, runOperator) };
