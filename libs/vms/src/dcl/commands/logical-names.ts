// Commands for logical names. Defining SYS$OUTPUT or SYS$ERROR as a file also opens that file, which
// stays open until the name goes.
import { Mode, SP } from '@vaxcluster/vax';
import { integerIn, matchKeyword, type ParsedCommand, syntaxError } from '../../cli';
import { bytesOf, CLI, LNM_ITEM, SS, VmsError } from '../../defs';
import {
  DEFAULT_TABLE_PROTECTION,
  formatMessage,
  type Frame,
  LNM_FLAGS,
  type Routine,
} from '../../exec';
import { isPermanentFileName, withProtectionCode } from '../../files';
import { check, directStream, holdStream, putMessage, releaseStream } from '../../rtl';
import { openOutput, translationIn } from '../levels';

import type { BuiltIn } from '../session';

/** Names are charged to the byte quota, of which DCL needs this much to go on reading the terminal. */
const RESERVED_BYTES = 8192;
const MAX_VALUES = 64;
export const OUTPUT_NAMES = ['SYS$OUTPUT', 'SYS$ERROR'];

export const TABLE_QUALIFIERS = {
  GROUP: { help: "Your UIC group's table. Changing it needs GRPNAM." },
  JOB: { help: "Your job's table." },
  PROCESS: { help: "Your process's table." },
  SYSTEM: { help: "This node's table. Changing it needs SYSNAM." },
  TABLE: { help: 'The table by name, such as LNM$SYSTEM.', value: 'required' },
} as const;
const MODE_QUALIFIERS = {
  EXECUTIVE_MODE: { help: 'A name that only a user with SYSNAM can make or remove.' },
  SUPERVISOR_MODE: { help: 'The name outlasts images. This is the default.' },
  USER_MODE: { help: 'The name lasts until the next image exits.' },
};
const DEFINE_QUALIFIERS = {
  ...TABLE_QUALIFIERS,
  ...MODE_QUALIFIERS,
  LOG: { help: '/NOLOG says nothing when a name is superseded.' },
  NAME_ATTRIBUTES: {
    help: 'CONFINE keeps it from subprocesses. NO_ALIAS keeps out the same name in an outer mode.',
    value: 'list',
  },
  TRANSLATION_ATTRIBUTES: {
    help: 'CONCEALED or TERMINAL, for F$TRNLNM and programs to see. File names show every translation.',
    value: 'list',
  },
} as const;

export function tableNameIn(command: ParsedCommand, byDefault: string): string {
  const short = ['SYSTEM', 'GROUP', 'JOB', 'PROCESS'].find((name) => command.has(name));
  return short ? `LNM$${short}` : (command.value('TABLE') ?? byDefault);
}

function modeOf(command: ParsedCommand): number {
  if (command.has('USER_MODE')) return Mode.user;
  return command.has('EXECUTIVE_MODE') ? Mode.executive : Mode.supervisor;
}

export const withoutColon = (name: string): string => name.replace(/:$/, '');

/** The translation of a supervisor-mode name that stands for an open file. */
export function heldTranslation(frame: Frame, name: string): string | undefined {
  const translation = translationIn(frame, name, Mode.supervisor);
  return translation !== undefined && isPermanentFileName(translation) ? translation : undefined;
}

export function requireRoomForName({ exec, pcb }: Frame, ...texts: readonly string[]): void {
  if (exec.processes.jobOf(pcb).bytesLeft < RESERVED_BYTES + texts.join('').length)
    throw new VmsError(SS.EXQUOTA);
}

/** Those of the name, and those of its translations. */
function attributesIn(command: ParsedCommand): number[] {
  const maskFor = (qualifier: string, names: readonly (keyof typeof LNM_FLAGS)[]): number =>
    command.list(qualifier).reduce((mask, word) => mask | LNM_FLAGS[matchKeyword(word, names)], 0);
  return [
    maskFor('NAME_ATTRIBUTES', ['CONFINE', 'NO_ALIAS']),
    maskFor('TRANSLATION_ATTRIBUTES', ['CONCEALED', 'TERMINAL']),
  ];
}

