// AUTHORIZE: adds, changes and shows the records of SYSUAF.DAT. It has only its user's rights to that
// file. Each command is one change, which every node sees at its next login.
import {
  changeUsers,
  DEFAULT_USER,
  directoryOfUser,
  MAX_USERS,
  provideUserFile,
  readUsers,
  type User,
} from '../../authorization';
import {
  type Command,
  commandLoop,
  helpText,
  parseCommand,
  type ParsedCommand,
  type Syntax,
  trimBlanks,
} from '../../cli';
import { matchesWildcard, RMS, SS } from '../../defs';
import { type Facility, type Frame, procedure, type Routine, SYSTEM_IDENTITY } from '../../exec';
import { asSystem, parseSpec } from '../../files';
import {
  commandLine,
  encodeText,
  explaining,
  failure,
  putLines,
  putMessage,
  report,
} from '../../rtl';
import { writeOutput } from '../file-access';
import { USER_QUALIFIERS, withQualifiers } from './user-qualifiers';
import { briefReport, fullReport } from './user-report';

interface Verb extends Syntax {
  obey(frame: Frame, command: ParsedCommand): Routine<'exit' | void>;
}

const USERNAME = /^[A-Z\d_$]{1,12}$/;
const UIC_PATTERN = /^\[(\*|[0-7]+),(\*|[0-7]+)\]$/;

/** By a name or a UIC, either of which may have wildcards. Throws if there are none. */
function matching(users: readonly User[], pattern: string): User[] {
  const [, group, member] = UIC_PATTERN.exec(pattern) ?? [];
  const fits = (text: string, value: number): boolean =>
    text === '*' || parseInt(text, 8) === value;
  const found = users.filter(({ username, uic }) =>
    group
      ? fits(group, uic >>> 16) && fits(member, uic & 0xffff)
      : matchesWildcard(username, pattern),
  );
  if (found.length === 0) throw failure('%UAF-W-BADSPC, no user matches specification', RMS.RNF);
  return found;
}

function named(users: readonly User[], name: string): User {
  const user = users.find(({ username }) => username === name);
  if (!user) throw failure(`%UAF-W-BADUSR, username does not exist - ${name}`, RMS.RNF);
  return user;
}

/** The DEFAULT record makes new ones, and SYSTEM is the way back in. */
function without(users: readonly User[], name: string): User[] {
  if (name === DEFAULT_USER || name === SYSTEM_IDENTITY.username)
    throw failure(`%UAF-E-REMERR, the ${name} record cannot be removed or renamed`, SS.BADPARAM);
  const user = named(users, name);
  return users.filter((other) => other !== user);
}

function adding(users: readonly User[], user: User): User[] {
  if (!USERNAME.test(user.username))
    throw failure(
      '%UAF-E-INVUSERNAME, a username is 1 to 12 letters, digits, _ and $',
      SS.BADPARAM,
    );
  if (users.some(({ username }) => username === user.username))
    throw failure('%UAF-E-UAEERR, invalid user name, user name already exists', SS.DUPLNAM);
  if (users.length >= MAX_USERS)
    throw failure(`%UAF-E-TOOMANY, the file can hold only ${MAX_USERS} users`, SS.EXQUOTA);
  return [...users, user];
}

type Edit = (users: readonly User[], command: ParsedCommand, apply: (user: User) => User) => User[];

function changing(message: string, edit: Edit): Verb['obey'] {
  return function* (frame, command) {
    const apply = (user: User): User => withQualifiers(frame.exec, user, command);
    yield* changeUsers(frame, (users) => edit(users, command, apply));
    yield* putMessage(frame, [message]);
  };
}

const NO_HISTORY = { lastInteractiveLogin: 0n, lastOtherLogin: 0n, failureCount: 0 };

const copied = (source: User, username: string): User => ({ ...source, ...NO_HISTORY, username });

const modifying = (
  users: readonly User[],
  pattern: string,
  apply: (user: User) => User,
): User[] => {
  const chosen = new Set(matching(users, pattern));
  return users.map((user) => (chosen.has(user) ? apply(user) : user));
};

function* describe(frame: Frame, command: ParsedCommand, isFull: boolean): Routine<string[]> {
  const users = matching(yield* readUsers(frame), command.parameter(0) || '*');
  return isFull ? users.flatMap((user) => fullReport(frame.exec, user)) : briefReport(users);
}

const ONE_USER = [{ name: 'Username' }];
const TWO_USERS = [{ name: 'Old username' }, { name: 'New username' }];
const FORMS = { BRIEF: { help: 'One line for each user.' }, FULL: { help: 'All of each record.' } };
const MODIFIED = '%UAF-I-MDFYMSG, user record(s) updated';

