// A template writes the code for one kind of instruction, given its evaluated operands.
// It must do exactly what the routine of the same name in ../../instructions does.

import type { Emitter } from '../emitter';
import type { Operand } from '../operands';

/** What a template returns, before it has changed anything, for a case that it does not cover. */
export const DECLINED = 'declined';

export type Template = (e: Emitter, op: readonly Operand[]) => typeof DECLINED | void;

/** Templates by mnemonic. */
export type Templates = Record<string, Template>;

/** The last operand of an instruction that branches. */
export function branchDestination(op: readonly Operand[]): number {
  return op[op.length - 1].constant ?? 0;
}
