// LOGINOUT. A key pressed on a free terminal creates a process that belongs to nobody. It asks who the
// user is, takes on that user's identity and directory, and hands itself over to DCL.
import { Mode } from '@vaxcluster/vax';
import { trimBlanks } from '../../cli';
import { cnxmanFacility } from '../../cnxman';
import { startDcl } from '../../dcl';
import { INHIBIT_MESSAGE, type Pcb, PRV, SS, upcase, VMS_VERSION, VmsError } from '../../defs';
import {
  entryPoint,
  type Executive,
  type Facility,
  type Frame,
  hasStatus,
  type Identity,
  type LoginRequest,
  PCB_STATUS,
  procedure,
  type Routine,
  SYSTEM_IDENTITY,
} from '../../exec';
import {
  directoryOf,
  DISK_DEVICE,
  loginDirectory,
  parseSpec,
  provideLoginDirectory,
  setDefaultDirectory,
} from '../../files';
import { explaining, putLines, readDevice, report } from '../../rtl';
import { ACCOUNTS } from './accounts';

const MAX_ATTEMPTS = 3;
const REFUSED = SS.NOPRIV | INHIBIT_MESSAGE;
const NOBODY: Identity = { ...SYSTEM_IDENTITY, username: '<login>' };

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

function* identify(frame: Frame, givenName: string | undefined): Routine<Identity | undefined> {
  for (let attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
    let username = givenName && upcase(givenName);
    while (givenName === undefined && !username) {
      username = yield* ask(frame, 'Username: ', true);
      if (username === undefined) return undefined;
    }
    const account = ACCOUNTS.get(username ?? '');
    const password =
      givenName === undefined ? yield* ask(frame, 'Password: ', false) : account?.password;
    if (account && password === account.password) return account.identity;
    yield* putLines(frame, ['User authorization failure']);
    if (password === undefined) break;
  }
  return undefined;
}

/** IJOBLIM does not keep out an operator, who may have come to put things right. */
function isAdmitted({ processes, parameters }: Executive, identity: Identity): boolean {
  const jobs = processes
    .all()
    .filter((pcb) => pcb.owner === 0 && hasStatus(pcb, PCB_STATUS.INTER))
    .filter((pcb) => processes.jobOf(pcb).username !== NOBODY.username);
  const isOperator = ((identity.authorizedPrivileges >> BigInt(PRV.OPER)) & 1n) === 1n;
  return isOperator || jobs.length < parameters.IJOBLIM;
}

function* enterLoginDirectory(frame: Frame, username: string): Routine {
  const directory = directoryOf(loginDirectory(username));
  setDefaultDirectory(frame, directory);
  for (const name of ['SYS$LOGIN', 'SYS$SCRATCH']) {
    frame.exec.logicalNames.define('job', name, DISK_DEVICE + directory, Mode.executive);
  }
  yield* provideLoginDirectory(frame, parseSpec(frame, directory));
}

function* logIn(frame: Frame, requests: Requests): Routine<number | void> {
  const { exec, pcb } = frame;
  const { username, commands } = requests.get(pcb.terminal) ?? {};
  requests.delete(pcb.terminal);
  const identity = yield* identify(frame, username);
  if (!identity) return yield* frame.call('SYS$EXIT', REFUSED);
  if (!isAdmitted(exec, identity)) {
    yield* putLines(frame, ['Maximum number of users exceeded - please try again later']);
    return yield* frame.call('SYS$EXIT', REFUSED);
  }

  exec.processes.setIdentity(pcb, identity);
  // A user's second process keeps the terminal's name.
  yield* frame.call('SYS$SETPRN', identity.username);
  if (!commands) {
    yield* putLines(frame, [
      `\tWelcome to VAX/VMS version ${VMS_VERSION} on node ${exec.parameters.SCSNODE}`,
    ]);
  }
  try {
    yield* explaining(
      '%LOGIN-W-NODIR, cannot use the login directory',
      enterLoginDirectory(frame, identity.username),
    );
  } catch (error) {
    yield* report(frame, error);
  }
  yield* startDcl(frame, commands);
}

export const loginoutFacility: Facility<Requests> = {
  name: 'LOGINOUT',
  routines: {
    LOGIN$START: procedure((frame) => {
      frame.emptyStack();
      frame.leaveFor('LOGIN$DIALOGUE', Mode.supervisor);
    }, Mode.kernel),
    LOGIN$DIALOGUE: entryPoint(logIn, Mode.supervisor),
  },
  start(exec) {
    const requests: Requests = new Map();
    exec.stateOf(cnxmanFacility).whenMember(() => {
      exec.terminals.acceptLogins((request) => createProcess(exec, requests, request));
    });
    return requests;
  },
};
