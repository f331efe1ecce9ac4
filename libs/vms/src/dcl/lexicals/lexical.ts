// What a lexical function is, and how it gets at its arguments.
import { matchKeyword, syntaxError, trimBlanks } from '../../cli';
import { CLI, upcase } from '../../defs';
import type { Routine } from '../../exec';
import type { Context } from '../session';
import { integerOf, type Value } from '../values';

export interface Lexical {
  /** As HELP shows them. One in brackets may be left out, and one that ends in `...` repeated. */
  readonly parameters: readonly string[];
  readonly help: string;
  /** Its argument is a symbol's name, and is not evaluated. @default false */
  readonly takesSymbolName?: boolean;
  /** It looks up logical names, and so waits while a writer holds their mutex. @default false */
  readonly translates?: boolean;
  evaluate(args: Arguments, context: Context): Value | Routine<Value>;
}

export type Lexicals = Readonly<Record<string, Lexical>>;

export class Arguments {
  /** Throws if there are too many, or a required one is missing. */
  constructor(
    readonly values: readonly (Value | undefined)[],
    { parameters }: Lexical,
  ) {
    const isMissing = (name: string, index: number): boolean =>
      !name.startsWith('[') && values[index] === undefined;
    if (parameters.some(isMissing)) throw syntaxError(CLI.ARGREQ);
    const hasExtra = values.slice(parameters.length).some((value) => value !== undefined);
    if (hasExtra && !parameters.at(-1)?.includes('...')) throw syntaxError(CLI.SYMDEL);
  }

  text(index: number): string {
    return `${this.values[index] ?? ''}`;
  }

  integer(index: number): number {
    return integerOf(this.values[index] ?? 0);
  }

  /** An offset or a length. */
  count(index: number): number {
    if (this.integer(index) < 0) throw syntaxError(CLI.INVRANGE);
    return this.integer(index);
  }

  /** In capitals, without blanks around it. */
  word(index: number): string {
    return upcase(trimBlanks(this.text(index)));
  }

  /** The entry of a table that a keyword argument names. */
  choose<Entry>(index: number, table: Readonly<Record<string, Entry>>, byDefault = ''): Entry {
    return table[matchKeyword(this.word(index) || byDefault, Object.keys(table))];
  }
}
