// Integer arithmetic and logic. On overflow the low-order bits are stored and V is set.

import { Arithmetic, C, N, V, Z } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import { compareCodes, lessUnsigned, signCodes, signExtend } from '../architecture/numbers';
import type { Cpu } from '../processor/cpu';
import { IN_MEMORY } from '../processor/operands';
import type { Operands } from '../processor/operands';
import { forIntegerTypes } from './instruction';
import type { Routine, Routines } from './instruction';
import { moveTo } from './move';
import { divideQuadword, productHigh } from './quadword';

/** Stores `a` combined with `b` in an operand, and sets the condition codes. */
type Operation = (cpu: Cpu, op: Operands, to: number, size: number, a: number, b: number) => void;

const add: Operation = (cpu, op, to, size, a, b) => {
  const sum = signExtend(a + b, size);
  op.store(to, size, sum);
  cpu.setIntegerCodes(signCodes(sum) | (sum === a + b ? 0 : V) | (lessUnsigned(sum, a) ? C : 0));
};

const subtract: Operation = (cpu, op, to, size, a, b) => {
  const result = signExtend(a - b, size);
  op.store(to, size, result);
  cpu.setIntegerCodes(
    signCodes(result) | (result === a - b ? 0 : V) | (lessUnsigned(a, b) ? C : 0),
  );
};

const multiply: Operation = (cpu, op, to, size, a, b) => {
  const product = signExtend(Math.imul(a, b), size);
  op.store(to, size, product);
  cpu.setIntegerCodes(signCodes(product) | (product === a * b ? 0 : V));
};

/** When there is no quotient to store, the dividend takes its place. */
const divide: Operation = (cpu, op, to, size, a, b) => {
  const exact = b === 0 ? a : Math.trunc(a / b);
  const quotient = signExtend(exact, size);
  op.store(to, size, quotient);
  cpu.setIntegerCodes(signCodes(quotient) | (b !== 0 && quotient === exact ? 0 : V));
  if (b === 0) cpu.trap(Arithmetic.integerDivideByZero);
};

/** Each has a two-operand form, `b, a`, and a three-operand form, `b, a, result`. */
const BINARY: Record<string, Operation> = {
  ADD: add,
  SUB: subtract,
  MUL: multiply,
  DIV: divide,
  BIS: (cpu, op, to, size, a, b) => moveTo(cpu, op, to, size, a | b),
  BIC: (cpu, op, to, size, a, b) => moveTo(cpu, op, to, size, a & ~b),
  XOR: (cpu, op, to, size, a, b) => moveTo(cpu, op, to, size, a ^ b),
};

function routinesOfSize(x: string, size: number): Routines {
  const routines: Routines = {
    [`INC${x}`]: (cpu, op) => add(cpu, op, 0, size, op.value[0], 1),
    [`DEC${x}`]: (cpu, op) => subtract(cpu, op, 0, size, op.value[0], 1),
    [`MNEG${x}`]: (cpu, op) => subtract(cpu, op, 1, size, 0, op.value[0]),
    [`CMP${x}`]: (cpu, op) => (cpu.cc = compareCodes(op.value[0], op.value[1])),
    [`TST${x}`]: (cpu, op) => (cpu.cc = signCodes(op.value[0])),
    [`BIT${x}`]: (cpu, op) => (cpu.cc = signCodes(op.value[0] & op.value[1]) | (cpu.cc & C)),
  };
  for (const [name, operate] of Object.entries(BINARY)) {
    routines[`${name}${x}2`] = (cpu, op) => operate(cpu, op, 1, size, op.value[1], op.value[0]);
    routines[`${name}${x}3`] = (cpu, op) => operate(cpu, op, 2, size, op.value[1], op.value[0]);
  }
  return routines;
}

