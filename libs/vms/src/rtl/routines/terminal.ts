// A line to or from the user, whose SYS$INPUT and SYS$OUTPUT may also be files.
import { LIB, RMS, SS, upcase } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { commandLine } from '../command-line';
import { getLine, putLines } from '../records';
import { longArgument, type Routines, setOptionalLong } from './arguments';
import { storeText, textArgument } from './descriptors';

/** The arguments are the result, and optionally a prompt and a word for the length. */
function* giveLine(frame: Frame, text: string | undefined): Routine<number> {
  const hasFitted = yield* storeText(frame, 0, text ?? '', 2);
  if (text === undefined) return RMS.EOF;
  return hasFitted ? SS.NORMAL : LIB.INPSTRTRU;
}

function* getInput(frame: Frame, from: string): Routine<number> {
  return yield* giveLine(frame, yield* getLine(frame, textArgument(frame, 1, ''), from));
}

/** Prompts if the command had no text, or if the flag asks; the flag is then set for the next call. */
function* getForeign(frame: Frame): Routine<number> {
  const line = (longArgument(frame, 3, 0) & 1) === 1 ? '' : commandLine(frame);
  setOptionalLong(frame, 3, 1);
  if (line !== '' || frame.argument(1) === 0) return yield* giveLine(frame, line);
  const typed = yield* getLine(frame, textArgument(frame, 1));
  return yield* giveLine(frame, typed && upcase(typed));
}

export const TERMINAL_ROUTINES: Routines = {
  *LIB$PUT_OUTPUT(frame) {
    yield* putLines(frame, [textArgument(frame, 0)]);
    return SS.NORMAL;
  },
  LIB$GET_INPUT: (frame) => getInput(frame, 'SYS$INPUT'),
  LIB$GET_COMMAND: (frame) => getInput(frame, 'SYS$COMMAND'),
  LIB$GET_SCREEN: (frame) => getInput(frame, 'SYS$INPUT'),
  SCR$GET_SCREEN: (frame) => getInput(frame, 'SYS$INPUT'),
  LIB$GET_FOREIGN: getForeign,
};
