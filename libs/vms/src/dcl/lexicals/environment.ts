// Lexical functions for DCL's own state and the logical names.
import { Mode } from '@vaxcluster/vax';
import { nameOf, SEVERITY } from '../../defs';
import { hasTerminal, LNM_FLAGS } from '../../exec';
import { defaultDirectory, defaultProtection, visibleTranslation } from '../../files';
import { MAX_PROCEDURE_DEPTH } from '../limits';
import { MESSAGE_QUALIFIERS } from '../message-qualifiers';
import type { Context } from '../session';
import { isTrue, truthText, type Value } from '../values';
import { protectionText } from './files';
import type { Arguments, Lexicals } from './lexical';

const MODES = {
  KERNEL: Mode.kernel,
  EXECUTIVE: Mode.executive,
  SUPERVISOR: Mode.supervisor,
  USER: Mode.user,
};

const ATTRIBUTES = ['CONCEALED', 'CONFINE', 'CRELOG', 'NO_ALIAS', 'TABLE', 'TERMINAL'] as const;

function environment({ frame, session }: Context): Record<string, Value> {
  const { level, levels, isControlTEnabled, isControlYEnabled } = session;
  const { hiddenMessageParts } = frame.exec.control;
  const severity = nameOf(SEVERITY, level.errorAction.severity)?.replace('SEVERE', 'SEVERE_ERROR');
  const no = (isOn: boolean): string => (isOn ? '' : 'NO');
  const controlKeys = (areEnabled: boolean): string =>
    Object.entries({ T: isControlTEnabled, Y: isControlYEnabled })
      .flatMap(([key, isEnabled]) => (isEnabled === areEnabled ? [key] : []))
      .join();
  return {
    CAPTIVE: truthText(session.isCaptive),
    CONTROL: controlKeys(true),
    NOCONTROL: controlKeys(false),
    DEFAULT: defaultDirectory(frame),
    DEPTH: levels.length - 1,
    INTERACTIVE: truthText(hasTerminal(frame.pcb)),
    KEY_STATE: session.keys.lockedState,
    MAX_DEPTH: MAX_PROCEDURE_DEPTH,
    MESSAGE: Object.entries(MESSAGE_QUALIFIERS)
      .map(([name, part]) => `/${no((hiddenMessageParts & part) === 0)}${name}`)
      .join(''),
    ON_CONTROL_Y: truthText(level.controlYCommand !== undefined),
    ON_SEVERITY: level.procedure && level.checksErrors ? (severity ?? '') : 'NONE',
    PROCEDURE: level.procedure?.name ?? '',
    PROMPT: session.prompt,
    PROTECTION: protectionText(defaultProtection(frame)),
    SYMBOL_SCOPE: `${no(level.seesOuterSymbols)}LOCAL,${no(level.seesGlobalSymbols)}GLOBAL`,
    VERIFY_IMAGE: truthText(session.verifiesData),
    VERIFY_PROCEDURE: truthText(session.verifiesCommands),
  };
}

function translate(args: Arguments, { frame }: Context): Value {
  const { logicalNames } = frame.exec;
  const tables = logicalNames.tablesNamed(args.word(1) || 'LNM$DCL_LOGICAL');
  const isCaseBlind = args.choose(4, { CASE_BLIND: true, CASE_SENSITIVE: false }, 'CASE_BLIND');
  const mode = args.choose(3, MODES, 'USER');
  const found = logicalNames.find(args.text(0), tables, { isCaseBlind, mode });
  if (!found) return '';
  const { translations, attributes } = found.entry;
  const translation = translations.at(args.count(2));
  const value = visibleTranslation(translation?.text ?? '');
  const isSet = (mask: number): string =>
    truthText(((attributes | (translation?.attributes ?? 0)) & mask) !== 0);
  const items = {
    ...Object.fromEntries(ATTRIBUTES.map((name) => [name, isSet(LNM_FLAGS[name])])),
    VALUE: value,
    LENGTH: value.length,
    MAX_INDEX: translations.length - 1,
    TABLE_NAME: logicalNames.nameOf(found.table),
    ACCESS_MODE: nameOf(MODES, found.entry.mode) ?? '',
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
    translates: true,
    parameters: ['name'],
    help: 'The translation of a logical name, or empty.',
    evaluate: translate,
  },
  F$TRNLNM: {
    translates: true,
    parameters: ['name', '[table]', '[index]', '[mode]', '[case]', '[item]'],
    help: "A logical name's VALUE, LENGTH, MAX_INDEX, TABLE_NAME, ACCESS_MODE or an attribute such as CONCEALED, or empty.",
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
