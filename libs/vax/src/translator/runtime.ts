// Everything that generated code can name, besides its own locals.

import { countOnes } from '../architecture/numbers';
import { EntryMask } from '../instructions/procedure';
import { divideQuadword, productHigh } from '../instructions/quadword';
import { copyBytes, countEqual, countUntil, countWhile, fillBytes } from '../memory/byte-runs';
import { readRight, writeRight } from '../memory/rights';
import { MISS } from '../memory/translation-buffer';
import type { Cpu } from '../processor/cpu';
import type { Operands } from '../processor/operands';
import type { CodeWatch } from './code-watch';
import { FLOAT_RUNTIME } from './float-runtime';

export type Runtime = Readonly<Record<string, unknown>>;

/** Where generated code leaves the cycles that it did not use. */
export const BUDGET_LEFT = new Int32Array(1);

const ONES_IN = new Uint8Array(EntryMask.REGISTERS + 1).map((_, mask) => countOnes(mask));

export function createRuntime(cpu: Cpu, operands: Operands, watch: CodeWatch): Runtime {
  const { mmu, memory } = cpu;

  // Refills as for a read. Setting a modify bit is a change, which has to wait for the interpreter.
  const find = (va: number, length: number, mode: number, right: number): number =>
    mmu.tryTranslate(va, readRight(mode)) === MISS ? MISS : mmu.buffer.lookup(va, length, right);

  return {
    ...FLOAT_RUNTIME,
    cpu,
    registers: cpu.r,
    tb: mmu.buffer.entries,
    memory: memory.view,
    ram: memory,
    budgetLeft: BUDGET_LEFT,
    operandValue: operands.value,
    operandWide: operands.wide,
    operandRegister: operands.register,
    operandAddress: operands.address,
    onesIn: ONES_IN,
    imul: Math.imul,
    clz32: Math.clz32,
    ...{ productHigh, divideQuadword, copyBytes, fillBytes, countEqual, countUntil, countWhile },
    findReadable: (va: number, length: number, mode: number): number =>
      find(va, length, mode, readRight(mode)),
    /** Allows a write to data that shares its page with translated code. */
    findWritable: (va: number, length: number, mode: number): number => {
      const pa = find(va, length, mode, writeRight(mode));
      return pa === MISS || watch.holdsCode(pa, length) ? MISS : pa;
    },
  };
}
