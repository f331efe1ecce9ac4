// The commands last typed at the terminal, for the cursor keys and for RECALL.
import { integerIn, parseInteger, trimBlanks, unquote } from '../cli';
import { CLI, upcase } from '../defs';
import { failure, putLines } from '../rtl';
import type { BuiltIn, Session } from './session';

const HISTORY_LINES = 20;
/** A recalled line must leave room in one read to be edited. */
const MAX_RECALLED_LENGTH = 1000;
const NOT_FOUND = '%DCL-W-CMDNOTFND, command not found - use RECALL/ALL to display saved commands';
const RECALL_COMMAND = /^REC(A(LL?)?)?( |\/|$)/i;

export function remember({ history }: Session, line: string): void {
  const text = trimBlanks(line);
  if (text === '' || line.length > MAX_RECALLED_LENGTH || RECALL_COMMAND.test(text)) return;
  if (line !== history[0]) history.unshift(line);
  history.splice(HISTORY_LINES);
}

function find(history: readonly string[], wanted: string): string | undefined {
  if (parseInteger(wanted) !== undefined) return history[integerIn(wanted, 1, HISTORY_LINES) - 1];
  return history.find((line) => upcase(trimBlanks(line)).startsWith(upcase(unquote(wanted))));
}

export const recall: BuiltIn = {
  name: 'RECALL',
  help: 'Brings back one of the last 20 commands, by its number or its start, to edit and enter.',
  parameters: [{ name: 'Command', isOptional: true }],
  qualifiers: {
    ALL: { help: 'Lists them, newest first.' },
    ERASE: { help: 'Forgets them.' },
  },
  *perform({ frame, session }, command) {
    const { history } = session;
    if (command.has('ERASE')) history.length = 0;
    else if (command.has('ALL')) {
      yield* putLines(
        frame,
        history.map((line, index) => `${String(index + 1).padStart(2)} ${line}`),
      );
    } else {
      session.recalledLine = find(history, command.parameter(0));
      if (session.recalledLine === undefined) throw failure(NOT_FOUND, CLI.NOCOMD);
    }
  },
};
