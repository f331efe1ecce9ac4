// LOGINOUT. A key pressed on a free terminal creates a process that belongs to nobody. It asks who the
// user is, takes on that user's identity and directory, and hands itself over to DCL.
import { Mode } from '@vaxcluster/vax';
import {
  becomeUser,
  findUser,
  logIn,
  NO_USER,
  startupOf,
  type User,
  usersOfNewDisk,
} from '../../authorization';
import { trimBlanks } from '../../cli';
import { cnxmanFacility } from '../../cnxman';
import { startDcl } from '../../dcl';
import { findMessage, INHIBIT_MESSAGE, LOGIN, type Pcb, SS, upcase, VmsError } from '../../defs';
import {
  entryPoint,
  type Executive,
  type Facility,
  type Frame,
  type Identity,
  type LoginRequest,
  PCB_STATUS,
  procedure,
  type Routine,
  SYSTEM_IDENTITY,
} from '../../exec';
import { Failure, putLines, readDevice, report } from '../../rtl';
import { announce, welcome } from './greetings';

const MAX_ATTEMPTS = 3;
const REFUSED = SS.NOPRIV | INHIBIT_MESSAGE;
const NOBODY: Identity = { ...SYSTEM_IDENTITY, username: NO_USER };
/** These are all shown alike, so that a stranger does not learn which names exist. */
const UNEXPLAINED: readonly number[] = [LOGIN.NOSUCHUSER, LOGIN.INVPWD, LOGIN.DISUSER];

/** What was typed at the prompts, or what the host gave in their place. */
interface Claim {
  readonly username: string;
  readonly password?: string;
  /** From /COMMAND=file, or '' for /NOCOMMAND. */
  readonly procedure?: string;
}

/** By terminal, until its new process takes the request. */
type Requests = Map<string, LoginRequest>;

function createProcess(
  exec: Executive,
  requests: Requests,
  request: LoginRequest,
): Pcb | undefined {
  const { terminal } = request;
  try {
    const options = {
      name: `_${terminal}:`,
      priority: exec.parameters.DEFPRI,
      start: 'LOGIN$START',
      status: PCB_STATUS.NOACNT,
      terminal,
    };
    const pcb = exec.processes.create({ ...NOBODY, ...options });
    requests.set(pcb.terminal, request);
    return pcb;
  } catch (error) {
    if (error instanceof VmsError) return undefined;
    throw error;
  }
}

/** Undefined at Ctrl/Z. */
function* ask(frame: Frame, prompt: string, echo: boolean): Routine<string | undefined> {
  const { text, ending } = yield* readDevice(frame, frame.pcb.terminal, { prompt, echo });
  return ending === 'return' ? upcase(trimBlanks(text)) : undefined;
}

/** Undefined if the user gives up. */
function* askWho(frame: Frame): Routine<Claim | undefined> {
  let line: string | undefined = '';
  while (line === '') line = yield* ask(frame, 'Username: ', true);
  if (line === undefined) return undefined;
  const username = trimBlanks(line.split('/')[0]);
  const procedure = /\/NOCOM/.test(line) ? '' : /\/COM\w*[=:]([^/ ]+)/.exec(line)?.[1];
  const isOpen = (yield* findUser(frame, username))?.passwordHash === 0n;
  const password = isOpen ? '' : yield* ask(frame, 'Password: ', false);
  return password === undefined ? undefined : { username, password, procedure };
}

function* explainRefusal(frame: Frame, status: number): Routine {
  const text = UNEXPLAINED.includes(status) ? undefined : findMessage(status)?.text;
  yield* putLines(frame, [text ? upcase(text[0]) + text.slice(1) : 'User authorization failure']);
}

type Admission = Claim & { readonly user: User };

function* admit(frame: Frame, givenName: string | undefined): Routine<Admission | undefined> {
  const kind = frame.pcb.terminal.startsWith('RT') ? 'remote' : 'interactive';
  if (givenName === undefined) yield* announce(frame);
  for (let attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
    const claim = givenName === undefined ? yield* askWho(frame) : { username: givenName };
    try {
      return claim && { ...claim, user: yield* logIn(frame, { ...claim, kind }) };
    } catch (error) {
      if (!(error instanceof VmsError) || error instanceof Failure) throw error;
      yield* explainRefusal(frame, error.status);
      if (givenName !== undefined || !UNEXPLAINED.includes(error.status)) break;
    }
  }
  return undefined;
}

/** With no authorization file to go by, the console and the host still get in, to repair it. */
function* admitDespite(
  frame: Frame,
  error: unknown,
  givenName = '',
): Routine<Admission | undefined> {
  yield* report(frame, error);
  const username = frame.pcb.terminal === 'OPA0:' ? SYSTEM_IDENTITY.username : upcase(givenName);
  const user = usersOfNewDisk().find((known) => known.username === username);
  if (!user || username !== SYSTEM_IDENTITY.username) return undefined;
  yield* becomeUser(frame, user, 'interactive');
  return { username, user };
}

function* converse(frame: Frame, requests: Requests): Routine<number | void> {
  const { username, commands } = requests.get(frame.pcb.terminal) ?? {};
  requests.delete(frame.pcb.terminal);
  let admission: Admission | undefined;
  try {
    admission = yield* admit(frame, username);
  } catch (error) {
    if (error instanceof Failure) admission = yield* admitDespite(frame, error, username);
    else yield* report(frame, error);
  }
  if (!admission) return yield* frame.call('SYS$EXIT', REFUSED);

  const { user, password, procedure } = admission;
  // A user's second process keeps the terminal's name.
  yield* frame.call('SYS$SETPRN', user.username);
  if (commands) return yield* startDcl(frame, commands);
  yield* welcome(frame, user, password !== undefined);
  yield* startDcl(frame, undefined, startupOf(frame, user, procedure));
}

export const loginoutFacility: Facility<Requests> = {
  name: 'LOGINOUT',
  routines: {
    LOGIN$START: procedure((frame) => {
      frame.emptyStack();
      frame.leaveFor('LOGIN$DIALOGUE', Mode.supervisor);
    }, Mode.kernel),
    LOGIN$DIALOGUE: entryPoint(converse, Mode.supervisor),
  },
  start(exec) {
    const requests: Requests = new Map();
    exec.stateOf(cnxmanFacility).whenMember(() => {
      exec.terminals.acceptLogins((request) => createProcess(exec, requests, request));
    });
    return requests;
  },
};
