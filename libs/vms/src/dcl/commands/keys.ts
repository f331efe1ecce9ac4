// Commands that define keys.
import { matchKeyword, type ParsedCommand, syntaxError } from '../../cli';
import { CLI } from '../../defs';
import { failure, putLines, putMessage } from '../../rtl';
import { type Definition, SEQUENCES } from '../key-table';
import type { BuiltIn, Session } from '../session';

const MAX_DEFINITIONS = 256;
const MAX_TEXT_LENGTH = 255;

const KEY = { name: 'Key name', isOptional: true } as const;
const LOG = { help: '/NOLOG says nothing.' };
const CHOICE = {
  ALL: { help: 'Every key of the state.' },
  STATE: { help: 'The states that are meant. The default is the current one.', value: 'list' },
} as const;

const keyNameIn = (command: ParsedCommand): string =>
  matchKeyword(command.parameter(0), [...SEQUENCES.keys()]);

function statesIn({ keys }: Session, command: ParsedCommand, qualifier: string): readonly string[] {
  return command.has(qualifier) ? command.list(qualifier) : [keys.lockedState];
}

function chosen(session: Session, command: ParsedCommand): Definition[] {
  if (command.parameter(0) === '' && !command.has('ALL')) throw syntaxError(CLI.INSFPRM);
  const states = statesIn(session, command, 'STATE');
  const name = command.has('ALL') ? undefined : keyNameIn(command);
  const found = session.keys.definitions.filter(
    (key) => states.includes(key.state) && (name ?? key.name) === key.name,
  );
  if (name && found.length === 0)
    throw failure(`%DCL-W-UNDKEY, ${states.join()} key ${name} is undefined`, CLI.UNDSYM);
  return found;
}

const notices = (command: ParsedCommand, lines: readonly string[]): readonly string[] =>
  command.has('LOG', true) ? lines : [];

const defineKey: BuiltIn = {
  name: 'DEFINE/KEY',
  help: 'Makes a key, such as PF1, KP7 or F9, type some text at the prompt.',
  parameters: [{ name: 'Key name' }, { name: 'Equ name' }],
  qualifiers: {
    ECHO: { help: '/NOECHO, with /TERMINATE, does not show the text.' },
    ERASE: { help: 'First erases what has been typed.' },
    IF_STATE: { help: 'The states in which it has this meaning.', value: 'list' },
    LOCK_STATE: { help: 'The new state lasts beyond the next key.' },
    LOG,
    SET_STATE: { help: 'The state to which it changes.', value: 'required' },
    TERMINATE: { help: 'It also ends the line.' },
  },
  perform({ frame, session }, command) {
    const { keys } = session;
    const [name, text] = [keyNameIn(command), command.parameter(1)];
    const states = statesIn(session, command, 'IF_STATE');
    const others = keys.definitions.filter(
      (key) => !states.includes(key.state) || SEQUENCES.get(key.name) !== SEQUENCES.get(name),
    );
    if (text.length > MAX_TEXT_LENGTH) throw syntaxError(CLI.BUFOVF);
    if (others.length + states.length > MAX_DEFINITIONS) throw syntaxError(CLI.SYMOVF);
    const meaning = {
      ...{
        name,
        text,
        nextState: command.value('SET_STATE'),
        locksState: command.has('LOCK_STATE'),
      },
      ...{
        echoes: command.has('ECHO', true),
        erases: command.has('ERASE'),
        terminates: command.has('TERMINATE'),
      },
    };
    keys.definitions = [...others, ...states.map((state) => ({ ...meaning, state }))];
    const lines = states.map((state) => `%DCL-I-DEFKEY, ${state} key ${name} has been defined`);
    return putMessage(frame, notices(command, lines));
  },
};

const deleteKey: BuiltIn = {
  name: 'DELETE/KEY',
  help: "Forgets a key's definition.",
  parameters: [KEY],
  qualifiers: { ...CHOICE, LOG },
  perform({ frame, session }, command) {
    const gone = chosen(session, command);
    session.keys.definitions = session.keys.definitions.filter((key) => !gone.includes(key));
    const lines = gone.map(
      ({ state, name }) => `%DCL-I-DELKEY, ${state} key ${name} has been deleted`,
    );
    return putMessage(frame, notices(command, lines));
  },
};

const showKey: BuiltIn = {
  name: 'SHOW KEY',
  help: "Shows a key's definition.",
  parameters: [KEY],
  qualifiers: CHOICE,
  perform({ frame, session }, command) {
    const keys = chosen(session, command);
    const lines = statesIn(session, command, 'STATE').flatMap((state) => [
      `${state} keypad definitions:`,
      ...keys
        .filter((key) => key.state === state)
        .map(({ name, text }) => `  ${name} = "${text}"`)
        .sort(),
    ]);
    return putLines(frame, lines);
  },
};

const setKey: BuiltIn = {
  name: 'SET KEY',
  help: 'Changes the state that gives defined keys their meanings.',
  qualifiers: { LOG, STATE: { help: 'The new state.', value: 'required' } },
  perform({ frame, session: { keys } }, command) {
    keys.lockedState = command.value('STATE') ?? keys.lockedState;
    const line = `%DCL-I-SETKEY, keypad state has been set to ${keys.lockedState}`;
    return putMessage(frame, notices(command, [line]));
  },
};

export const KEY_COMMANDS = [defineKey, deleteKey, showKey, setKey];
