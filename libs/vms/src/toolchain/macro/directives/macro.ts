// Macro definitions and calls, repeat blocks, and the directives that ask about arguments.
import type { Assembly, Directive, Directives } from '../assembly';
import { Body } from '../body';
import { Cursor, type NextLine } from '../cursor';
import { constant } from '../expression';
import { LIMIT } from '../limits';
import { readArgument, readArgumentList } from '../macro-arguments';
import type { Macro } from '../macro-table';
import { fail } from '../messages';
import { MODE, parseOperand } from '../operand';
import { parseAbsolute } from '../parse-expression';

export function callMacro(assembly: Assembly, cursor: Cursor, macro: Macro): void {
  const { actuals, positionalCount } = assembly.macros.bind(macro, cursor, assembly.numberOf);
  assembly.listing.classify('CALLS');
  assembly.input.expand(macro.body.expand(actuals, assembly.numberOf), positionalCount);
}

function bodyLines({ input, listing }: Assembly): NextLine {
  return () => {
    const line = input.nextLine();
    listing.classify('DEFINITIONS');
    return line;
  };
}

const defineMacro: Directive = (assembly, cursor) => {
  assembly.listing.classify('DEFINITIONS');
  const { name, body } = assembly.macros.define(cursor, bodyLines(assembly), assembly.numberOf);
  if ((body.closingName ?? name) !== name) {
    fail('ENDWRNGMAC', `.ENDM ${body.closingName} ends ${name}`);
  }
};

interface Repetition {
  formals: string[];
  /** The actual arguments of each round. */
  rounds: Iterable<string[]>;
  count: number;
}

function repeatBlock(readHeading: (assembly: Assembly, cursor: Cursor) => Repetition): Directive {
  return (assembly, cursor) => {
    let repetition: Repetition = { formals: [], rounds: [], count: 0 };
    try {
      repetition = readHeading(assembly, cursor);
      cursor.expectEnd('DIRSYNX');
    } catch (error) {
      assembly.reportThrown(error);
      cursor.skipRest();
    }
    const body = Body.read(bodyLines(assembly), repetition.formals);
    if (repetition.count * body.leastLineCount > LIMIT.expandedLines) fail('EXPTOOBIG');
    if (!body.isEmpty) assembly.input.expand(repeated(assembly, body, repetition.rounds));
  };
}

function* repeated(
  assembly: Assembly,
  body: Body,
  rounds: Iterable<string[]>,
): Generator<string, void> {
  for (const actuals of rounds) yield* body.expand(actuals, assembly.numberOf);
}

function* emptyRounds(count: number): Generator<string[]> {
  for (let round = 0; round < count; round++) yield [];
}

/** `.IRP NAME,<list>` and `.IRPC NAME,<string>`, which differ in how they split the text. */
function forEachOf(split: (text: string, assembly: Assembly) => string[]): Directive {
  return repeatBlock((assembly, cursor) => {
    const formal = readLeadingName(cursor);
    const texts = readArgumentList(cursor, assembly.numberOf);
    const items = texts.length === 1 ? split(texts[0], assembly) : texts;
    return { formals: [formal], rounds: items.map((item) => [item]), count: items.length };
  });
}

function readLeadingName(cursor: Cursor): string {
  const name = cursor.expectName();
  cursor.accept(',');
  return name;
}

/** Sets the symbol named first to something found out about the rest of the statement. */
function inquiry(answer: (assembly: Assembly, cursor: Cursor) => number): Directive {
  return (assembly, cursor) =>
    assembly.assign(readLeadingName(cursor), constant(answer(assembly, cursor)));
}

/** Mode and register in a byte; for an indexed operand, above the index's byte. */
function addressingMode(assembly: Assembly, cursor: Cursor): number {
  if (cursor.atEnd) return 0;
  const { mode, register, index } = parseOperand(assembly, cursor, { access: 'r', type: 'l' });
  const base = (mode << 4) | register;
  return index === undefined ? base : (base << 8) | (MODE.index << 4) | index;
}

export const MACRO_DIRECTIVES: Directives = {
  '.MACRO': defineMacro,
  '.ENDM .ENDR': () => fail('NOTINMACRO'),
  '.MEXIT': ({ input }) => (input.isExpanding ? input.endExpansion() : fail('NOTINMACRO')),
  '.REPEAT .REPT': repeatBlock((assembly, cursor) => {
    const count = parseAbsolute(assembly, cursor, 'RPTCNTNABS');
    return { formals: [], rounds: emptyRounds(count), count };
  }),
  '.IRP': forEachOf((text, { numberOf }) => readArgumentList(new Cursor(text), numberOf)),
  '.IRPC': forEachOf((text) => [...text]),

  '.NARG': inquiry(({ input }) => input.argumentCount ?? fail('NOTINMACRO')),
  '.NCHR': inquiry(({ numberOf }, cursor) => readArgument(cursor, numberOf).length),
  '.NTYPE': inquiry(addressingMode),

  '.MDELETE'({ macros }, cursor) {
    for (const name of cursor.words()) macros.defined.delete(name);
  },
  '.MCALL'({ macros, numberOf }, cursor) {
    for (const name of cursor.words()) if (!macros.load(name, numberOf)) fail('CANTLOCMAC', name);
  },
  '.LIBRARY'({ macros, request }, cursor) {
    cursor.peek();
    const spec = cursor.delimited();
    macros.libraries.push(request.openLibrary?.(spec) ?? fail('MLBOPNERR', spec));
  },
};
