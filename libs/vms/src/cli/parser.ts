// Parses a command line against a table of definitions, for DCL or for a utility with commands of its own.
import { CLI } from '../defs';
import { messageControl } from '../exec';
import { Failure } from '../rtl';
import {
  completions,
  matchKeyword,
  matchNegatable,
  significantPart,
  syntaxError,
} from './keywords';
import { Item, ParsedCommand } from './parsed-command';
import { outsideQuotes, Scanner } from './scanner';
import type { Parameter, Qualifier, Syntax } from './syntax';

const PARAMETER_VALUE = /(?:"[^"]*"?|\[[^\]"]*\]|[^ \t/,+"])+/y;
const NAME_VALUE = /[\w$.-]+:?/y;
const QUALIFIER_VALUE = /(?:"[^"]*"?|\[[^\]"]*\]|[^ \t/,()"])+/y;

/** The line would do with more on the end of it. */
export class MissingParameter extends Failure {
  constructor(readonly prompt: string) {
    super(CLI.INSFPRM, [messageControl(CLI.INSFPRM)]);
  }
}

export const verbOf = ({ name }: Syntax): string => name.split(/[ /]/)[0];
const partAfter = (separator: string, { name }: Syntax): string | undefined =>
  name.split(separator)[1];

const indexes = new WeakMap<readonly Syntax[], Map<string, Syntax[]>>();

function byVerb<Definition extends Syntax>(
  table: readonly Definition[],
): Map<string, Definition[]> {
  let index = indexes.get(table);
  if (!index) {
    const verbs = table.map(verbOf);
    index = new Map(verbs.map((verb) => [verb, table.filter((_, at) => verbs[at] === verb)]));
    indexes.set(table, index);
  }
  return index as Map<string, Definition[]>;
}

/** Every definition of the verb that a word stands for. */
function formsOfVerb<Definition extends Syntax>(
  word: string,
  table: readonly Definition[],
): Definition[] {
  const index = byVerb(table);
  const exact = index.get(word);
  if (exact) return exact;
  const owner = table.find(({ shortForms }) => shortForms?.includes(word));
  const names = [...index.keys()];
  const verbs = owner ? [verbOf(owner)] : completions(significantPart(word, names), names);
  if (verbs.length !== 1) throw syntaxError(verbs.length === 0 ? CLI.IVVERB : CLI.ABVERB, word);
  return index.get(verbs[0]) ?? [];
}

/** The form that a qualifier anywhere on the line selects, as /SYMBOL does for DELETE. */
function formByQualifier<Definition extends Syntax>(
  forms: readonly Definition[],
  line: string,
): Definition | undefined {
  const selectors = forms.flatMap((form) => partAfter('/', form) ?? []);
  if (selectors.length === 0) return undefined;
  const names = [...selectors, ...forms.flatMap((form) => Object.keys(form.qualifiers ?? {}))];
  const words: string[] = [];
  outsideQuotes(line, (text) => {
    words.push(
      ...text
        .split('/')
        .slice(1)
        .map((piece) => new Scanner(piece).word()),
    );
    return text;
  });
  const used = words
    .map((word) => completions(significantPart(word, names), names))
    .filter((found) => found.length === 1)
    .flat();
  return forms.find((form) => used.includes(partAfter('/', form) ?? ''));
}

/** Takes the keyword, if the verb has one. Qualifiers in front of it are moved behind it. */
function chooseForm<Definition extends Syntax>(
  forms: readonly Definition[],
  scanner: Scanner,
): [Definition, Scanner] {
  const selected = formByQualifier(forms, scanner.remainder);
  if (selected) return [selected, scanner];
  const plain = forms.find((form) => form.name === verbOf(form));
  const keywords = forms.flatMap((form) => partAfter(' ', form) ?? []);
  if (plain && completions(new Scanner(scanner.remainder).word(), keywords).length === 0)
    return [plain, scanner];
  if (keywords.length === 0)
    throw syntaxError(CLI.IVQUAL, scanner.accept('/') ? scanner.word() : '');

  const qualifiers = scanner.take(/(?:\/[^ \t]+[ \t]*)+/y) ?? '';
  if (scanner.peek() === '') throw new MissingParameter('_What: ');
  const keyword = matchKeyword(
    significantPart(scanner.word() || scanner.rest(), keywords),
    keywords,
  );
  const [form] = forms.filter((candidate) => partAfter(' ', candidate) === keyword);
  // SET PROMPT=X and its kind write their parameter after an equals sign.
  scanner.accept('=');
  return [form, new Scanner(`${qualifiers} ${scanner.remainder}`)];
}

function takeQualifierValues(scanner: Scanner, name: string, { value: kind }: Qualifier): string[] {
  const hasValue = scanner.accept('=') || scanner.accept(':');
  if (!hasValue) return [];
  if (!kind) throw syntaxError(CLI.NOVALU, name);
  const isList = scanner.accept('(');
  const values: string[] = [];
  do {
    const value = scanner.value(QUALIFIER_VALUE);
    if (value === undefined) throw syntaxError(CLI.VALREQ, name);
    values.push(value);
  } while (isList && scanner.accept(','));
  if (isList && !scanner.accept(')')) throw syntaxError(CLI.NOPAREN, name);
  if (values.length > 1 && !kind.endsWith('list')) throw syntaxError(CLI.ONEVAL, name);
  return values;
}

function takeQualifiers(scanner: Scanner, command: ParsedCommand, item?: Item): void {
  while (scanner.accept('/')) {
    const selector = partAfter('/', command.definition);
    const qualifiers: Record<string, Qualifier> = {
      ...(selector && { [selector]: { help: '' } }),
      ...command.definition.qualifiers,
    };
    const names = Object.keys(qualifiers);
    const { name, isNegated } = matchNegatable(
      significantPart(scanner.word(), names),
      names,
      CLI.IVQUAL,
    );
    const qualifier = qualifiers[name];
    const values = takeQualifierValues(scanner, name, isNegated ? { help: '' } : qualifier);
    const needsValue = !isNegated && (qualifier.value === 'required' || qualifier.value === 'list');
    if (needsValue && values.length === 0) throw syntaxError(CLI.VALREQ, name);
    const owner = qualifier.isPositional ? item : command;
    if (!owner) throw syntaxError(CLI.IVQLOC, name);
    owner.uses.set(name, { isNegated, values, earlier: owner.uses.get(name) });
  }
}

function takeParameter(
  scanner: Scanner,
  command: ParsedCommand,
  { form, name }: Parameter,
): Item[] {
  if (form === 'rest') return [new Item(scanner.rest())];
  const items: Item[] = [];
  for (
    let separator: string | undefined = '';
    separator !== undefined;
    separator = scanner.take(/[,+]/y)
  ) {
    if (separator !== '' && form !== 'list') throw syntaxError(CLI.NOLIST, separator);
    if (scanner.peek() === '') throw new MissingParameter(`_${name}: `);
    const text = scanner.value(form === 'name' ? NAME_VALUE : PARAMETER_VALUE);
    if (text === undefined) throw syntaxError(CLI.PARMDEL, scanner.peek());
    const item = new Item(text, separator === '+');
    items.push(item);
    takeQualifiers(scanner, command, item);
    if (form === 'name') break;
  }
  return items;
}

/** Throws a Failure with DCL's message for the first thing that is wrong. */
export function parseCommand<Definition extends Syntax>(
  line: string,
  table: readonly Definition[],
): ParsedCommand<Definition> {
  const start = new Scanner(line);
  if (!/[A-Za-z@]/.test(start.peek())) throw syntaxError(CLI.NOCOMD);
  const [definition, scanner] = chooseForm(
    formsOfVerb(start.take(/@/y) ?? start.word(), table),
    start,
  );
  const command = new ParsedCommand(definition, table, line);
  takeQualifiers(scanner, command);
  for (const parameter of definition.parameters ?? []) {
    if (scanner.peek() !== '') command.parameters.push(takeParameter(scanner, command, parameter));
    else if (!parameter.isOptional) throw new MissingParameter(`_${parameter.name}: `);
  }
  if (scanner.peek() !== '')
    throw syntaxError(CLI.MAXPARM, scanner.value(PARAMETER_VALUE) ?? scanner.peek());
  return command;
}
