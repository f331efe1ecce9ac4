// The commands that show logical names and their tables.
import { Mode } from '@vaxcluster/vax';
import type { Command } from '../../cli';
import { matchesWildcard, nameOf, SS, VmsError } from '../../defs';
import {
  type Frame,
  LNM_FLAGS,
  type LogicalName,
  MAX_TRANSLATIONS,
  type NameTable,
} from '../../exec';
import { hasWildcard, visibleTranslation } from '../../files';
import { putLines } from '../../rtl';
import type { BuiltIn } from '../session';
import { TABLE_QUALIFIERS, tableNameIn, withoutColon } from './logical-names';

const MOST_INDENT = 80;
const MODE_NAMES = {
  kernel: Mode.kernel,
  exec: Mode.executive,
  super: Mode.supervisor,
  user: Mode.user,
};
const SHOWN_ATTRIBUTES = [
  'NO_ALIAS',
  'CONFINE',
  'CRELOG',
  'TABLE',
  'CONCEALED',
  'TERMINAL',
] as const;

function attributesIn(flags: number): string {
  const names = SHOWN_ATTRIBUTES.filter((name) => (flags & LNM_FLAGS[name]) !== 0);
  return names.length === 0 ? '' : ` [${names.join().toLowerCase()}]`;
}

/** The first line is `"NAME" = "VALUE"`, and the rest of a search list follows. */
function definitionOf(entry: LogicalName, isFull: boolean, prefix: string, suffix = ''): string[] {
  const { name, mode, attributes, translations } = entry;
  const details = isFull
    ? ` [${nameOf(MODE_NAMES, mode)}]${attributesIn(attributes)}`
    : attributesIn(attributes & LNM_FLAGS.TABLE);
  const [first = '""', ...others] = ((attributes & LNM_FLAGS.TABLE) === 0 ? translations : []).map(
    (each) => `"${visibleTranslation(each.text)}"${isFull ? attributesIn(each.attributes) : ''}`,
  );
  return [
    `${prefix}"${name}"${details} = ${first}${suffix}`,
    ...others.map((value) => `\t= ${value}`),
  ];
}

/** A name's translation, then that of the name which it leads to, and so on. */
function chainOf(
  { exec: { logicalNames } }: Frame,
  start: string,
  tables: readonly NameTable[],
  isFull: boolean,
): string[] {
  const steps: string[][] = [];
  let found = logicalNames.find(start, tables);
  while (found && steps.length < MAX_TRANSLATIONS) {
    steps.push(
      definitionOf(
        found.entry,
        isFull,
        `${steps.length || ''}`.padEnd(3),
        ` (${logicalNames.nameOf(found.table)})`,
      ),
    );
    found = logicalNames.find(withoutColon(found.entry.translation));
  }
  return steps.length > 0
    ? steps.flat()
    : [`%SHOW-S-NOTRAN, no translation for logical name ${start}`];
}

function listingOf(
  { exec: { logicalNames } }: Frame,
  pattern: string,
  table: NameTable,
  isFull: boolean,
): string[] {
  const entries = logicalNames.list(table).filter(({ name }) => matchesWildcard(name, pattern));
  entries.sort((one, other) => (one.name < other.name ? -1 : 1));
  return [
    '',
    `(${logicalNames.nameOf(table)})`,
    '',
    ...entries.flatMap((entry) => definitionOf(entry, isFull, '  ')),
  ];
}

function structure({ exec: { logicalNames } }: Frame): string[] {
  return (['processDirectory', 'systemDirectory'] as const)
    .flatMap((directory) => logicalNames.family(directory))
    .map(
      ([table, depth]) =>
        `${' '.repeat(Math.min(4 * depth, MOST_INDENT))}(${logicalNames.nameOf(table)})`,
    );
}

const showLogical: Command = {
  name: 'SHOW LOGICAL',
  help: 'Shows logical names: all of them, those that match wildcards, or one with every step of its translation.',
  parameters: [{ name: 'Log name', form: 'list', isOptional: true }],
  qualifiers: {
    ...TABLE_QUALIFIERS,
    FULL: { help: "Adds each name's access mode and attributes." },
    STRUCTURE: { help: 'Shows the tables instead, each beneath its parent.' },
  },
  run(frame, command) {
    if (command.has('STRUCTURE')) return putLines(frame, structure(frame));
    const isFull = command.has('FULL');
    const tables = frame.exec.logicalNames.tablesNamed(tableNameIn(command, 'LNM$DCL_LOGICAL'));
    if (tables.length === 0) throw new VmsError(SS.IVLOGTAB);
    const names = command.items(0).length > 0 ? command.texts(0).map(withoutColon) : ['*'];
    const lines = names.flatMap((name) =>
      hasWildcard(name)
        ? tables.flatMap((table) => listingOf(frame, name, table, isFull))
        : chainOf(frame, name, tables, isFull),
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
      `  ${name} = "${value}"  (${found ? frame.exec.logicalNames.nameOf(found.table) : 'undefined'})`,
    ]);
  },
};

export const SHOW_LOGICAL_COMMANDS = [showLogical, showTranslation];
