// The library routines through which an image asks things of DCL. In a process without it, each gives
// LIB$_NOCLI.
import { Mode } from '@vaxcluster/vax';
import { trimBlanks } from '../cli';
import { CLI, LIB, SS, SYMBOL_TABLE, upcase, VmsError } from '../defs';
import type { Frame, Outcome, Routine } from '../exec';
import { giveText, longArgument, MAX_COMMAND_LENGTH, setOptionalLong, textArgument } from '../rtl';
import { SUBPROCESS_CALLS } from './commands/subprocesses';
import type { Context } from './session';

function symbolName(frame: Frame): string {
  const name = upcase(trimBlanks(textArgument(frame, 0)));
  if (!/^[A-Z$_][\w$]{0,254}$/.test(name)) throw new VmsError(LIB.INVSYMNAM);
  return name;
}

function meansGlobal(frame: Frame, index: number): boolean {
  const table = longArgument(frame, index, SYMBOL_TABLE.LOCAL_SYM);
  if (table !== SYMBOL_TABLE.LOCAL_SYM && table !== SYMBOL_TABLE.GLOBAL_SYM)
    throw new VmsError(LIB.INVARG);
  return table === SYMBOL_TABLE.GLOBAL_SYM;
}

function* getSymbol({ frame, session }: Context): Routine<number> {
  const name = symbolName(frame);
  const symbol = session.findSymbol(name);
  if (!symbol) return LIB.NOSUCHSYM;
  const isGlobal = session.tableWith(name) === session.globals;
  setOptionalLong(frame, 3, isGlobal ? SYMBOL_TABLE.GLOBAL_SYM : SYMBOL_TABLE.LOCAL_SYM);
  return yield* giveText(frame, 1, `${symbol.value}`, 2);
}

function setSymbol({ frame, session }: Context): number {
  const [name, value, isGlobal] = [
    symbolName(frame),
    textArgument(frame, 1),
    meansGlobal(frame, 2),
  ];
  try {
    session.setSymbol(name, value, isGlobal);
    return SS.NORMAL;
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    return error.status === CLI.IVSYMB ? LIB.INVSYMNAM : LIB.INSCLIMEM;
  }
}

function deleteSymbol({ frame, session }: Context): number {
  const name = symbolName(frame);
  const table = meansGlobal(frame, 1) ? session.globals : session.level.symbols;
  const symbol = table.find(name);
  if (symbol) table.delete(symbol.name);
  return symbol ? SS.NORMAL : LIB.NOSUCHSYM;
}

/** DCL's logical names are supervisor mode's, and so outlive the image. Other tables need $CRELNM. */
function logicalName(frame: Frame, tableIndex: number): string {
  const table = textArgument(frame, tableIndex, 'LNM$PROCESS');
  if (!/^LNM\$PROCESS(_TABLE)?$/.test(table)) throw new VmsError(SS.IVLOGTAB);
  return textArgument(frame, 0);
}

/** The image exits, and DCL obeys the command as if it came next. */
function* chain({ frame, session }: Context, command: string): Routine<number> {
  if (command.length > MAX_COMMAND_LENGTH) return LIB.INVARG;
  session.level.pendingCommand = command.replace(/^[ \t]*\$/, '');
  return yield* frame.call('SYS$EXIT', SS.NORMAL);
}

export const LIBRARY_CALLS: Readonly<Record<string, (context: Context) => Outcome>> = {
  ...SUBPROCESS_CALLS,
  LIB$GET_SYMBOL: getSymbol,
  LIB$SET_SYMBOL: setSymbol,
  LIB$DELETE_SYMBOL: deleteSymbol,
  LIB$SET_LOGICAL: ({ frame }) =>
    frame.exec.logicalNames.define(
      'process',
      logicalName(frame, 2),
      textArgument(frame, 1),
      Mode.supervisor,
    ),
  LIB$DELETE_LOGICAL: ({ frame }) =>
    frame.exec.logicalNames.remove('process', logicalName(frame, 1), Mode.supervisor),
  LIB$DO_COMMAND: (context) => chain(context, textArgument(context.frame, 0)),
  LIB$RUN_PROGRAM: (context) => chain(context, `RUN ${textArgument(context.frame, 0)}`),
};
