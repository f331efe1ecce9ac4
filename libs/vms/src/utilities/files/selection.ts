// The qualifiers with which any file command narrows down what its wildcards have matched.
import { parseAbsoluteTime, type ParsedCommand, uicIn } from '../../cli';
import { matchesWildcard } from '../../defs';
import type { Frame } from '../../exec';
import { type FoundFile, splitSpec } from '../../files';

const ONE_DATE = 'A file has one date, that of its last change, so this changes nothing.';

export const SELECTION_QUALIFIERS = {
  BEFORE: { help: 'Only files written before this time, by default today.', value: 'optional' },
  BY_OWNER: { help: 'Only files of this UIC, by default yours.', value: 'optional' },
  CREATED: { help: ONE_DATE },
  EXCLUDE: { help: 'Leaves out the files with these names.', value: 'list' },
  MODIFIED: { help: ONE_DATE },
  SINCE: { help: 'Only files written since this time, by default today.', value: 'optional' },
} as const;

function ownerIn({ pcb }: Frame, command: ParsedCommand): number | undefined {
  return uicIn(command, 'BY_OWNER') ?? (command.has('BY_OWNER') ? pcb.uic : undefined);
}

export function selected(
  frame: Frame,
  command: ParsedCommand,
  files: readonly FoundFile[],
): FoundFile[] {
  const [before, since] = ['BEFORE', 'SINCE'].map((name) =>
    command.has(name)
      ? parseAbsoluteTime(command.value(name) ?? 'TODAY', frame.exec.timers.now)
      : undefined,
  );
  const owner = ownerIn(frame, command);
  const excluded = command
    .list('EXCLUDE')
    .map(splitSpec)
    .map(({ name, type, version }) => (name || '*') + (type || '.*') + (version || ';*'));
  return files.filter(
    (file) =>
      (before === undefined || file.revisionTime < before) &&
      (since === undefined || file.revisionTime >= since) &&
      (owner === undefined || file.header.owner === owner) &&
      !excluded.some((pattern) => matchesWildcard(file.name + file.type + file.version, pattern)),
  );
}
