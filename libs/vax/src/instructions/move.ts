// Instructions that move, clear or convert integers and addresses, or reach the PSW.

import { C, N, V, Z } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import { lowBits, signCodes, signExtend } from '../architecture/numbers';
import type { Cpu } from '../processor/cpu';
import type { Operands } from '../processor/operands';
import { forIntegerTypes } from './instruction';
import type { Routine, Routines } from './instruction';

const ZEROS = new Int32Array(4);

/** Stores a result that cannot overflow: N and Z describe it, V is cleared and C is kept. */
export function moveTo(cpu: Cpu, op: Operands, operand: number, size: number, value: number): void {
  op.store(operand, size, value);
  cpu.cc = signCodes(value) | (cpu.cc & C);
}

const moveLong: Routine = (cpu, op) => moveTo(cpu, op, 1, 4, op.value[0]);

const pushLong: Routine = (cpu, op) => {
  cpu.push(op.value[0]);
  cpu.cc = signCodes(op.value[0]) | (cpu.cc & C);
};

const moveWide =
  (size: number): Routine =>
  (cpu, op) => {
    let anyBits = 0;
    for (let i = 0; 4 * i < size; i++) anyBits |= op.longword(0, i);
    op.storeWide(1, size, op.wide);
    cpu.cc = (op.longword(0, size / 4 - 1) < 0 ? N : anyBits === 0 ? Z : 0) | (cpu.cc & C);
  };

const clearWide =
  (size: number): Routine =>
  (cpu, op) => {
    op.storeWide(0, size, ZEROS);
    cpu.cc = Z | (cpu.cc & C);
  };

const zeroExtend =
  (fromSize: number, toSize: number): Routine =>
  (cpu, op) =>
    moveTo(cpu, op, 1, toSize, op.value[0] & lowBits(8 * fromSize));

const convertTo =
  (size: number): Routine =>
  (cpu, op) => {
    const result = signExtend(op.value[0], size);
    op.store(1, size, result);
    cpu.setIntegerCodes(signCodes(result) | (result === op.value[0] ? 0 : V));
  };

function pswMask(op: Operands): number {
  if (op.unsignedWord(0) > 0xff) throw reservedOperand();
  return op.value[0];
}

export const MOVE: Routines = {
  ...forIntegerTypes<Routine>((x, size) => ({
    [`MOV${x}`]: (cpu, op) => moveTo(cpu, op, 1, size, op.value[0]),
    [`MCOM${x}`]: (cpu, op) => moveTo(cpu, op, 1, size, ~op.value[0]),
    [`CLR${x}`]: (cpu, op) => moveTo(cpu, op, 0, size, 0),
    [`MOVA${x}`]: moveLong,
    [`PUSHA${x}`]: pushLong,
  })),
  MOVQ: moveWide(8),
  MOVO: moveWide(16),
  CLRQ: clearWide(8),
  CLRO: clearWide(16),
  MOVAQ: moveLong,
  MOVAO: moveLong,
  PUSHAQ: pushLong,
  PUSHAO: pushLong,
  PUSHL: pushLong,
  MOVZBW: zeroExtend(1, 2),
  MOVZBL: zeroExtend(1, 4),
  MOVZWL: zeroExtend(2, 4),
  CVTBW: convertTo(2),
  CVTBL: convertTo(4),
  CVTWB: convertTo(1),
  CVTWL: convertTo(4),
  CVTLB: convertTo(1),
  CVTLW: convertTo(2),
  MOVPSL: (cpu, op) => op.store(0, 4, cpu.status | cpu.cc),
  BISPSW: (cpu, op) => (cpu.psl |= pswMask(op)),
  BICPSW: (cpu, op) => (cpu.psl &= ~pswMask(op)),
};