function* createName(
  frame: Frame,
  table: string,
  name: string,
  mode: number,
  values: readonly string[],
  [ofName, ofValues]: readonly number[],
): Routine<number> {
  const entrySp = frame.registers[SP];
  const items = values.flatMap((value) => [
    (LNM_ITEM.STRING << 16) | value.length,
    frame.allocate(bytesOf(value)),
    0,
  ]);
  items.unshift((LNM_ITEM.ATTRIBUTES << 16) | 4, frame.push(ofValues), 0);
  const status = yield* frame.call(
    'SYS$CRELNM',
    frame.push(ofName),
    table,
    name,
    Uint8Array.of(mode),
    frame.push(...items, 0),
  );
  frame.registers[SP] = entrySp;
  return check(status);
}

function* defineName(
  frame: Frame,
  command: ParsedCommand,
  name: string,
  values: readonly string[],
): Routine {
  if (values.length > MAX_VALUES) throw new VmsError(CLI.MAXPARM);
  requireRoomForName(frame, name, ...values);
  const [table, mode] = [tableNameIn(command, 'LNM$PROCESS'), modeOf(command)];
  const attributes = attributesIn(command);
  const isLasting =
    frame.exec.logicalNames.tablesNamed(table)[0] === 'process' && mode === Mode.supervisor;
  const held = isLasting ? heldTranslation(frame, name) : undefined;
  const opensFile = isLasting && OUTPUT_NAMES.includes(name) && !directStream(frame, values[0]);
  const translations = opensFile
    ? [holdStream(frame, yield* openOutput(frame, values[0]))]
    : values;
  const status = yield* createName(frame, table, name, mode, translations, attributes);
  if (held !== undefined) yield* releaseStream(frame, held);
  if (status === SS.SUPERSEDE && command.has('LOG', true))
    yield* putMessage(frame, [formatMessage(CLI.SUPERSEDE, name)]);
}

const define: BuiltIn = {
  name: 'DEFINE',
  help: 'Defines a logical name, by default for your process. Several values make a search list.',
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
    const { logicalNames } = frame.exec;
    const [table, mode] = [tableNameIn(command, 'LNM$PROCESS'), modeOf(command)];
    const name = withoutColon(command.parameter(0));
    if ((name === '') !== command.has('ALL'))
      throw new VmsError(name === '' ? CLI.INSFPRM : CLI.CONFLICT);
    const held = logicalNames
      .tablesNamed(table)
      .flatMap((each) => logicalNames.list(each))
      .filter(
        (entry) =>
          entry.mode >= Math.max(mode, Mode.supervisor) && (name === '' || entry.name === name),
      )
      .map(({ translation }) => translation)
      .filter(isPermanentFileName);
    check(yield* frame.call('SYS$DELLNM', table, name || 0, Uint8Array.of(mode)));
    for (const translation of held) yield* releaseStream(frame, translation);
  },
};

const createTable: BuiltIn = {
  name: 'CREATE/NAME_TABLE',
  help: 'Makes a logical name table, by default for your process alone.',
  parameters: [{ name: 'Table' }],
  qualifiers: {
    ...MODE_QUALIFIERS,
    PARENT_TABLE: {
      help: 'It is deleted with this table. A shared parent, such as LNM$SYSTEM_DIRECTORY, takes SYSPRV.',
      value: 'required',
    },
    PROTECTION: {
      help: 'Who may read and write a shared table, such as (G:R,W:R). The default is (S:RWED,O:RWED,G,W).',
      value: 'list',
    },
    QUOTA: { help: 'The most bytes that its names may take.', value: 'required' },
  },
  *perform({ frame }, command) {
    const code = command.list('PROTECTION').join();
    const protection = withProtectionCode(DEFAULT_TABLE_PROTECTION, code || 'W');
    if (protection === undefined) throw syntaxError(CLI.IVPROT, code);
    const quota = integerIn(command.value('QUOTA') ?? '0', 0, 0x7fffffff);
    const limits = [quota, protection].map((value) => new Uint8Array(Uint32Array.of(value).buffer));
    const parent = command.value('PARENT_TABLE') ?? 'LNM$PROCESS_DIRECTORY';
    const mode = Uint8Array.of(modeOf(command));
    check(yield* frame.call('SYS$CRELNT', 0, 0, 0, ...limits, command.parameter(0), parent, mode));
  },
};

export const LOGICAL_NAME_COMMANDS = [define, assign, deassign, createTable];
