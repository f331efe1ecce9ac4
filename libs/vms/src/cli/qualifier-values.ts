// Kinds of value that the qualifiers of several commands take. Times are in times.ts.
import { CLI } from '../defs';
import { parseUic } from '../files';
import { integerIn, matchKeyword, syntaxError } from './keywords';
import type { ParsedCommand } from './parsed-command';

const MAX_BOUND = 2 ** 31 - 1;

/** `[group,member]`, in octal. Undefined if the qualifier has no value. */
export function uicIn(command: ParsedCommand, qualifier: string): number | undefined {
  const text = command.value(qualifier);
  if (text === undefined) return undefined;
  const uic = parseUic(text);
  if (uic === undefined) throw syntaxError(CLI.IVVALU, text);
  return uic;
}

/** A list such as `(START:2,END:5)`, of numbers from 1. Its keywords are those of `defaults`. */
export function boundsIn<Keyword extends string>(
  values: readonly string[],
  defaults: Readonly<Record<Keyword, number>>,
): Record<Keyword, number> {
  const bounds: Record<Keyword, number> = { ...defaults };
  for (const value of values) {
    const [word, text = ''] = value.split(/[:=]/);
    bounds[matchKeyword(word, Object.keys(defaults) as Keyword[])] = integerIn(text, 1, MAX_BOUND);
  }
  return bounds;
}
