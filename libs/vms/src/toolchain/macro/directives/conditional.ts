// Conditional assembly: .IF with its parts, and .IIF.
import type { Assembly, Directive, Directives } from '../assembly';
import { directiveOf } from '../body';
import type { Cursor } from '../cursor';
import { settle } from '../expression';
import type { Conditional } from '../input';
import { LIMIT } from '../limits';
import { isQuoted, readArgument } from '../macro-arguments';
import { fail } from '../messages';
import { parseExpression } from '../parse-expression';

type Test = (assembly: Assembly, cursor: Cursor) => boolean;

function comparison(holds: (value: number) => boolean): Test {
  return (assembly, cursor) => {
    const { value } = settle(parseExpression(assembly, cursor), 'IFEXPRNABS');
    assembly.listing.showValue(value);
    return holds(value);
  };
}

const isDefined: Test = (assembly, cursor) =>
  assembly.symbols.definedValue(cursor.word() ?? cursor.expectName('ILLIFCOND')) !== undefined;

const isBlank: Test = (assembly, cursor) => readArgument(cursor, assembly.numberOf) === '';

/** Case counts only in an argument that is quoted. */
const areIdentical: Test = (assembly, cursor) => {
  const read = (): string => {
    const keepsCase = isQuoted(cursor);
    const text = readArgument(cursor, assembly.numberOf);
    return keepsCase ? text : text.toUpperCase();
  };
  const first = read();
  cursor.accept(',');
  return first === read();
};

/** Each test, with the conditions that ask for it and those that ask for its opposite. */
const CONDITIONS: readonly [Test, string[], string[]][] = [
  [comparison((value) => value === 0), ['EQ', 'EQUAL'], ['NE', 'NOT_EQUAL']],
  [comparison((value) => value > 0), ['GT', 'GREATER'], ['LE', 'LESS_EQUAL']],
  [comparison((value) => value < 0), ['LT', 'LESS_THAN'], ['GE', 'GREATER_EQUAL']],
  [isDefined, ['DF', 'DEFINED'], ['NDF', 'NOT_DEFINED']],
  [isBlank, ['B', 'BLANK'], ['NB', 'NOT_BLANK']],
  [areIdentical, ['IDN', 'IDENTICAL'], ['DIF', 'DIFFERENT']],
];

function readCondition(assembly: Assembly, cursor: Cursor): boolean {
  const name = cursor.expectName('ILLIFCOND');
  const [test, affirming] =
    CONDITIONS.find(([, yes, no]) => yes.includes(name) || no.includes(name)) ??
    fail('ILLIFCOND', name);
  cursor.accept(',');
  return test(assembly, cursor) === affirming.includes(name);
}

/** Reads what stands between .IIF and its statement. */
export function readImmediateCondition(assembly: Assembly, cursor: Cursor): boolean {
  const isTrue = readCondition(assembly, cursor);
  cursor.expect(',', 'MSGCMAIIF');
  return isTrue;
}

/** The conditional starts out skipped, and stays so if its condition is in error. */
function open({ input }: Assembly): Conditional {
  if (input.conditionals.length === LIMIT.conditionalDepth) fail('IFLEVLXCED');
  const conditional = { isSkipping: true, place: input.place };
  input.conditionals.push(conditional);
  return conditional;
}

function part(isAssembled: (isTrue: boolean) => boolean): (assembly: Assembly) => void {
  return ({ input, listing }) => {
    const conditional = input.conditionals.at(-1) ?? fail('NOTINANIF');
    conditional.isSkipping = conditional.isTrue === undefined || !isAssembled(conditional.isTrue);
    listing.classify('CONDITIONALS');
  };
}

/** The directives that are obeyed even in skipped text. */
const PARTS: Record<string, (assembly: Assembly) => void> = {
  '.IFF .IF_FALSE': part((isTrue) => !isTrue),
  '.IFT .IF_TRUE': part((isTrue) => isTrue),
  '.IFTF .IF_TRUE_FALSE': part(() => true),
  '.ENDC'({ input, listing }) {
    if (!input.conditionals.pop()) fail('NOTINANIF');
    listing.classify('CONDITIONALS');
  },
};

const startConditional: Directive = (assembly, cursor) => {
  const conditional = open(assembly);
  assembly.listing.classify('CONDITIONALS');
  conditional.isTrue = readCondition(assembly, cursor);
  conditional.isSkipping = !conditional.isTrue;
};

export const CONDITIONAL_DIRECTIVES: Directives = { '.IF': startConditional, ...PARTS };

const WHILE_SKIPPING = new Map<string, (assembly: Assembly) => unknown>([['.IF', open]]);
for (const [names, obey] of Object.entries(PARTS)) {
  for (const name of names.split(' ')) WHILE_SKIPPING.set(name, obey);
}

export function skipLine(assembly: Assembly, line: string): void {
  assembly.listing.classify('CONDITIONALS');
  WHILE_SKIPPING.get(directiveOf(line)?.directive ?? '')?.(assembly);
}