/** ADWC with `sign` 1, SBWC with -1. */
const withCarry =
  (sign: number): Routine =>
  (cpu, op) => {
    const carry = cpu.cc & C;
    const signed = op.value[1] + sign * (op.value[0] + carry);
    const unsigned = (op.value[1] >>> 0) + sign * ((op.value[0] >>> 0) + carry);
    const result = signed | 0;
    op.store(1, 4, result);
    cpu.setIntegerCodes(
      signCodes(result) | (result === signed ? 0 : V) | (result >>> 0 === unsigned ? 0 : C),
    );
  };

const addAligned: Routine = (cpu, op) => {
  if (op.register[1] === IN_MEMORY && (op.address[1] & 1) !== 0) throw reservedOperand();
  add(cpu, op, 1, 2, op.value[1], op.value[0]);
};

const shiftLong: Routine = (cpu, op) => {
  const count = op.value[0];
  const source = op.value[1];
  const result = count < 0 ? source >> Math.min(-count, 31) : count < 32 ? source << count : 0;
  const overflow = count > 0 && result >> Math.min(count, 31) !== source;
  op.store(2, 4, result);
  cpu.setIntegerCodes(signCodes(result) | (overflow ? V : 0));
};

function storeQuadword(cpu: Cpu, op: Operands, to: number, low: number, high: number): void {
  op.storeQuadword(to, low, high);
  cpu.cc = high < 0 ? N : (low | high) === 0 ? Z : 0;
}

const shiftQuadword: Routine = (cpu, op) => {
  let count = op.value[0];
  let low = op.longword(1, 0);
  let high = op.longword(1, 1);
  let overflow = false;
  while (count !== 0) {
    const bits = Math.min(Math.abs(count), 31);
    if (count > 0) {
      overflow ||= (high << bits) >> bits !== high;
      high = (high << bits) | (low >>> (32 - bits));
      low <<= bits;
    } else {
      low = (low >>> bits) | (high << (32 - bits));
      high >>= bits;
    }
    count -= count > 0 ? bits : -bits;
  }
  storeQuadword(cpu, op, 2, low, high);
  if (overflow) cpu.setIntegerCodes(cpu.cc | V);
};

const extendedMultiply: Routine = (cpu, op) => {
  const { value } = op;
  const low = Math.imul(value[0], value[1]) + value[2];
  storeQuadword(cpu, op, 3, low | 0, productHigh(value[0], value[1], value[2]));
};

/** When there is no quotient to store, it is the dividend's low half, with no remainder. */
const extendedDivide: Routine = (cpu, op) => {
  const divisor = op.value[0];
  const low = op.longword(1, 0);
  const exact = divideQuadword(low, op.longword(1, 1), divisor);
  const fits = exact === (exact | 0);
  const quotient = fits ? exact | 0 : low;
  op.checkWritable(3, 4);
  op.store(2, 4, quotient);
  op.store(3, 4, fits ? (low - Math.imul(quotient, divisor)) | 0 : 0);
  cpu.setIntegerCodes(signCodes(quotient) | (fits ? 0 : V));
  if (divisor === 0) cpu.trap(Arithmetic.integerDivideByZero);
};

/** INDEX subscript, low, high, size, indexin, indexout. */
const index: Routine = (cpu, op) => {
  const { value } = op;
  const result = Math.imul((value[4] + value[0]) | 0, value[3]);
  op.store(5, 4, result);
  cpu.cc = signCodes(result);
  if (value[0] < value[1] || value[0] > value[2]) cpu.trap(Arithmetic.subscriptRange);
};

export const INTEGER: Routines = {
  ...forIntegerTypes(routinesOfSize),
  ADWC: withCarry(1),
  SBWC: withCarry(-1),
  ADAWI: addAligned,
  ASHL: shiftLong,
  ASHQ: shiftQuadword,
  ROTL: (cpu, op) =>
    moveTo(cpu, op, 2, 4, (op.value[1] << op.value[0]) | (op.value[1] >>> -op.value[0])),
  EMUL: extendedMultiply,
  EDIV: extendedDivide,
  INDEX: index,
};
