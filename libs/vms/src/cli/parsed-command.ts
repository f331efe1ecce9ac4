// What the parser found in a command line. Qualifiers are asked for by their full names.
import type { Syntax } from './syntax';

export interface QualifierUse {
  readonly isNegated: boolean;
  readonly values: readonly string[];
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
