// One instruction as source for ../wasm/compile.ts, with its ways out still to be resolved.
//
// Generated code keeps VAX registers in the locals r0 to r14. It never throws and never faults: an
// instruction first makes sure, changing nothing, that it can finish, and otherwise bails out to
// the interpreter. Its text is ours; all that the guest program contributes is numbers.

import type { DecodedInstruction } from '../architecture/decode';

/** Source text: an expression, or statements. */
export type Code = string;

export type Statement =
  | Code
  /** Sets a register that is not worth a local for this alone. */
  | { readonly kind: 'restore'; readonly register: number; readonly value: Code }
  | { readonly kind: 'jump'; readonly condition?: Code; readonly destination: number }
  /** Leave the unit, as the context has changed. */
  | { readonly kind: 'leave'; readonly condition?: Code; readonly destination: Code }
  /** Go to an address that is not known until then, but may well be in this unit. */
  | { readonly kind: 'computedJump'; readonly destination: Code }
  /** The operands are evaluated: have the interpreter's routine do the rest. */
  | { readonly kind: 'handOff'; readonly steps: readonly Step[] };

/** What autoincrement and autodecrement add to a register. */
export type Step = readonly [register: number, amount: number];

export interface Fragment {
  readonly instruction: DecodedInstruction;
  readonly statements: Statement[];
  /** Whether any statement is `break bail`, which leaves the instruction to the interpreter. */
  mayBail: boolean;
  /** How control gets to the next instruction, if it does. */
  continues: 'directly' | 'afterReturn' | 'afterHandOff' | 'never';
  /** Masks of the registers that it needs in locals, and of those that it may change. */
  registersUsed: number;
  registersChanged: number;
  /** The bytes that it was made from: its own, and any entry mask or CASE table. */
  readonly sources: { readonly va: number; readonly length: number }[];
}

export function jumpDestinations({ statements }: Fragment): number[] {
  return statements.flatMap((s) =>
    typeof s !== 'string' && s.kind === 'jump' ? s.destination : [],
  );
}
