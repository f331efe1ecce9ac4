// The one way out of an instruction that cannot finish. Whoever throws a Fault has changed nothing
// that running the instruction again would get wrong; the interpreter backs up and delivers it.

import { Scb } from './constants';
import { hex } from './numbers';

const NAMES = new Map<number, string>(Object.entries(Scb).map(([name, offset]) => [offset, name]));

/** An Error that takes no stack trace, which would cost more than all the rest of a page fault. */
const TracelessError = function () {} as unknown as new () => Error;
Object.setPrototypeOf(TracelessError.prototype, Error.prototype);

export class Fault extends TracelessError {
  /** The offset of its vector in the system control block. */
  readonly vector: number;
  /** Unsigned longwords, in the order in which they lie on the stack from the top. */
  readonly parameters: number[];

  constructor(vector: number, parameters: readonly number[] = []) {
    super();
    this.vector = vector;
    this.parameters = parameters.map((parameter) => parameter >>> 0);
  }

  override get message(): string {
    const name = NAMES.get(this.vector) ?? hex(this.vector);
    return [`${name} fault`, ...this.parameters.map((parameter) => hex(parameter))].join(' ');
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
