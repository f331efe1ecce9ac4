// Everything that generated code can name, besides its own locals.

import { countOnes, longwords } from '../architecture/numbers';
import { EntryMask } from '../instructions/procedure';
import { divideQuadword, productHigh } from '../instructions/quadword';
import { copyBytes, countEqual, countUntil, countWhile, fillBytes } from '../memory/byte-runs';
import type { Cpu } from '../processor/cpu';
import type { Operands } from '../processor/operands';
import type { CodeWatch } from './code-watch';
import { FLOAT_RUNTIME } from './float-runtime';
import { SlowAccess } from './slow-access';

export type Runtime = Readonly<Record<string, unknown>>;

/** Where generated code leaves the cycles that it did not use. */
export const BUDGET_LEFT = longwords(1);

const ONES_IN = new Uint8Array(EntryMask.REGISTERS + 1).map((_, mask) => countOnes(mask));

export function createRuntime(cpu: Cpu, operands: Operands, watch: CodeWatch): Runtime {
  const { mmu, memory } = cpu;
  return {
    ...FLOAT_RUNTIME,
    cpu,
    registers: cpu.r,
    tb: mmu.buffer.entries,
    memory: memory.view,
    memoryEnd: memory.size,
    ram: memory,
    slowAccess: new SlowAccess(cpu, watch),
    budgetLeft: BUDGET_LEFT,
    operandValue: operands.value,
    operandWide: operands.wide,
    operandRegister: operands.register,
    operandAddress: operands.address,
    onesIn: ONES_IN,
    imul: Math.imul,
    clz32: Math.clz32,
    ...{ productHigh, divideQuadword, copyBytes, fillBytes, countEqual, countUntil, countWhile },
  };
}
