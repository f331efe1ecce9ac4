// Lexical functions for DCL's own state and the logical names.
import { Mode } from '@vaxcluster/vax';
import { nameOf, SEVERITY } from '../../defs';
import type { NameTable } from '../../exec';
import { defaultDirectory, visibleTranslation } from '../../files';
import { MAX_PROCEDURE_DEPTH } from '../limits';
import { MESSAGE_QUALIFIERS, TABLE_NAMES, tablesNamed } from '../names';
import type { Context } from '../session';
import { isTrue, truthText, type Value } from '../values';
import type { Arguments, Lexicals } from './lexical';

const MODE_NAMES: Readonly<Record<number, string>> = {
  [Mode.kernel]: 'KERNEL',
  [Mode.executive]: 'EXECUTIVE',
  [Mode.supervisor]: 'SUPERVISOR',
  [Mode.user]: 'USER',
};

function environment({ frame, session }: Context): Record<string, Value> {
  const { level, levels, isControlYEnabled } = session;
  const { hiddenMessageParts } = frame.exec.control;
  const severity = nameOf(SEVERITY, level.errorAction.severity)?.replace('SEVERE', 'SEVERE_ERROR');
  const no = (isOn: boolean): string => (isOn ? '' : 'NO');
  return {
    CAPTIVE: truthText(false),
    CONTROL: isControlYEnabled ? 'Y' : '',
    NOCONTROL: isControlYEnabled ? 'T' : 'T,Y',
    DEFAULT: defaultDirectory(frame),
    DEPTH: levels.length - 1,
    INTERACTIVE: truthText(frame.pcb.terminal !== ''),
    MAX_DEPTH: MAX_PROCEDURE_DEPTH,
    MESSAGE: Object.entries(MESSAGE_QUALIFIERS)
      .map(([name, part]) => `/${no((hiddenMessageParts & part) === 0)}${name}`)
      .join(''),
    ON_CONTROL_Y: truthText(level.controlYCommand !== undefined),
    ON_SEVERITY: level.procedure && level.checksErrors ? (severity ?? '') : 'NONE',
    PROCEDURE: level.procedure?.name ?? '',
    PROMPT: session.prompt,
    SYMBOL_SCOPE: `${no(level.seesOuterSymbols)}LOCAL,${no(level.seesGlobalSymbols)}GLOBAL`,
    VERIFY_IMAGE: truthText(session.verifiesData),
    VERIFY_PROCEDURE: truthText(session.verifiesCommands),
  };
}

function translate(args: Arguments, { frame }: Context): Value {
  const tables: readonly NameTable[] | undefined =
    args.word(1) === '' ? undefined : tablesNamed(args.word(1));
  const { logicalNames } = frame.exec;
  const found = logicalNames.find(args.text(0), tables) ?? logicalNames.find(args.word(0), tables);
  if (!found || args.integer(2) !== 0) return '';
  const value = visibleTranslation(found.entry.translation);
  const items = {
    VALUE: value,
    LENGTH: value.length,
    MAX_INDEX: 0,
    TABLE_NAME: TABLE_NAMES[found.table],
    ACCESS_MODE: MODE_NAMES[found.entry.mode],
  };
  return args.choose<Value>(5, items, 'VALUE');
}

export const ENVIRONMENT_LEXICALS: Lexicals = {
  F$ENVIRONMENT: {
    parameters: ['item'],
    help: "One of DCL's settings, such as DEFAULT, DEPTH, MESSAGE, ON_SEVERITY, PROCEDURE, PROMPT or VERIFY_PROCEDURE.",
    evaluate: (args, context) => args.choose(0, environment(context)),
  },
  F$LOGICAL: {
    parameters: ['name'],
    help: 'The translation of a logical name, or empty.',
    evaluate: translate,
  },
  F$TRNLNM: {
    parameters: ['name', '[table]', '[index]', '[mode]', '[case]', '[item]'],
    help: "A logical name's VALUE, LENGTH, MAX_INDEX, TABLE_NAME or ACCESS_MODE, or empty.",
    evaluate: translate,
  },
  F$VERIFY: {
    parameters: ['[procedure]', '[image]'],
    help: '1 if procedures were being verified, or else 0. Arguments change the setting.',
    evaluate({ values: [commands, data = commands] }, { session }) {
      const before = Number(session.verifiesCommands);
      if (commands !== undefined) session.verifiesCommands = isTrue(commands);
      if (data !== undefined) session.verifiesData = isTrue(data);
      return before;
    },
  },
};
