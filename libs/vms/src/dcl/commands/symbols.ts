// Commands that show, delete and hide symbols.
import { matchNegatable, type ParsedCommand, syntaxError } from '../../cli';
import { CLI, matchesWildcard } from '../../defs';
import { fao } from '../../exec';
import { hasWildcard } from '../../files';
import { putLines } from '../../rtl';
import { type BuiltIn, RESERVED_SYMBOLS, type Session } from '../session';
import type { DclSymbol, SymbolTable } from '../symbols';

const NAME = { name: 'Symbol', isOptional: true } as const;
const TABLE_QUALIFIERS = {
  ALL: { help: 'Every symbol in the table.' },
  GLOBAL: { help: 'The global table.' },
  LOCAL: { help: "This level's table." },
};

function describe({ name, shortest, value }: DclSymbol, isGlobal: boolean): string {
  const spelling =
    shortest < name.length ? `${name.slice(0, shortest)}*${name.slice(shortest)}` : name;
  const shown =
    typeof value === 'number'
      ? fao('!SL   Hex = !-!XL  Octal = !-!OL', value)
      : `"${value.replace(/[^ -~\x80-\xff]/g, '.')}"`;
  return `  ${spelling} ${isGlobal ? '==' : '='} ${shown}`;
}

function patternOf(command: ParsedCommand): string {
  if (command.parameter(0) === '' && !command.has('ALL')) throw syntaxError(CLI.INSFPRM);
  return command.parameter(0) || '*';
}

function tablesToShow(session: Session, command: ParsedCommand, pattern: string): SymbolTable[] {
  if (command.has('GLOBAL')) return [session.globals];
  if (command.has('LOCAL') || command.has('ALL')) return [session.level.symbols];
  if (hasWildcard(pattern)) return [session.level.symbols, session.globals];
  return [session.tableWith(pattern) ?? session.level.symbols];
}

function symbolsIn(table: SymbolTable, pattern: string): DclSymbol[] {
  if (hasWildcard(pattern)) return table.all().filter(({ name }) => matchesWildcard(name, pattern));
  const symbol = table.find(pattern);
  return symbol ? [symbol] : [];
}

const showSymbol: BuiltIn = {
  name: 'SHOW SYMBOL',
  help: 'Shows the value of a symbol. The name may have wildcards.',
  parameters: [NAME],
  qualifiers: TABLE_QUALIFIERS,
  keepsStatus: true,
  perform({ frame, session }, command) {
    const pattern = patternOf(command);
    const lines = tablesToShow(session, command, pattern).flatMap((table) =>
      symbolsIn(table, pattern).map((symbol) => describe(symbol, table === session.globals)),
    );
    if (lines.length === 0 && !command.has('ALL')) throw syntaxError(CLI.UNDSYM);
    return putLines(frame, lines);
  },
};

const deleteSymbol: BuiltIn = {
  name: 'DELETE/SYMBOL',
  help: "Deletes a symbol, by default from this level's table.",
  parameters: [NAME],
  qualifiers: { ...TABLE_QUALIFIERS, LOG: { help: 'Names each symbol as it is deleted.' } },
  perform({ frame, session }, command) {
    const kind = command.has('GLOBAL') ? 'GLOBAL' : 'LOCAL';
    const table = kind === 'GLOBAL' ? session.globals : session.level.symbols;
    const names = symbolsIn(table, patternOf(command))
      .map(({ name }) => name)
      .filter((name) => !RESERVED_SYMBOLS.includes(name));
    if (names.length === 0 && !command.has('ALL')) throw syntaxError(CLI.UNDSYM);
    for (const name of names) table.delete(name);
    return putLines(
      frame,
      command.has('LOG')
        ? names.map((name) => `%DCL-I-DELSYM, ${kind} symbol ${name} has been deleted`)
        : [],
    );
  },
};

const setSymbol: BuiltIn = {
  name: 'SET SYMBOL',
  help: 'Hides symbols from this procedure and those that it calls.',
  qualifiers: {
    ALL: { help: 'For verbs and other uses of symbols alike, which is the default.' },
    SCOPE: {
      help: "NOLOCAL hides outer levels' symbols, and NOGLOBAL the global ones.",
      value: 'list',
    },
  },
  keepsStatus: true,
  perform({ session: { level } }, command) {
    for (const word of command.list('SCOPE')) {
      const { name, isNegated } = matchNegatable(word, ['LOCAL', 'GLOBAL']);
      level[name === 'LOCAL' ? 'seesOuterSymbols' : 'seesGlobalSymbols'] = !isNegated;
    }
  },
};

export const SYMBOL_COMMANDS = [showSymbol, deleteSymbol, setSymbol];
