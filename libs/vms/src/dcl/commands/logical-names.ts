// Commands for logical names. Defining SYS$OUTPUT or SYS$ERROR as a file also opens that file, which
// stays open until the name goes.
import { Mode } from '@vaxcluster/vax';
import type { Command, ParsedCommand } from '../../cli';
import { CLI, SS, VmsError } from '../../defs';
import {
  formatMessage,
  type Frame,
  MAX_TRANSLATIONS,
  type NameTable,
  type Routine,
} from '../../exec';
import { hasWildcard, isPermanentFileName, matchesWildcard, visibleTranslation } from '../../files';
import {
  check,
  directStream,
  holdStream,
  putLines,
  putMessage,
  releaseStream,
  unsupported,
} from '../../rtl';
import { openOutput, translationIn } from '../levels';
import { TABLE_NAMES, tablesNamed } from '../names';
import type { BuiltIn } from '../session';

/** As $CRELOG and $DELLOG number them. */
const TABLE_NUMBERS: Readonly<Record<string, number>> = { system: 0, process: 2 };
export const OUTPUT_NAMES = ['SYS$OUTPUT', 'SYS$ERROR'];

const TABLE_QUALIFIERS = {
  JOB: { help: 'The same as /PROCESS.' },
  PROCESS: { help: "Your process's table." },
  SYSTEM: { help: "This node's table. Changing it needs SYSNAM." },
  TABLE: { help: 'The table by name: LNM$PROCESS or LNM$SYSTEM.', value: 'required' },
} as const;
const MODE_QUALIFIERS = {
  EXECUTIVE_MODE: { help: 'For the system table, whose names are all of this mode.' },
  SUPERVISOR_MODE: { help: 'The name outlasts images. This is the default.' },
  USER_MODE: { help: 'The name lasts until the next image exits.' },
};
const DEFINE_QUALIFIERS = {
  ...TABLE_QUALIFIERS,
  ...MODE_QUALIFIERS,
  LOG: { help: '/NOLOG says nothing when a name is superseded.' },
  TRANSLATION_ATTRIBUTES: {
    help: 'Accepted for rooted directories. No name is concealed.',
    value: 'list',
  },
} as const;

function tablesOf(command: ParsedCommand): NameTable[] {
  if (command.has('SYSTEM')) return ['system'];
  if (command.has('PROCESS') || command.has('JOB')) return ['process'];
  const tables = tablesNamed(command.value('TABLE') ?? 'LNM$FILE_DEV');
  if (tables.length === 0) throw new VmsError(SS.IVLOGTAB);
  return tables;
}

const modeOf = (command: ParsedCommand): number =>
  command.has('USER_MODE') ? Mode.user : Mode.supervisor;
const withoutColon = (name: string): string => name.replace(/:$/, '');

/** The translation of a supervisor-mode name that stands for an open file. */
export function heldTranslation(frame: Frame, name: string): string | undefined {
  const translation = translationIn(frame, name, Mode.supervisor);
  return translation !== undefined && isPermanentFileName(translation) ? translation : undefined;
}

function* defineName(
  frame: Frame,
  command: ParsedCommand,
  name: string,
  values: readonly string[],
): Routine {
  if (values.length > 1) throw unsupported('a search list');
  const [table] = tablesOf(command);
  const isLasting = table === 'process' && modeOf(command) === Mode.supervisor;
  const held = isLasting ? heldTranslation(frame, name) : undefined;
  const opensFile = isLasting && OUTPUT_NAMES.includes(name) && !directStream(frame, values[0]);
  const translation = opensFile
    ? holdStream(frame, yield* openOutput(frame, values[0]))
    : values[0];
  const status = check(
    yield* frame.call('SYS$CRELOG', TABLE_NUMBERS[table], name, translation, modeOf(command)),
  );
  if (held !== undefined) yield* releaseStream(frame, held);
  if (status === SS.SUPERSEDE && command.has('LOG', true))
    yield* putMessage(frame, [formatMessage(CLI.SUPERSEDE, name)]);
}

