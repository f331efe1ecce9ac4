// What the parser found in a command line. Qualifiers are asked for by their full names.
import type { Syntax } from './syntax';

export interface QualifierUse {
  readonly isNegated: boolean;
  readonly values: readonly string[];
  /** The use of the same qualifier before this one. */
  readonly earlier?: QualifierUse;
}

export class Qualifiers {
  /** The last use of each counts. */
  readonly uses = new Map<string, QualifierUse>();

  /** `byDefault` is the answer if neither /NAME nor /NONAME was given. */
  has(name: string, byDefault = false): boolean {
    const use = this.uses.get(name);
    return use ? !use.isNegated : byDefault;
  }

  value(name: string): string | undefined {
    return this.list(name)[0];
  }

  list(name: string): readonly string[] {
    return this.uses.get(name)?.values ?? [];
  }

  /** For a qualifier that may be repeated: the values of each use, in order. */
  lists(name: string): (readonly string[])[] {
    const lists: (readonly string[])[] = [];
    for (let use = this.uses.get(name); use; use = use.earlier) lists.unshift(use.values);
    return lists;
  }
}

/** One value of a parameter, with the positional qualifiers that followed it. */
export class Item extends Qualifiers {
  constructor(
    readonly text: string,
    /** A plus sign, not a comma, joined it to the value before. */
    readonly isConcatenated = false,
  ) {
    super();
  }
}

export class ParsedCommand<Definition extends Syntax = Syntax> extends Qualifiers {
  readonly parameters: Item[][] = [];

  constructor(
    readonly definition: Definition,
    /** Every command that the line could have been, for HELP. */
    readonly table: readonly Definition[],
    readonly line: string,
  ) {
    super();
  }

  /** Counting from 0; '' if it was left out. */
  parameter(index: number): string {
    return this.items(index)[0]?.text ?? '';
  }

  items(index: number): readonly Item[] {
    return this.parameters[index] ?? [];
  }

  texts(index: number): string[] {
    return this.items(index).map(({ text }) => text);
  }
}
