// Packed decimal arithmetic. A string is two operands: its number of digits, and its address.

import { Arithmetic, C, N, V, Z } from '../architecture/constants';
import { signCodes } from '../architecture/numbers';
import {
  digitCount,
  leaveAddresses,
  powerOfTen,
  readPacked,
  setDecimalCodes,
  writePacked,
} from '../decimal/packed';
import type { Cpu } from '../processor/cpu';
import type { Routine, Routines } from './instruction';

/** Combines the second string with the first. There is no answer to a division by zero. */
type Operation = (second: bigint, first: bigint) => bigint | undefined;

/** The result goes to the string whose length is operand `to`: the second string, or a third. */
const arithmetic =
  (operate: Operation, to: number): Routine =>
  (cpu, { value }) => {
    const firstDigits = digitCount(value[0]);
    const secondDigits = digitCount(value[2]);
    const digits = digitCount(value[to]);
    const first = readPacked(cpu, firstDigits, value[1]);
    const result = operate(readPacked(cpu, secondDigits, value[3]), first);
    if (result === undefined) return cpu.trap(Arithmetic.decimalDivideByZero);
    setDecimalCodes(cpu, writePacked(cpu, digits, value[to + 1], result));
    leaveAddresses(cpu, value[1], value[3], to === 2 ? undefined : value[5]);
  };

function compare(cpu: Cpu, digitsA: number, a: number, digitsB: number, b: number): void {
  const difference = readPacked(cpu, digitsA, a) - readPacked(cpu, digitsB, b);
  cpu.cc = difference < 0n ? N : difference === 0n ? Z : 0;
  leaveAddresses(cpu, a, b);
}

const move: Routine = (cpu, { value }) => {
  const digits = digitCount(value[0]);
  cpu.cc = writePacked(cpu, digits, value[2], readPacked(cpu, digits, value[1])) | (cpu.cc & C);
  leaveAddresses(cpu, value[1], value[2]);
};

/** ASHP count, source, round, destination. `round` is added to the first digit shifted out. */
const shift: Routine = (cpu, { value }) => {
  const count = value[0];
  const digits = digitCount(value[4]);
  const source = readPacked(cpu, digitCount(value[1]), value[2]);
  const round = BigInt(source < 0n ? -(value[3] & 0xf) : value[3] & 0xf);
  const result =
    count >= 0 ? source * powerOfTen(count) : (source / powerOfTen(-count - 1) + round) / 10n;
  setDecimalCodes(cpu, writePacked(cpu, digits, value[5], result));
  leaveAddresses(cpu, value[2], value[5]);
};

const fromLongword: Routine = (cpu, { value }) => {
  setDecimalCodes(cpu, writePacked(cpu, digitCount(value[1]), value[2], BigInt(value[0])));
  leaveAddresses(cpu, 0, value[2]);
};

/** The destination may be one of the registers that the instruction itself sets, and then wins. */
const toLongword: Routine = (cpu, op) => {
  const source = readPacked(cpu, digitCount(op.value[0]), op.value[1]);
  const wrapped = BigInt.asIntN(32, source);
  const result = Number(wrapped) | 0;
  op.checkWritable(2, 4);
  leaveAddresses(cpu, op.value[1], 0);
  op.store(2, 4, result);
  cpu.setIntegerCodes(signCodes(result) | (wrapped === source ? 0 : V));
};

export const DECIMAL: Routines = {
  ADDP4: arithmetic((a, b) => a + b, 2),
  ADDP6: arithmetic((a, b) => a + b, 4),
  SUBP4: arithmetic((a, b) => a - b, 2),
  SUBP6: arithmetic((a, b) => a - b, 4),
  MULP: arithmetic((a, b) => a * b, 4),
  DIVP: arithmetic((a, b) => (b === 0n ? undefined : a / b), 4),
  CMPP3: (cpu, { value: v }) => compare(cpu, digitCount(v[0]), v[1], digitCount(v[0]), v[2]),
  CMPP4: (cpu, { value: v }) => compare(cpu, digitCount(v[0]), v[1], digitCount(v[2]), v[3]),
  MOVP: move,
  ASHP: shift,
  CVTLP: fromLongword,
  CVTPL: toLongword,
};