const define: BuiltIn = {
  name: 'DEFINE',
  help: 'Defines a logical name, by default for your process.',
  parameters: [{ name: 'Log name' }, { name: 'Equ name', form: 'list' }],
  qualifiers: DEFINE_QUALIFIERS,
  perform: ({ frame }, command) =>
    defineName(frame, command, command.parameter(0), command.texts(1)),
};

const assign: BuiltIn = {
  name: 'ASSIGN',
  help: 'Defines a logical name, like DEFINE but with the name second.',
  parameters: [{ name: 'Device', form: 'list' }, { name: 'Log name' }],
  qualifiers: DEFINE_QUALIFIERS,
  perform: ({ frame }, command) =>
    defineName(frame, command, withoutColon(command.parameter(1)), command.texts(0)),
};

const deassign: BuiltIn = {
  name: 'DEASSIGN',
  help: 'Removes a logical name.',
  parameters: [{ name: 'Log name', isOptional: true }],
  qualifiers: {
    ...TABLE_QUALIFIERS,
    ...MODE_QUALIFIERS,
    ALL: { help: 'Removes all that you have defined.' },
  },
  *perform({ frame }, command) {
    const [[table], mode] = [tablesOf(command), modeOf(command)];
    const name = withoutColon(command.parameter(0));
    if ((name === '') !== command.has('ALL'))
      throw new VmsError(name === '' ? CLI.INSFPRM : CLI.CONFLICT);
    const held = frame.exec.logicalNames
      .list(table)
      .filter((entry) => entry.mode >= mode && (name === '' || entry.name === name))
      .map(({ translation }) => translation)
      .filter(isPermanentFileName);
    check(yield* frame.call('SYS$DELLOG', TABLE_NUMBERS[table], name || 0, mode));
    for (const translation of held) yield* releaseStream(frame, translation);
  },
};

const definition = (name: string, translation: string): string =>
  `"${name}" = "${visibleTranslation(translation)}"`;

/** A name's translation, then that of the name which it leads to, and so on. */
function chainOf({ exec }: Frame, start: string, tables: readonly NameTable[]): string[] {
  const lines: string[] = [];
  let found = exec.logicalNames.find(start, tables);
  while (found && lines.length < MAX_TRANSLATIONS) {
    const { name, translation } = found.entry;
    lines.push(
      `${`${lines.length || ''}`.padEnd(3)}${definition(name, translation)} (${TABLE_NAMES[found.table]})`,
    );
    found = exec.logicalNames.find(withoutColon(translation));
  }
  return lines.length > 0 ? lines : [`%SHOW-S-NOTRAN, no translation for logical name ${start}`];
}

function listingOf({ exec }: Frame, pattern: string, table: NameTable): string[] {
  const entries = exec.logicalNames
    .list(table)
    .filter(({ name }) => matchesWildcard(name, pattern));
  return [
    '',
    `(${TABLE_NAMES[table]})`,
    '',
    ...entries.map(({ name, translation }) => `  ${definition(name, translation)}`).sort(),
  ];
}

const showLogical: Command = {
  name: 'SHOW LOGICAL',
  help: 'Shows logical names: all of them, those that match wildcards, or one with every step of its translation.',
  parameters: [{ name: 'Log name', form: 'list', isOptional: true }],
  qualifiers: TABLE_QUALIFIERS,
  run(frame, command) {
    const tables = tablesOf(command);
    const names = command.items(0).length > 0 ? command.texts(0).map(withoutColon) : ['*'];
    const lines = names.flatMap((name) =>
      hasWildcard(name)
        ? tables.flatMap((table) => listingOf(frame, name, table))
        : chainOf(frame, name, tables),
    );
    return putLines(frame, lines);
  },
};

const showTranslation: BuiltIn = {
  name: 'SHOW TRANSLATION',
  help: "Shows one step of a logical name's translation.",
  parameters: [{ name: 'Log name' }],
  perform({ frame }, command) {
    const name = command.parameter(0);
    const found = frame.exec.logicalNames.find(name);
    const value = visibleTranslation(found?.entry.translation ?? '');
    return putLines(frame, [
      `  ${name} = "${value}"  (${found ? TABLE_NAMES[found.table] : 'undefined'})`,
    ]);
  },
};

export const LOGICAL_NAME_COMMANDS = [define, assign, deassign, showLogical, showTranslation];
