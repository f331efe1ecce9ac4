// Abbreviations, and the errors that point at a piece of a command.
import { CLI } from '../defs';
import { messageControl } from '../exec';
import { Failure } from '../rtl';

const SIGNIFICANT_LETTERS = 4;

/** A message followed by the piece of the command that is at fault, between backslashes. */
export function syntaxError(status: number, segment = ''): Failure {
  return new Failure(status, [
    messageControl(status),
    ...(segment === '' ? [] : [` \\${segment}\\`]),
  ]);
}

/** The names that a word could stand for. One that it spells in full hides the others. */
export function completions<Name extends string>(word: string, names: readonly Name[]): Name[] {
  const exact = names.find((name) => name === word);
  return exact
    ? [exact]
    : [...new Set(names.filter((name) => word !== '' && name.startsWith(word)))];
}

/**
 * DCL looks at only four letters of a verb, keyword or qualifier, which is why a procedure can write
 * DELETEE to dodge a symbol. We look at more where they help.
 */
export function significantPart(word: string, names: readonly string[]): string {
  const start = word.slice(0, SIGNIFICANT_LETTERS);
  return completions(word, names).length === 0 && completions(start, names).length === 1
    ? start
    : word;
}

/** The one keyword that a word abbreviates. Throws CLI$_ABKEYW, or `unknownStatus`. */
export function matchKeyword<Name extends string>(
  word: string,
  names: readonly Name[],
  unknownStatus: number = CLI.IVKEYW,
): Name {
  const found = completions(word, names);
  if (found.length !== 1) throw syntaxError(found.length === 0 ? unknownStatus : CLI.ABKEYW, word);
  return found[0];
}

/** Like {@link matchKeyword}, where NO may come in front. */
export function matchNegatable<Name extends string>(
  word: string,
  names: readonly Name[],
  unknownStatus: number = CLI.IVKEYW,
): { name: Name; isNegated: boolean } {
  const isNegated =
    word.startsWith('NO') &&
    completions(word, names).length === 0 &&
    completions(word.slice(2), names).length > 0;
  return { name: matchKeyword(isNegated ? word.slice(2) : word, names, unknownStatus), isNegated };
}

/** A whole number in decimal, or after %X, %O or %D. Undefined if the text is not one. */
export function parseInteger(text: string): number | undefined {
  const [, sign, hex, octal, decimal] =
    /^([+-]?)(?:%X([\dA-F]+)|%O([0-7]+)|(?:%D)?(\d+))$/i.exec(text) ?? [];
  if (sign === undefined) return undefined;
  const digits = hex ? `0x${hex}` : octal ? `0o${octal}` : decimal;
  return Number(BigInt.asIntN(32, sign === '-' ? -BigInt(digits) : BigInt(digits)));
}

/** Throws CLI$_NUMBER, or CLI$_IVVALU if the number is out of range. */
export function integerIn(text: string, least: number, most: number): number {
  const value = parseInteger(text);
  if (value === undefined) throw syntaxError(CLI.NUMBER, text);
  if (value < least || value > most) throw syntaxError(CLI.IVVALU, text);
  return value;
}
