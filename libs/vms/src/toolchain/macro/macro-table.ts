// Macro definitions, from the source or from libraries, and the binding of a call's arguments.
import type { MacroLibrary } from '../types';
import { Body } from './body';
import { Cursor, type NextLine } from './cursor';
import { readArgument, type SymbolValue } from './macro-arguments';
import { fail } from './messages';

const FIRST_CREATED_LABEL = 30000;

interface Formal {
  name: string;
  defaultText: string;
  /** Written ?NAME: left blank, it becomes a new local label. */
  createsLabel: boolean;
}

export interface Macro {
  name: string;
  formals: Formal[];
  body: Body;
}

export interface Call {
  actuals: string[];
  positionalCount: number;
}

export class MacroTable {
  readonly defined = new Map<string, Macro>();
  private nextCreatedLabel = FIRST_CREATED_LABEL;

  /** The last library is searched first. */
  constructor(readonly libraries: MacroLibrary[]) {}

  /** Reads a definition, from just after .MACRO to its .ENDM. */
  define(cursor: Cursor, nextLine: NextLine, valueOf: SymbolValue): Macro {
    let name: string;
    let formals: Formal[];
    try {
      name = cursor.expectName('ILLMACNAM');
      formals = readFormals(cursor, valueOf);
    } catch (error) {
      Body.read(nextLine, []); // or each line of the body would be one more error
      throw error;
    }
    const body = Body.read(
      nextLine,
      formals.map((formal) => formal.name),
      name,
    );
    const macro = { name, formals, body };
    this.defined.set(name, macro);
    return macro;
  }

  load(name: string, valueOf: SymbolValue): Macro | undefined {
    for (const library of this.libraries.toReversed()) {
      const lines = library.module(name)?.split('\n').values();
      if (!lines) continue;
      const nextLine: NextLine = () => lines.next().value;
      const cursor = new Cursor(nextLine() ?? '', nextLine);
      if (cursor.name() !== '.MACRO') fail('MACLBFMTER', name);
      return this.define(cursor, nextLine, valueOf);
    }
    return undefined;
  }

  /** Reads a call's arguments, positional or NAME=text, and fills in those left blank. */
  bind({ name, formals }: Macro, cursor: Cursor, valueOf: SymbolValue): Call {
    const given: string[] = [];
    let positionalCount = 0;
    let isExpected = false;
    while (!cursor.atEnd || isExpected) {
      const number = cursor.attempt(() => readKeyword(cursor, formals)) ?? positionalCount++;
      const text = readArgument(cursor, valueOf);
      if (text !== '' && number >= formals.length) {
        fail('TOOMNYARGS', `${name} has no place for ${text}`);
      }
      if (text !== '') given[number] = text;
      isExpected = cursor.accept(',');
    }
    const actuals = formals.map(
      ({ createsLabel, defaultText }, number) =>
        given[number] ?? (createsLabel ? `${this.nextCreatedLabel++}$` : defaultText),
    );
    return { actuals, positionalCount };
  }
}

function readFormals(cursor: Cursor, valueOf: SymbolValue): Formal[] {
  const formals: Formal[] = [];
  while (!cursor.atEnd) {
    if (cursor.accept(',')) continue;
    const createsLabel = cursor.accept('?');
    const name = cursor.expectName('ILLMACARGN');
    formals.push({
      name,
      createsLabel,
      defaultText: cursor.accept('=') ? readArgument(cursor, valueOf) : '',
    });
  }
  return formals;
}

function readKeyword(cursor: Cursor, formals: readonly Formal[]): number | undefined {
  const name = cursor.name();
  if (name === undefined || !cursor.accept('=')) return undefined;
  const number = formals.findIndex((formal) => formal.name === name);
  return number < 0 ? undefined : number;
}
