// Showing messages. One goes to SYS$OUTPUT, and to SYS$ERROR too if that is somewhere else.
import { INHIBIT_MESSAGE, VmsError } from '../defs';
import { type Frame, MESSAGE_PARTS, type Routine } from '../exec';
import { withoutPasswords } from '../files';
import { linesOf } from './failure';
import { putRecords, standardStream } from './records';

/** Leaves out the parts that SET MESSAGE has turned off. */
function trimmed(lines: readonly string[], hiddenParts: number): readonly string[] {
  if (hiddenParts === 0) return lines;
  const shown = (part: number, text: string): string[] =>
    (hiddenParts & part) === 0 ? [text] : [];
  return lines.flatMap((line) => {
    const [, mark, facility, severity, ident, text] =
      /^([%-])(\w+)-(\w)-(\w+), (.*)$/.exec(line) ?? [];
    if (mark === undefined) return shown(MESSAGE_PARTS.text, line);
    const label = [
      ...shown(MESSAGE_PARTS.facility, facility),
      ...shown(MESSAGE_PARTS.severity, severity),
      ...shown(MESSAGE_PARTS.ident, ident),
    ].join('-');
    const parts = [...(label ? [mark + label] : []), ...shown(MESSAGE_PARTS.text, text)];
    return parts.length > 0 ? [parts.join(', ')] : [];
  });
}

/** Never fails: there would be no way left to say so. */
export function* putMessage(frame: Frame, lines: readonly string[]): Routine {
  const shown = trimmed(lines.map(withoutPasswords), frame.exec.control.hiddenMessageParts);
  let previous: string | undefined;
  for (const name of shown.length > 0 ? ['SYS$OUTPUT', 'SYS$ERROR'] : []) {
    try {
      const stream = yield* standardStream(frame, name, 'write');
      if (stream.name !== previous) yield* putRecords(frame, stream, shown);
      previous = stream.name;
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
    }
  }
}

/** Shows an error, and gives its status marked as shown. Anything but a VmsError is thrown on. */
export function* report(frame: Frame, error: unknown): Routine<number> {
  if (!(error instanceof VmsError)) throw error;
  yield* putMessage(frame, linesOf(error));
  return error.status | INHIBIT_MESSAGE;
}
