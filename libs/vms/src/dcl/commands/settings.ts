// The SET and SHOW commands for DCL's own state.
import { keywordsIn, matchKeyword, matchNegatable, syntaxError } from '../../cli';
import { CLI, RMS, VmsError } from '../../defs';
import type { Routine } from '../../exec';
import {
  defaultDirectory,
  directoryExists,
  hasWildcard,
  isOnDisk,
  parseSpec,
  setDefaultPlaces,
} from '../../files';
import { putLines, putMessage } from '../../rtl';
import { requestControlT } from '../control-t';
import { requestControlY } from '../control-y';
import { MESSAGE_QUALIFIERS } from '../message-qualifiers';
import type { BuiltIn, Context } from '../session';

const MAX_PROMPT_LENGTH = 64;
const KEYWORDS = { name: 'Keywords', form: 'rest', isOptional: true } as const;

/** SET NAME and SET NONAME. */
function onAndOff(
  name: string,
  [help, negatedHelp]: readonly [string, string],
  set: (context: Context, isOn: boolean, keywords: string[]) => Routine | void,
  parameters: BuiltIn['parameters'] = [],
): BuiltIn[] {
  return [true, false].map((isOn) => ({
    name: `SET ${isOn ? '' : 'NO'}${name}`,
    help: isOn ? help : negatedHelp,
    parameters,
    perform: (context, command) => set(context, isOn, keywordsIn(command.parameter(0))),
  }));
}

const setOn = onAndOff(
  'ON',
  [
    'Makes a procedure act on errors again, as ON says.',
    'Makes a procedure go on after any error.',
  ],
  ({ session }, isOn) => void (session.level.checksErrors = isOn),
);

const setVerify = onAndOff(
  'VERIFY',
  [
    "Shows procedures' lines as they are read. =PROCEDURE is commands only, and =IMAGE data only.",
    "Stops showing procedures' lines.",
  ],
  ({ session }, isOn, keywords) => {
    for (const word of keywords.length > 0 ? keywords : ['PROCEDURE', 'IMAGE']) {
      const { name, isNegated } = matchNegatable(word, ['PROCEDURE', 'IMAGE']);
      session[name === 'IMAGE' ? 'verifiesData' : 'verifiesCommands'] = isOn && !isNegated;
    }
  },
  [KEYWORDS],
);

const setControl = onAndOff(
  'CONTROL',
  [
    'With =Y, enables Ctrl/Y, and with =T, Ctrl/T.',
    'With =Y, disables Ctrl/Y, and with =T, Ctrl/T.',
  ],
  function* (context, isOn, keywords) {
    const keys = keywords.map((word) => matchKeyword(word, ['T', 'Y']));
    if (keys.includes('T')) yield* requestControlT(context, isOn);
    if (keys.length > 0 && !keys.includes('Y')) return;
    context.session.isControlYEnabled = isOn;
    yield* requestControlY(context);
  },
  [KEYWORDS],
);

const setPrompt: BuiltIn = {
  name: 'SET PROMPT',
  help: 'With ="text", changes the prompt. Alone, brings the dollar sign back.',
  parameters: [{ name: 'Text', isOptional: true }],
  qualifiers: {
    CARRIAGE_CONTROL: { help: 'A prompt always starts a line, so this changes nothing.' },
  },
  perform({ session }, command) {
    const prompt = command.parameter(0);
    if (prompt.length > MAX_PROMPT_LENGTH) throw syntaxError(CLI.IVVALU);
    session.prompt = prompt || '$ ';
  },
};

const setMessage: BuiltIn = {
  name: 'SET MESSAGE',
  help: 'Chooses which parts of messages are shown.',
  qualifiers: Object.fromEntries(
    Object.keys(MESSAGE_QUALIFIERS).map((name) => [
      name,
      { help: `/NO${name} leaves that part out.` },
    ]),
  ),
  perform({ frame: { exec } }, command) {
    for (const [name, part] of Object.entries(MESSAGE_QUALIFIERS)) {
      const hidden = exec.control.hiddenMessageParts;
      exec.control.hiddenMessageParts = command.has(name, (hidden & part) === 0)
        ? hidden & ~part
        : hidden | part;
    }
  },
};

const setDefault: BuiltIn = {
  name: 'SET DEFAULT',
  help: 'Changes the default directory, as in [.WORK], [-] or SYS$LOGIN.',
  parameters: [{ name: 'Directory' }],
  perform({ frame }, command) {
    const spec = parseSpec(frame, command.parameter(0));
    if (spec.name + spec.type !== '.' || hasWildcard(spec.directory))
      throw syntaxError(CLI.DIRECT, command.parameter(0));
    if (!isOnDisk(spec)) throw new VmsError(RMS.DEV);
    setDefaultPlaces(frame, spec);
  },
};

const showDefault: BuiltIn = {
  name: 'SHOW DEFAULT',
  help: 'Shows the default directory.',
  *perform({ frame }) {
    const name = defaultDirectory(frame);
    const { alternatives = [] } = parseSpec(frame, '');
    const others = alternatives.map(({ device, directory }) => `  =   ${device}${directory}`);
    yield* putLines(frame, [`  ${name}`, ...others]);
    if (!(yield* directoryExists(frame, parseSpec(frame, name))))
      yield* putMessage(frame, [`%DCL-I-INVDEF, ${name} does not exist`]);
  },
};

export const SETTING_COMMANDS = [
  ...setOn,
  ...setVerify,
  ...setControl,
  setPrompt,
  setMessage,
  setDefault,
  showDefault,
];
