// What an instruction is to the interpreter: the forms of its operands, and a routine to run once
// they are evaluated. A routine changes no register until nothing more can fault.

import type { OperandSpec } from '../architecture/opcodes';
import type { Cpu } from '../processor/cpu';
import type { Operands } from '../processor/operands';

export type Routine = (cpu: Cpu, op: Operands) => void;

/** An instruction that can stop part-way, leaving FPD set and its state in R0 to R5. */
export interface Resumable {
  readonly execute: Routine;
  readonly resume: (cpu: Cpu) => void;
}

/** Routines by mnemonic. */
export type Routines = Record<string, Routine | Resumable>;

export interface OperandForm extends OperandSpec {
  readonly size: number;
  /** Whether evaluating it fetches a value. */
  readonly isRead: boolean;
  readonly isBranch: boolean;
}

export interface Instruction {
  readonly mnemonic: string;
  readonly operands: readonly OperandForm[];
  /** Whether it can jump, which makes what comes after it a place to look for translated code. */
  readonly mayBranch: boolean;
  readonly execute: Routine;
  readonly resume: Resumable['resume'] | undefined;
}

/** Gathers what `define` makes for each of B, W and L. */
export function forIntegerTypes<T>(
  define: (letter: string, size: number) => Record<string, T>,
): Record<string, T> {
  return { ...define('B', 1), ...define('W', 2), ...define('L', 4) };
}