const VERBS: readonly Verb[] = [
  {
    name: 'ADD',
    help: 'Adds a user, with the values of the DEFAULT record for whatever is not given.',
    parameters: ONE_USER,
    qualifiers: USER_QUALIFIERS,
    obey: changing('%UAF-I-ADDMSG, user record successfully added', (users, command, apply) =>
      adding(users, apply(copied(named(users, DEFAULT_USER), command.parameter(0)))),
    ),
  },
  {
    name: 'COPY',
    help: 'Adds a user who is like another.',
    parameters: TWO_USERS,
    qualifiers: USER_QUALIFIERS,
    obey: changing('%UAF-I-COPMSG, user record copied', (users, command, apply) =>
      adding(users, apply(copied(named(users, command.parameter(0)), command.parameter(1)))),
    ),
  },
  {
    name: 'DEFAULT',
    help: 'Changes the record that ADD starts from.',
    qualifiers: USER_QUALIFIERS,
    obey: changing(MODIFIED, (users, _, apply) => modifying(users, DEFAULT_USER, apply)),
  },
  {
    name: 'MODIFY',
    help: 'Changes the users that a name or a UIC matches, as in SMITH, S* or [200,*].',
    parameters: ONE_USER,
    qualifiers: USER_QUALIFIERS,
    obey: changing(MODIFIED, (users, command, apply) =>
      modifying(users, command.parameter(0), apply),
    ),
  },
  {
    name: 'REMOVE',
    help: "Removes a user. The user's files stay.",
    parameters: ONE_USER,
    obey: changing('%UAF-I-REMMSG, record removed from SYSUAF.DAT', (users, command) =>
      without(users, command.parameter(0)),
    ),
  },
  {
    name: 'RENAME',
    help: "Changes a user's name, and nothing else.",
    parameters: TWO_USERS,
    qualifiers: { PASSWORD: USER_QUALIFIERS.PASSWORD },
    obey: changing('%UAF-I-RENMSG, user record renamed', (users, command, apply) => {
      const user = named(users, command.parameter(0));
      const renamed = { ...user, directory: directoryOfUser(user), username: command.parameter(1) };
      return adding(without(users, user.username), apply(renamed));
    }),
  },
  {
    name: 'SHOW',
    help: 'Shows the users that a name or a UIC matches, by default in full.',
    parameters: ONE_USER,
    qualifiers: FORMS,
    *obey(frame, command) {
      yield* putLines(frame, yield* describe(frame, command, !command.has('BRIEF')));
    },
  },
  {
    name: 'LIST',
    help: 'Writes the same to SYSUAF.LIS, by default in brief and for every user.',
    parameters: [{ name: 'Username', isOptional: true }],
    qualifiers: FORMS,
    *obey(frame, command) {
      const bytes = encodeText(yield* describe(frame, command, command.has('FULL')));
      yield* putMessage(frame, ['%UAF-I-LSTMSG1, writing listing file']);
      yield* writeOutput(frame, 'UAF-E', parseSpec(frame, 'SYSUAF.LIS'), bytes);
      yield* putMessage(frame, ['%UAF-I-LSTMSG2, listing file SYSUAF.LIS complete']);
    },
  },
  {
    name: 'HELP',
    help: 'Explains a command.',
    parameters: [{ name: 'Topic', isOptional: true, form: 'rest' }],
    obey: (frame, command) => putLines(frame, helpText(VERBS, command.parameter(0))),
  },
  {
    name: 'EXIT',
    help: 'Ends AUTHORIZE, as Ctrl/Z does.',
    *obey() {
      yield;
      return 'exit';
    },
  },
];

function* open(frame: Frame): Routine {
  yield* asSystem(frame, provideUserFile);
  yield* readUsers(frame);
}

function* run(frame: Frame, line: string): Routine<number> {
  let isChanged = false;
  function* obey(command: ParsedCommand<Verb>): Routine<'exit' | void> {
    const outcome = yield* command.definition.obey(frame, command);
    isChanged ||= !['SHOW', 'LIST', 'HELP', 'EXIT'].includes(command.definition.name);
    return outcome;
  }
  try {
    yield* explaining('%UAF-E-NAOFIL, unable to open SYSUAF.DAT', open(frame));
    if (trimBlanks(line) !== '') yield* obey(parseCommand(line, VERBS));
    else {
      yield* commandLoop(frame, 'UAF> ', VERBS, obey);
      yield* putMessage(frame, [
        isChanged
          ? '%UAF-I-DONEMSG, system authorization file modified'
          : '%UAF-I-NOMODS, no modifications made to system authorization file',
      ]);
    }
    return SS.NORMAL;
  } catch (error) {
    return yield* report(frame, error);
  }
}

export const authorize: Command = {
  name: 'AUTHORIZE',
  help: `Manages the cluster's users, as in AUTHORIZE ADD SMITH/PASSWORD=SECRET/UIC=[200,2].
Its commands are ADD, COPY, DEFAULT, MODIFY, REMOVE, RENAME, SHOW, LIST and HELP; without one, it prompts. RUN SYS$SYSTEM:AUTHORIZE is the same. It needs SYSPRV or a system UIC.`,
  parameters: [{ name: 'Command', isOptional: true, form: 'rest' }],
  run: (frame, command) => run(frame, command.parameter(0)),
};

/** For RUN SYS$SYSTEM:AUTHORIZE. */
export const authorizeFacility: Facility = {
  name: 'AUTHORIZE',
  routines: { UAF$START: procedure((frame) => run(frame, commandLine(frame))) },
};
