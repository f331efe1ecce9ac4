// Reading commands: continuation lines, prompts for what is missing, and a utility's command loop.
import { CLI } from '../defs';
import type { Frame, Routine } from '../exec';
import { getLine, MAX_COMMAND_LENGTH, type ReadOptions, report } from '../rtl';
import { syntaxError } from './keywords';
import type { ParsedCommand } from './parsed-command';
import { MissingParameter, parseCommand } from './parser';
import { trimBlanks, withoutComment, withPlainBlanks } from './scanner';
import type { Syntax } from './syntax';

/** Gives undefined if the user gives up, or there is no more input. */
export type Ask = (prompt: string) => Routine<string | undefined>;

export function checkLength(line: string): string {
  if (line.length > MAX_COMMAND_LENGTH) throw syntaxError(CLI.BUFOVF);
  return line;
}

/** A line without its comment, and without the hyphen that says that the command goes on. */
export function splitContinuation(line: string): { text: string; isContinued: boolean } {
  const text = withPlainBlanks(withoutComment(line));
  const isContinued = trimBlanks(text).endsWith('-');
  return { text: isContinued ? text.slice(0, text.lastIndexOf('-')) : text, isContinued };
}

/** Reads one command, however many lines it takes. */
export function* readCommandLine(ask: Ask, prompt: string): Routine<string | undefined> {
  for (let command = '', shown = prompt; ; shown = `_${prompt}`) {
    const line = yield* ask(shown);
    if (line === undefined) return undefined;
    const { text, isContinued } = splitContinuation(checkLength(line));
    command = checkLength(command + text);
    if (!isContinued) return trimBlanks(command);
  }
}

/** Parses a line, asking for each required parameter that it lacks. Undefined if the user gives up. */
export function* completeCommand<Definition extends Syntax>(
  start: string,
  table: readonly Definition[],
  ask: Ask,
): Routine<ParsedCommand<Definition> | undefined> {
  for (let line = start; ;) {
    try {
      return parseCommand(line, table);
    } catch (error) {
      if (!(error instanceof MissingParameter)) throw error;
      const more = yield* readCommandLine(ask, error.prompt);
      if (more === undefined) return undefined;
      line = checkLength(`${line} ${more}`);
    }
  }
}

/**
 * An interactive utility's main loop. It reads commands from SYS$INPUT until Ctrl/Z, or until `obey`
 * gives `exit`. A mistyped command, or a VmsError that `obey` throws, is shown and the loop goes on.
 */
export function* commandLoop<Definition extends Syntax>(
  frame: Frame,
  prompt: string,
  table: readonly Definition[],
  obey: (command: ParsedCommand<Definition>) => Routine<'exit' | void>,
  meaningOf?: ReadOptions['meaningOf'],
): Routine {
  const ask: Ask = (shown) => getLine(frame, shown, 'SYS$INPUT', meaningOf);
  for (;;) {
    const line = yield* readCommandLine(ask, prompt);
    if (line === undefined) return;
    try {
      const command = line === '' ? undefined : yield* completeCommand(line, table, ask);
      if (command && (yield* obey(command)) === 'exit') return;
    } catch (error) {
      yield* report(frame, error);
    }
  }
}
