// Floating-point arithmetic, comparison and conversion, the same for F, D, G and H.

import { Arithmetic, C, PC, V } from '../architecture/constants';
import { arithmeticFault } from '../architecture/fault';
import { signCodes, signExtend } from '../architecture/numbers';
import type { Accumulator } from '../float/accumulator';
import {
  ALL_BITS,
  compareFloats,
  deliver,
  FLOAT_UNITS,
  forFloatTypes,
  loadOperand,
} from './float-operands';
import type { FloatUnit } from './float-operands';
import { forIntegerTypes } from './instruction';
import type { Routine, Routines } from './instruction';

/** Each leaves its result in `x`. */
const BINARY: Record<string, (x: Accumulator, y: Accumulator) => void> = {
  ADD: (x, y) => x.add(y, ALL_BITS),
  SUB: (x, y) => {
    y.negative = !y.negative;
    x.add(y, ALL_BITS);
  },
  MUL: (x, y) => x.multiply(y, ALL_BITS),
  DIV: (x, y) => {
    if (y.isZero) throw arithmeticFault(Arithmetic.floatingDivideByZero);
    x.divide(y);
  },
};

function arithmetic(letter: string, { format, x, y }: FloatUnit): Routines {
  const routines: Routines = {};
  for (const [name, operate] of Object.entries(BINARY)) {
    for (const operandCount of [2, 3]) {
      routines[`${name}${letter}${operandCount}`] = (cpu, op) => {
        loadOperand(y, format, op, 0);
        loadOperand(x, format, op, 1);
        operate(x, y);
        deliver(cpu, x, format, op, operandCount - 1);
      };
    }
  }
  return routines;
}

function movesAndTests(letter: string, { format, x, y }: FloatUnit): Routines {
  return {
    [`MOV${letter}`]: (cpu, op) => {
      const carry = cpu.cc & C;
      loadOperand(x, format, op, 0);
      deliver(cpu, x, format, op, 1);
      cpu.cc |= carry;
    },
    [`MNEG${letter}`]: (cpu, op) => {
      loadOperand(x, format, op, 0);
      x.negative = !x.negative;
      deliver(cpu, x, format, op, 1);
    },
    [`TST${letter}`]: (cpu, op) => {
      loadOperand(x, format, op, 0);
      cpu.cc = signCodes(x.isZero ? 0 : x.negative ? -1 : 1);
    },
    [`CMP${letter}`]: (cpu, op) => {
      loadOperand(x, format, op, 0);
      loadOperand(y, format, op, 1);
      cpu.cc = signCodes(compareFloats(x, y));
    },
  };
}

/** ACBx limit, step, index, destination. */
const addCompareBranch =
  ({ format, x, y }: FloatUnit): Routine =>
  (cpu, op) => {
    const carry = cpu.cc & C;
    loadOperand(y, format, op, 1);
    loadOperand(x, format, op, 2);
    const countsDown = y.negative;
    x.add(y, ALL_BITS);
    loadOperand(y, format, op, 0);
    deliver(cpu, x, format, op, 2);
    cpu.cc |= carry;
    const order = compareFloats(x, y);
    if (countsDown ? order >= 0 : order <= 0) cpu.r[PC] = op.value[3];
  };

const toInteger =
  ({ format, x }: FloatUnit, size: number, rounded: boolean): Routine =>
  (cpu, op) => {
    loadOperand(x, format, op, 0);
    const integer = x.toInteger(rounded);
    const result = signExtend(integer, size);
    op.store(1, size, result);
    cpu.setIntegerCodes(signCodes(result) | (x.integerOverflow || result !== integer ? V : 0));
  };

const fromInteger =
  ({ format, x }: FloatUnit): Routine =>
  (cpu, op) => {
    x.setInteger(op.value[0]);
    deliver(cpu, x, format, op, 1);
  };

const betweenFormats =
  (from: FloatUnit, to: FloatUnit): Routine =>
  (cpu, op) => {
    loadOperand(from.y, from.format, op, 0);
    to.x.copy(from.y);
    deliver(cpu, to.x, to.format, op, 1);
  };

export const FLOAT: Routines = forFloatTypes((letter, unit) => ({
  ...arithmetic(letter, unit),
  ...movesAndTests(letter, unit),
  ...forIntegerTypes((integer, size) => ({
    [`CVT${letter}${integer}`]: toInteger(unit, size, false),
    [`CVT${integer}${letter}`]: fromInteger(unit),
  })),
  // The opcode table has no use for some of these, such as CVTDG.
  ...forFloatTypes((other) => ({
    [`CVT${letter}${other}`]: betweenFormats(unit, FLOAT_UNITS[other]),
  })),
  [`CVTR${letter}L`]: toInteger(unit, 4, true),
  [`ACB${letter}`]: addCompareBranch(unit),
}));
