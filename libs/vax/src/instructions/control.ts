// Branches, loops, CASE and subroutines.

import { C, N, PC, SP, V, Z } from '../architecture/constants';
import {
  compareCodes,
  lessUnsigned,
  lowBits,
  signCodes,
  signExtend,
} from '../architecture/numbers';
import type { Cpu } from '../processor/cpu';
import type { Operands } from '../processor/operands';
import { forIntegerTypes } from './instruction';
import type { Routine, Routines } from './instruction';

const jump: Routine = (cpu, op) => (cpu.r[PC] = op.value[0]);

const jumpToSubroutine: Routine = (cpu, op) => {
  cpu.push(cpu.r[PC]);
  cpu.r[PC] = op.value[0];
};

const branchIfAny =
  (codes: number): Routine =>
  (cpu, op) => {
    if ((cpu.cc & codes) !== 0) cpu.r[PC] = op.value[0];
  };

const branchIfNone =
  (codes: number): Routine =>
  (cpu, op) => {
    if ((cpu.cc & codes) === 0) cpu.r[PC] = op.value[0];
  };

/** Adds to a loop's index and returns its new value. C is kept. */
function advance(cpu: Cpu, op: Operands, operand: number, size: number, step: number): number {
  const exact = op.value[operand] + step;
  const index = signExtend(exact, size);
  op.store(operand, size, index);
  cpu.setIntegerCodes(signCodes(index) | (index === exact ? 0 : V) | (cpu.cc & C));
  return index;
}

/** ACBx limit, step, index, destination. */
const addCompareBranch =
  (size: number): Routine =>
  (cpu, op) => {
    const { value } = op;
    const index = advance(cpu, op, 2, size, value[1]);
    if (value[1] < 0 ? index >= value[0] : index <= value[0]) cpu.r[PC] = value[3];
  };

/** CASEx selector, base, limit, followed by limit + 1 displacements from the table's start. */
const branchByTable =
  (size: number): Routine =>
  (cpu, op) => {
    const table = cpu.r[PC];
    const choice = signExtend(op.value[0] - op.value[1], size);
    const limit = op.value[2];
    const mask = lowBits(8 * size);
    if (lessUnsigned(limit, choice)) cpu.r[PC] = table + 2 * (limit & mask) + 2;
    else cpu.r[PC] = table + cpu.load(table + 2 * (choice & mask), 2);
    cpu.cc = compareCodes(choice, limit);
  };

export const CONTROL: Routines = {
  ...forIntegerTypes((x, size) => ({
    [`ACB${x}`]: addCompareBranch(size),
    [`CASE${x}`]: branchByTable(size),
  })),
  NOP: () => undefined,
  BRB: jump,
  BRW: jump,
  JMP: jump,
  BSBB: jumpToSubroutine,
  BSBW: jumpToSubroutine,
  JSB: jumpToSubroutine,
  RSB: (cpu) => {
    cpu.r[PC] = cpu.load(cpu.r[SP], 4);
    cpu.r[SP] += 4;
  },
  BEQL: branchIfAny(Z),
  BNEQ: branchIfNone(Z),
  BLSS: branchIfAny(N),
  BGEQ: branchIfNone(N),
  BLEQ: branchIfAny(N | Z),
  BGTR: branchIfNone(N | Z),
  BLSSU: branchIfAny(C),
  BGEQU: branchIfNone(C),
  BLEQU: branchIfAny(C | Z),
  BGTRU: branchIfNone(C | Z),
  BVS: branchIfAny(V),
  BVC: branchIfNone(V),
  BLBS: (cpu, op) => {
    if ((op.value[0] & 1) !== 0) cpu.r[PC] = op.value[1];
  },
  BLBC: (cpu, op) => {
    if ((op.value[0] & 1) === 0) cpu.r[PC] = op.value[1];
  },
  AOBLSS: (cpu, op) => {
    if (advance(cpu, op, 1, 4, 1) < op.value[0]) cpu.r[PC] = op.value[2];
  },
  AOBLEQ: (cpu, op) => {
    if (advance(cpu, op, 1, 4, 1) <= op.value[0]) cpu.r[PC] = op.value[2];
  },
  SOBGTR: (cpu, op) => {
    if (advance(cpu, op, 0, 4, -1) > 0) cpu.r[PC] = op.value[1];
  },
  SOBGEQ: (cpu, op) => {
    if (advance(cpu, op, 0, 4, -1) >= 0) cpu.r[PC] = op.value[1];
  },
};
