// The shape of a command to the debugger or to PATCH: a verb, perhaps a keyword, qualifiers, and then
// text that is the command's own affair. Unlike DCL's, that text is full of slashes and commas.
import { completions, Scanner, type Syntax, trimBlanks } from '../../cli';
import { VmsError } from '../../defs';
import { linesOf } from '../../rtl';

const MAX_LINE_LENGTH = 1024;

/** A mistake in a command. Whichever tool shows it puts its own name in front. */
export class Complaint extends Error {
  constructor(
    readonly ident: string,
    text: string,
  ) {
    super(text);
  }
}

export function complain(ident: string, text: string): never {
  throw new Complaint(ident, text);
}

export function badSyntax(near: string): never {
  return near === ''
    ? complain('NEEDMORE', 'unexpected end of command line')
    : complain('SYNTAX', `command syntax error at or near '${near.slice(0, 40)}'`);
}

/** Anything but a Complaint or a VmsError is thrown on. */
export function messageFor(facility: string, error: unknown): readonly string[] {
  if (error instanceof Complaint) return [`%${facility}-E-${error.ident}, ${error.message}`];
  if (error instanceof VmsError) return linesOf(error);
  throw error;
}

export interface TypedCommand {
  /** By their full names, each with its value or ''. */
  readonly qualifiers: ReadonlyMap<string, string>;
  readonly text: string;
}

/** For a command's definition, from their help texts. */
export function qualifiersFrom(helps: Readonly<Record<string, string>>): Syntax['qualifiers'] {
  return Object.fromEntries(Object.entries(helps).map(([name, help]) => [name, { help }]));
}

export const takes = (name: string, isOptional = false): Syntax['parameters'] => [
  { name, isOptional },
];

/** The text with all that is in quotation marks or parentheses blotted out, for finding things in. */
export function outermost(text: string): string {
  let depth = 0;
  return text.replace(/"[^"]*"?|'[^']*'?|[^]/g, (piece) => {
    if (piece === '(') depth++;
    const isHidden = depth > 0 || /^["']/.test(piece);
    if (piece === ')' && depth > 0) depth--;
    return isHidden ? '#'.repeat(piece.length) : piece;
  });
}

/** Splits at a character, except in quotation marks and parentheses. */
export function splitAt(text: string, separator: string): string[] {
  let start = 0;
  return outermost(text)
    .split(separator)
    .map(({ length }) => trimBlanks(text.slice(start, (start += length + 1) - 1)));
}

export function withoutRemark(line: string): string {
  if (line.length > MAX_LINE_LENGTH)
    complain('TOOLONG', `a command has at most ${MAX_LINE_LENGTH} characters`);
  return splitAt(line, '!')[0];
}

/** Where an abbreviation could stand for several names, it means the first. */
export function keywordIn<Name extends string>(word: string, names: readonly Name[]): Name {
  return completions(word, names).at(0) ?? badSyntax(word);
}

function chooseVerb<Verb extends Syntax>(scanner: Scanner, verbs: readonly Verb[]): Verb {
  let forms = verbs;
  for (let position = 0; position < forms[0].name.split(' ').length; position++) {
    const wordOf = ({ name }: Syntax): string => name.split(' ')[position];
    const near = trimBlanks(scanner.remainder);
    const word = scanner.word();
    const owner = position === 0 && forms.find(({ shortForms }) => shortForms?.includes(word));
    const found = owner ? [wordOf(owner)] : completions(word, forms.map(wordOf));
    if (found.length > 1) complain('AMBIGUOUS', `'${word}' could be ${found.join(' or ')}`);
    if (found.length === 0) badSyntax(word || near);
    forms = forms.filter((form) => wordOf(form) === found[0]);
  }
  return forms[0];
}

export function parseVerb<Verb extends Syntax>(
  line: string,
  verbs: readonly Verb[],
): [Verb, TypedCommand] {
  const scanner = new Scanner(line);
  const verb = chooseVerb(scanner, verbs);
  const qualifiers = new Map<string, string>();
  while (scanner.accept('/')) {
    const word = scanner.word();
    const name =
      completions(word, Object.keys(verb.qualifiers ?? {})).at(0) ??
      complain('ILLQUALIF', `${verb.name} has no qualifier /${word}`);
    qualifiers.set(name, scanner.take(/[:=]\w+/y)?.slice(1) ?? '');
  }
  const text = scanner.rest();
  if (text !== '' && !verb.parameters) badSyntax(text);
  return [verb, { qualifiers, text }];
}

/** A decimal count, from 1 to `most`. */
export function countIn(text: string, most: number): number {
  if (!/^\d+$/.test(text)) badSyntax(text);
  const count = Number(text);
  return count >= 1 && count <= most
    ? count
    : complain('BADCOUNT', `${text} is not between 1 and ${most}`);
}

/** The text between a pair of quotation marks, of either kind. */
export function quotedText(text: string): string {
  const [, mark, inside] = /^(["'])([^]*)\1$/.exec(text) ?? [];
  return inside !== undefined && !inside.includes(mark)
    ? inside
    : complain('MISQUOTE', `expected one text in quotation marks at ${text}`);
}
