// What an SDA command is. Most only read memory and give lines, and know nothing of where those go.
import type { ParsedCommand, Syntax } from '../../cli';
import { SS } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { type Failure, failure } from '../../rtl';
import type { Session } from './session';

/** In place of a line, from a display that has worked for a while with nothing to show. */
export const BREATHER = undefined;

/** Lines, made as they are wanted. If it throws a VmsError, the lines before that are still shown. */
export type Display = Iterable<string | typeof BREATHER, void>;

export interface SdaCommand extends Syntax {
  readonly show?: (session: Session, command: ParsedCommand) => Display;
  /** For the few that use files. */
  readonly act?: (session: Session, command: ParsedCommand, frame: Frame) => Routine;
}

/** `text` is like `BADSYM, unknown symbol "X"`. */
export const sdaError = (text: string): Failure => failure(`%SDA-E-${text}`, SS.BADPARAM);

/** Which of these qualifiers were given, or else all of them. /ALL means all. */
export function chosenOf<Name extends string>(
  command: ParsedCommand,
  names: readonly Name[],
  byDefault = names,
): readonly Name[] {
  if (command.has('ALL')) return names;
  const given = names.filter((name) => command.has(name));
  return given.length > 0 ? given : byDefault;
}
