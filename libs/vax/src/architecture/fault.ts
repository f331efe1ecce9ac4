// The one way out of an instruction that cannot finish. Whoever throws a Fault has changed nothing
// that running the instruction again would get wrong; the interpreter backs up and delivers it.

import { Scb } from './constants';
import { hex } from './numbers';

const NAMES = new Map<number, string>(Object.entries(Scb).map(([name, offset]) => [offset, name]));

export class Fault extends Error {
  /** The offset of its vector in the system control block. */
  readonly vector: number;
  /** Unsigned longwords, in the order in which they lie on the stack from the top. */
  readonly parameters: number[];

  constructor(vector: number, parameters: readonly number[] = []) {
    super(
      [`${NAMES.get(vector) ?? hex(vector)} fault`, ...parameters.map((p) => hex(p))].join(' '),
    );
    this.vector = vector;
    this.parameters = parameters.map((parameter) => parameter >>> 0);
  }
}

export const reservedInstruction = (): Fault => new Fault(Scb.reservedInstruction);
export const reservedOperand = (): Fault => new Fault(Scb.reservedOperand);
export const reservedAddressing = (): Fault => new Fault(Scb.reservedAddressing);
export const arithmeticFault = (code: number): Fault => new Fault(Scb.arithmetic, [code]);

/**
 * The 780's machine check for memory that does not answer: a byte count, then ten longwords of
 * error state. Of those we have the summary (0, a timeout) and the longword address on the SBI.
 */
export function nonexistentMemory(pa: number): Fault {
  return new Fault(Scb.machineCheck, [40, 0, 0, 0, 0, 0, 0, 0, pa >>> 2, 0, 0]);
}
