// Builds the fragment for one instruction, in two phases. First it may calculate and bail out, but
// change nothing: even autoincrement is only noted. The first change of state ends that phase.

import { Psl } from '../architecture/constants';
import type { ByteReader, DecodedInstruction } from '../architecture/decode';
import type { ConditionCodes } from './condition-codes';
import type { Code, Fragment, Statement } from './fragment';

/** The PSL bits that code is translated for: the access mode, and the integer overflow trap. */
export const CONTEXT_BITS = (3 << Psl.CURRENT_MODE_SHIFT) | Psl.IV;

export interface Surroundings {
  /** The PSL's CONTEXT_BITS, and what they mean. */
  readonly context: number;
  readonly mode: number;
  readonly trapsOverflow: boolean;
  readonly readCode: ByteReader;
  /** Instructions that have often bailed out. They get slower code that copes with more. */
  readonly troublesome: ReadonlySet<number>;
}

export class Emitter {
  readonly fragment: Fragment;
  readonly isTroublesome: boolean;
  private steps = new Map<number, number>();
  private isAttempting = false;
  private names = 0;
  private hasChangedState = false;

  constructor(
    readonly instruction: DecodedInstruction,
    readonly surroundings: Surroundings,
  ) {
    const { address, next } = instruction;
    this.isTroublesome = surroundings.troublesome.has(address);
    this.fragment = {
      instruction,
      statements: [],
      continues: 'directly',
      mayBail: false,
      registersUsed: 0,
      registersChanged: 0,
      sources: [{ va: address, length: (next - address) | 0 }],
    };
  }

  /** Calculates something now, and returns its name. */
  define(value: Code): Code {
    const name = `t${this.names++}`;
    this.add(`let ${name} = ${value};`);
    return name;
  }

  add(statement: Statement): void {
    this.fragment.statements.push(statement);
  }

  bailIf(condition: Code): void {
    if (this.hasChangedState) throw new Error(`${this.instruction.opcode.mnemonic} bails too late`);
    this.add(`if (${condition}) break ${this.isAttempting ? 'attempt' : 'bail'};`);
    this.fragment.mayBail ||= !this.isAttempting;
  }

  /** A register's value, counting the steps that operands have taken so far. */
  register(number: number): Code {
    const step = this.steps.get(number);
    this.fragment.registersUsed |= 1 << number;
    return step ? `(r${number} + ${step})` : `r${number}`;
  }

  step(register: number, amount: number): void {
    this.steps.set(register, (this.steps.get(register) ?? 0) + amount);
  }

  /** Reads a word of the program now, so that changing it will discard the translation. */
  constantWord(va: number): number | undefined {
    const low = this.surroundings.readCode(va);
    const high = this.surroundings.readCode(va + 1);
    if (low === undefined || high === undefined) return undefined;
    this.fragment.sources.push({ va: va | 0, length: 2 });
    return ((high << 24) >> 16) | low;
  }

  /** Ends the first phase, so that `register` names a local from here on. */
  commit(): void {
    this.hasChangedState = true;
    for (const [n] of this.steps) this.assign(n, this.register(n));
    this.steps.clear();
  }

  change(statement: Statement): void {
    this.commit();
    this.add(statement);
  }

  setRegister(number: number, value: Code): void {
    this.commit();
    this.assign(number, value);
  }

  restoreRegister(register: number, value: Code): void {
    this.fragment.registersChanged |= 1 << register;
    this.change({ kind: 'restore', register, value });
  }

  setCodes(codes: ConditionCodes): void {
    const entries = Object.entries(codes) as [string, Code][];
    this.change(entries.map(([name, value]) => `${name} = ${value};`).join(' '));
  }

  /** Names a value that is negative on overflow, and leaves any trap to the interpreter. */
  overflowIf(negative: Code): Code {
    const overflow = this.define(negative);
    if (this.surroundings.trapsOverflow) this.bailIf(`${overflow} < 0`);
    return overflow;
  }

  jumpIf(condition: Code, destination: number): void {
    this.change({ kind: 'jump', condition, destination });
  }

  /** The last statement of an instruction that does not simply go on to the next. */
  end(statement: Statement, continues: Fragment['continues'] = 'never'): void {
    this.change(statement);
    this.fragment.continues = continues;
  }

  /** Writes code that finishes the instruction if it can. Where it would bail out, it goes on. */
  attempt(write: () => void): void {
    const steps = new Map(this.steps);
    this.isAttempting = true;
    this.add('attempt: {');
    write();
    if (this.fragment.continues === 'directly')
      this.end({ kind: 'jump', destination: this.instruction.next });
    this.add('}');
    this.steps = steps;
  }

  /** The steps are left for the interpreter to take, since it may have to undo them. */
  handOff(continues: Fragment['continues']): void {
    this.add({ kind: 'handOff', steps: [...this.steps] });
    this.fragment.continues = continues;
  }

  private assign(register: number, value: Code): void {
    this.fragment.registersUsed |= 1 << register;
    this.fragment.registersChanged |= 1 << register;
    this.add(`r${register} = ${value};`);
  }
}
