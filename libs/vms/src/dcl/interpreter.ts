// The command loop: read a command, obey it, deal with its status. It keeps nothing on the stack from one
// command to the next, so it can be entered anew after an image exits, or from inside the Ctrl/Y AST.
import { checkLength, completeCommand, parseCommand, trimBlanks, withoutComment } from '../cli';
import { CLI, SS, VmsError } from '../defs';
import { type Routine, waitForNames } from '../exec';
import { report } from '../rtl';
import { assign, isAssignment } from './assignment';
import { complete } from './completion';
import { takeControlY } from './control-y';
import { abandon, startImage } from './images';
import { askTerminal, nextCommand } from './input';
import type { Context, Outcome } from './session';
import { substituteAmpersands, substituteVerb } from './substitution';

/** So many commands cost a millisecond, after which other processes and Ctrl/Y get their turn. */
const COMMANDS_PER_YIELD = 16;

/** Gives the command's status, or nothing to leave $STATUS as it is. */
function* obey(context: Context, typed: string): Routine<Outcome> {
  const { frame, session } = context;
  const { level, commands } = session;
  const text = trimBlanks(typed);
  if (isAssignment(text)) {
    yield* assign(context, text);
    return CLI.NORMAL;
  }
  const expanded = withoutComment(substituteVerb(context, text));
  const line = checkLength(
    trimBlanks(substituteAmpersands(context, expanded)).replace(/^\$/, 'MCR '),
  );
  if (line === '') return undefined;
  const command = level.isInteractive
    ? yield* completeCommand(line, commands, askTerminal(context))
    : parseCommand(line, commands);
  if (!command) return undefined;

  const { definition } = command;
  const isBuiltIn = 'perform' in definition;
  if (level.source.kind === 'interruption' && (!isBuiltIn || definition.endsInterruption)) {
    return yield* abandon(context, typed + command.line.slice(line.length));
  }
  if (!isBuiltIn) return yield* startImage(context, frame.exec.symbol('DCL$UTILITY'), command.line);
  if (definition.parameters) yield* waitForNames(frame);
  const started = definition.perform(context, command);
  const outcome = typeof started === 'object' ? yield* started : started;
  return outcome ?? (definition.keepsStatus ? undefined : CLI.NORMAL);
}

function* step(context: Context): Routine<Outcome> {
  const { frame, session } = context;
  const { level } = session;
  let command = '';
  try {
    if (session.isControlYPending) return yield* takeControlY(context);
    command = yield* nextCommand(context);
    return yield* obey(context, command);
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    if (error.status !== SS.CONTROLY) {
      yield* report(frame, error);
      return error.status;
    }
    // Ctrl/Y broke into a read. If the procedure is continued, it asks again.
    if (level.procedure) level.pendingCommand = command;
    return undefined;
  }
}

/** Returns only to start an image, to end one, or to continue one. */
export function* interpret(context: Context): Routine {
  for (let count = 1; ; count++) {
    const outcome = yield* step(context);
    if (typeof outcome === 'function') return outcome();
    if (typeof outcome === 'number') yield* complete(context, outcome);
    if (count % COMMANDS_PER_YIELD === 0) yield;
  }
}
