// Where the next command comes from: the terminal, the host's list, a device or a procedure.
import {
  type Ask,
  checkLength,
  readCommandLine,
  syntaxError,
  trimBlanks,
  withoutComment,
} from '../cli';
import { CLI, RMS, SS, VmsError } from '../defs';
import type { Routine } from '../exec';
import {
  getRecord,
  putLines,
  readDevice,
  type ReadOptions,
  report,
  type Stream,
  type TypedLine,
} from '../rtl';
import { exitProcedure, logOut } from './completion';
import { type Procedure, splitLabel, type Statement } from './procedure';
import { remember } from './recall';
import type { Context } from './session';
import { substituteApostrophes } from './substitution';

/** Asking again would fail again, for ever, so a terminal that cannot be read counts as hung up. */
function* readTerminal({ frame, session }: Context, options: ReadOptions): Routine<TypedLine> {
  try {
    return yield* readDevice(frame, frame.pcb.terminal, options);
  } catch (error) {
    if (error instanceof VmsError && (error.status === SS.CONTROLY || error.status === RMS.TNS))
      throw error;
    session.status = yield* report(frame, error);
    return { text: '', ending: 'hang-up' };
  }
}

/** Undefined at the end, which a device that cannot be read has reached too. */
function* readLine({ frame, session }: Context, stream: Stream): Routine<string | undefined> {
  try {
    return yield* getRecord(frame, stream);
  } catch (error) {
    session.status = yield* report(frame, error);
    return undefined;
  }
}

/** Ctrl/Z only cancels the command, but a terminal that will send no more logs the process out. */
export function askTerminal(context: Context): Ask {
  const { session } = context;
  return function* (prompt) {
    const { history, keys, recalledLine: initial } = session;
    const meaningOf = keys.definitions.length > 0 ? keys.press.bind(keys) : undefined;
    session.recalledLine = undefined;
    const { text, ending } = yield* readTerminal(context, { prompt, history, initial, meaningOf });
    if (ending === 'hang-up' && text === '') yield* logOut(context);
    return ending === 'control-z' ? undefined : text;
  };
}

function* fromOutsideProcedure(context: Context, line: string): Routine<string> {
  const [label, text] = splitLabel(trimBlanks(line.replace(/^[ \t]*\$/, '')));
  if (label !== undefined) yield* report(context.frame, syntaxError(CLI.NOLBLS, `${label}:`));
  return yield* substituteApostrophes(context, text);
}

/** SET VERIFY shows a command after substitution, which is how 'F$VERIFY(0)' can hide its own line. */
function* verify(
  context: Context,
  { lines }: Procedure,
  statement: Statement,
  text: string,
): Routine {
  const { start, end, label } = statement;
  const inComment = /!.*('F\$VER\w*\([^)]*\))/i.exec(lines[start].slice(0, 256))?.[1];
  if (inComment !== undefined && !statement.text.includes(inComment))
    yield* substituteApostrophes(context, inComment);
  if (!context.session.verifiesCommands) return;
  const shown =
    text === statement.text ? lines.slice(start, end) : [`$ ${label ? `${label}: ` : ''}${text}`];
  yield* putLines(context.frame, shown);
}

function* fromProcedure(context: Context, procedure: Procedure): Routine<string> {
  const statement = procedure.nextStatement();
  if (!statement) {
    yield* exitProcedure(context, context.session.status);
    return '';
  }
  const text = yield* substituteApostrophes(context, checkLength(statement.text));
  yield* verify(context, procedure, statement, text);
  return text;
}

/** The next command, after apostrophe substitution. It may be empty. */
export function* nextCommand(context: Context): Routine<string> {
  const { level, prompt } = context.session;
  const { source, pendingCommand } = level;
  level.pendingCommand = undefined;
  const waiting = pendingCommand ?? level.startupCommands.shift();
  if (waiting !== undefined) return waiting;
  if (level.isInteractive && context.session.isCaptive) yield* logOut(context);
  if (source.kind === 'procedure') return yield* fromProcedure(context, source.procedure);
  if (source.kind !== 'list' && source.kind !== 'device') {
    const typed = (yield* readCommandLine(askTerminal(context), prompt)) ?? '';
    remember(context.session, typed);
    return yield* fromOutsideProcedure(context, typed);
  }
  const line =
    source.kind === 'list' ? source.commands.shift() : yield* readLine(context, source.stream);
  if (line === undefined) yield* logOut(context);
  return yield* fromOutsideProcedure(context, withoutComment(checkLength(line ?? '')));
}
