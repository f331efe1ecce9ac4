// A console command: a verb, with words and /QUALIFIERS in any order. Numbers are hexadecimal.

/** The console prints its message after a question mark, and abandons any command file. */
export class ConsoleError extends Error {}

export interface ConsoleCommand {
  readonly verb: string;
  readonly words: readonly string[];
  readonly qualifiers: readonly (readonly [name: string, value: string | undefined])[];
}

/** Undefined if the line is blank or a comment. */
export function parseConsoleLine(line: string): ConsoleCommand | undefined {
  const text = line.replace(/!.*/, '').replace(/^\s*@/, '@ ');
  const [verb, ...pieces] = text.match(/\/?[^\s/]+/g) ?? [];
  if (verb === undefined) return undefined;
  const qualifiers = pieces
    .filter((piece) => piece.startsWith('/'))
    .map((piece) => piece.slice(1).split(/[:=]/))
    .map(([name, value]) => [name, value] as const);
  return { verb, words: pieces.filter((piece) => !piece.startsWith('/')), qualifiers };
}

/** The first name that the word abbreviates. */
export function abbreviated<Name extends string>(
  word: string,
  names: readonly Name[],
): Name | undefined {
  return word === '' ? undefined : names.find((name) => name.startsWith(word));
}

/** The command's qualifiers, by their full names. */
export function qualifiersOf<Name extends string>(
  { qualifiers }: ConsoleCommand,
  names: readonly Name[],
): Map<Name, string | undefined> {
  return new Map(
    qualifiers.map(([word, value]) => {
      const name = abbreviated(word, names);
      if (!name) throw new ConsoleError(`/${word} IS NOT A QUALIFIER OF THIS COMMAND`);
      return [name, value];
    }),
  );
}

export function hexNumber(word = ''): number {
  if (/^[\dA-F]{1,8}$/.test(word)) return parseInt(word, 16);
  throw new ConsoleError(`'${word}' IS NOT A HEXADECIMAL NUMBER`);
}
