// %LENGTH, %LOCATE and %EXTRACT, which are replaced by their results as a body is expanded.
import { Cursor } from './cursor';
import { isQuoted, readArgument, type SymbolValue } from './macro-arguments';
import { AssemblyError } from './messages';

export type LexicalFunction = (args: string[], valueOf: SymbolValue) => string;

export interface LexicalCall {
  before: string;
  apply: LexicalFunction;
  args: string[];
  after: string;
}

const FUNCTIONS: Readonly<Record<string, LexicalFunction>> = {
  LENGTH: ([text]) => String(text.length),
  LOCATE([sought, text = '', start = '0'], valueOf) {
    const position = text.indexOf(sought, numberOf(start, valueOf));
    return String(position < 0 ? text.length : position);
  },
  EXTRACT([start, length = '0', text = ''], valueOf) {
    const from = numberOf(start, valueOf);
    return text.slice(from, from + numberOf(length, valueOf));
  },
};

/** A position or a length is a decimal number or a symbol. */
function numberOf(text: string, valueOf: SymbolValue): number {
  return Math.max(0, /^\d+$/.test(text) ? Number(text) : valueOf(text.toUpperCase()));
}

/** The first call in a line. One that is not well formed may be part of a string, and is left. */
export function findLexicalCall(line: string): LexicalCall | undefined {
  const match = line.includes('%') ? /%(LENGTH|LOCATE|EXTRACT)\(/i.exec(line) : null;
  if (!match) return undefined;
  const cursor = new Cursor(line.slice(match.index + match[0].length));
  const args = readCallArguments(cursor);
  const apply = FUNCTIONS[match[1].toUpperCase()];
  return args && { before: line.slice(0, match.index), apply, args, after: cursor.rest };
}

function readCallArguments(cursor: Cursor): string[] | undefined {
  const args: string[] = [];
  try {
    do {
      args.push(isQuoted(cursor) ? readArgument(cursor, () => 0) : readBareArgument(cursor));
    } while (cursor.accept(','));
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    return undefined;
  }
  return cursor.accept(')') ? args : undefined;
}

function readBareArgument(cursor: Cursor): string {
  const start = cursor.position;
  cursor.match(/[^\s,)]*/y);
  return cursor.text.slice(start, cursor.position);
}
