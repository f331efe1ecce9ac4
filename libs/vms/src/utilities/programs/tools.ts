// What MACRO, LINK and LIBRARY have in common.
import type { Item, ParsedCommand } from '../../cli';
import { bytesOf, INHIBIT_MESSAGE, SEVERITY, SS } from '../../defs';
import { formatTime, type Frame, type Routine } from '../../exec';
import { type ParsedSpec, parseSpec } from '../../files';
import { putMessage } from '../../rtl';
import { type Diagnostic, formatDiagnostic, worstSeverity } from '../../toolchain';
import { isDiskFile, writeOutput } from '../file-access';

/** Each tool's VMS facility number. */
const FACILITIES = { MACRO: 125, LINK: 100, LIBRAR: 134 } as const;
const SEVERITIES = { W: SEVERITY.WARNING, E: SEVERITY.ERROR, F: SEVERITY.SEVERE } as const;

export const dateNow = ({ exec }: Frame): string => formatTime(exec.timers.now) ?? '';

/** Shows the diagnostics, and gives a status as severe as the worst of them. */
export function* reportDiagnostics(
  frame: Frame,
  diagnostics: readonly Diagnostic[],
): Routine<number> {
  yield* putMessage(frame, diagnostics.flatMap(formatDiagnostic));
  const worst = worstSeverity(diagnostics);
  if (worst === undefined || worst === 'I') return SS.NORMAL;
  return INHIBIT_MESSAGE | (FACILITIES[diagnostics[0].facility] << 16) | SEVERITIES[worst];
}

/** Each input is in the same directory as the one before it, unless it says otherwise. */
export function parseInputs(
  frame: Frame,
  items: readonly Item[],
  typeOf: (item: Item) => string,
): ParsedSpec[] {
  let directory = '';
  return items.map((item) => {
    const spec = parseSpec(frame, item.text, typeOf(item), directory);
    if (isDiskFile(spec)) directory = spec.device + spec.directory;
    return spec;
  });
}

/** Writes the file that a qualifier such as /LIST=file asks for, if the tool has made it. */
export function* writeProduct(
  frame: Frame,
  command: ParsedCommand,
  qualifier: string,
  defaults: string,
  contents: Uint8Array | string | undefined,
): Routine {
  if (contents === undefined) return;
  const spec = parseSpec(frame, command.value(qualifier) ?? '', defaults);
  const bytes = typeof contents === 'string' ? bytesOf(contents) : contents;
  yield* writeOutput(frame, `${command.definition.name}-F`, spec, bytes);
}
