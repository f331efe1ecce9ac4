// Help text, made from command definitions.
import { inRows, upcase } from '../defs';
import { completions } from './keywords';
import { verbOf } from './parser';
import type { Parameter, Qualifier, Syntax } from './syntax';

const WIDTH = 78;
const VALUE_FORMS = {
  required: '=value',
  optional: '[=value]',
  list: '=(value,...)',
  'optional list': '[=(value,...)]',
} as const;

const wordsOf = (text: string): string[] => text.match(/[^ \t/]+/g) ?? [];
const summaryOf = ({ help }: Syntax): string => help.split('\n')[0];

function wrap(text: string, indent: number): string[] {
  return text.match(new RegExp(`(?! )(?:.{1,${WIDTH - indent}}(?= |$)|[^ ]+)`, 'g')) ?? [''];
}

/** Two columns, with the second wrapped. */
export function definitionList(rows: readonly (readonly [term: string, text: string])[]): string[] {
  const indent = Math.max(...rows.map(([term]) => term.length)) + 6;
  return rows.flatMap(([term, text]) =>
    wrap(text, indent).map(
      (line, index) => (index === 0 ? `    ${term}` : '').padEnd(indent) + line,
    ),
  );
}

function inColumns(names: readonly string[]): string[] {
  const width = Math.max(...names.map(({ length }) => length)) + 2;
  const cells = names.map((name) => name.padEnd(width));
  return inRows(cells, Math.floor(WIDTH / width)).map((row) => `  ${row}`.trimEnd());
}

function formatOf({ name, isOptional, form }: Parameter): string {
  const text = name.toLowerCase().replaceAll(' ', '-') + (form === 'list' ? '[,...]' : '');
  return isOptional ? `[${text}]` : text;
}

function qualifierRow([name, { help, value }]: [string, Qualifier]): [string, string] {
  return [`/${name}${value ? VALUE_FORMS[value] : ''}`, help];
}

function describe({ name, help, parameters = [], qualifiers = {} }: Syntax): string[] {
  const rows = Object.entries(qualifiers).map(qualifierRow);
  return [
    '',
    name,
    '',
    ...help.split('\n').flatMap((paragraph) => wrap(paragraph, 2).map((line) => `  ${line}`)),
    '',
    `  Format:  ${[name, ...parameters.map(formatOf)].join(' ')}`,
    ...(rows.length > 0 ? ['', '  Qualifiers:', ...definitionList(rows)] : []),
  ];
}

/** `topic` is a verb, perhaps with a keyword or qualifier, and may be abbreviated or empty. */
export function helpText(table: readonly Syntax[], topic: string): string[] {
  const verbs = [...new Set(table.map(verbOf))].sort();
  const index = ['', '  Information available:', '', ...inColumns(verbs), ''];
  const [word, subtopic] = wordsOf(upcase(topic));
  if (word === undefined) return index;
  const wanted = completions(word, verbs);
  const forms = table
    .filter((form) => wanted.includes(verbOf(form)))
    .sort((one, other) => (one.name < other.name ? -1 : 1));
  if (forms.length === 0) return ['', `  Sorry, no documentation on ${upcase(topic)}`, ...index];

  const chosen = forms.filter(
    ({ name }) => subtopic !== undefined && wordsOf(name)[1]?.startsWith(subtopic),
  );
  const described = chosen.length > 0 ? chosen : forms.filter(({ name }) => wanted.includes(name));
  const others = chosen.length > 0 ? [] : forms.filter((form) => !described.includes(form));
  const listed = definitionList(others.map((form) => [form.name, summaryOf(form)]));
  return [
    ...described.flatMap(describe),
    ...(others.length > 0 ? ['', '  Additional information available:', '', ...listed] : []),
    '',
  ];
}
