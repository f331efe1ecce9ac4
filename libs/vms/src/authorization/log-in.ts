// What LOGINOUT does for every kind of job: it finds the user's record, decides whether to admit the
// user, and gives the process that user's identity and directory. It runs in the new process, which
// until then is the system's.
import { Mode } from '@vaxcluster/vax';
import { accountLoginFailure, describeJob } from '../accounting';
import { LOGIN, upcase, VmsError } from '../defs';
import { flipPriority, type Frame, PCB_STATUS, type Routine } from '../exec';
import {
  directoryExists,
  DISK_DEVICE,
  parseSpec,
  provideLoginDirectory,
  setDefaultDirectory,
} from '../files';
import { explaining, report } from '../rtl';
import { isInteractive, isPasswordStale, type LoginKind, refusalOf } from './admission';
import { hasPassword } from './passwords';
import { changeUser, findUser } from './user-file';
import { deviceOfUser, directoryOfUser, identityOf, type User, USER_FLAG } from './users';

const HIGHEST_PRIORITY = 31;
const MAX_FAILURE_COUNT = 0xffff;

export interface Login {
  readonly username: string;
  readonly kind: LoginKind;
  /** Left out if the caller vouches for the user. */
  readonly password?: string;
  /** For the accounting record, such as `BETA::STUDENT`. */
  readonly source?: string;
}

/** A full or busy disk must not keep anyone out. */
function* note(frame: Frame, { username }: User, edit: (user: User) => Partial<User>): Routine {
  try {
    yield* changeUser(frame, username, edit);
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
  }
}

/** A name that is nobody's is not recorded, since it may be a password typed too early. */
function* refuse(frame: Frame, login: Login, status: number, user?: User): Routine<never> {
  frame.pcb.status |= PCB_STATUS.NOACNT;
  const { source = '' } = login;
  const username = user?.username ?? '<login>';
  yield* accountLoginFailure(frame, { username, source, finalStatus: status });
  if (user && status === LOGIN.INVPWD) {
    yield* note(frame, user, ({ failureCount }) => ({
      failureCount: Math.min(failureCount + 1, MAX_FAILURE_COUNT),
    }));
  }
  throw new VmsError(status);
}

function* noteLogin(frame: Frame, user: User, { kind, password }: Login): Routine {
  const { now } = frame.exec.timers;
  if (!isInteractive(kind)) return yield* note(frame, user, () => ({ lastOtherLogin: now }));
  // A login that the host vouches for takes no lock, so that it works while the cluster is in trouble.
  if (password === undefined) return;
  yield* note(frame, user, (current) => ({
    lastInteractiveLogin: now,
    failureCount: 0,
    flags: current.flags | (isPasswordStale(current, now) ? USER_FLAG.PWD_EXPIRED : 0),
  }));
}

/** A directory that is there already is given to the user only if it has the user's name. */
function* enterDirectory(frame: Frame, user: User): Routine {
  const { logicalNames } = frame.exec;
  const [device, directory] = [deviceOfUser(user), directoryOfUser(user)];
  setDefaultDirectory(frame, directory);
  if (device !== DISK_DEVICE) logicalNames.define('process', 'SYS$DISK', device, Mode.executive);
  for (const name of ['SYS$LOGIN', 'SYS$SCRATCH'])
    logicalNames.define('job', name, device + directory, Mode.executive);
  const spec = parseSpec(frame, device + directory);
  if (directory === `[${upcase(user.username)}]` || !(yield* directoryExists(frame, spec)))
    yield* provideLoginDirectory(frame, spec);
}

/** Asks nothing. A batch job keeps the priority that its queue gave it. */
export function* becomeUser(frame: Frame, user: User, kind: LoginKind): Routine {
  const { exec, pcb } = frame;
  const priority = Math.min(user.priority, HIGHEST_PRIORITY);
  const setsPriority = kind !== 'batch' && flipPriority(priority) !== pcb.basePriority;
  if (setsPriority) {
    pcb.authorizedPriority = flipPriority(priority);
    exec.addressSpaces.headerOf(pcb).authorizedPriority = pcb.authorizedPriority;
  }
  pcb.status &= ~PCB_STATUS.NOACNT;
  exec.processes.setIdentity(pcb, identityOf(exec, user));
  if (setsPriority) yield* frame.call('SYS$SETPRI', 0, 0, priority, 0);
  try {
    yield* explaining(
      '%LOGIN-W-NODIR, cannot use the login directory',
      enterDirectory(frame, user),
    );
  } catch (error) {
    yield* report(frame, error);
  }
}

/** Gives the user's record as it was before this login. Throws a LOGIN status, and accounts for that. */
export function* logIn(frame: Frame, login: Login): Routine<User> {
  const { username, kind, password, source } = login;
  const user = yield* findUser(frame, username);
  if (!user) return yield* refuse(frame, login, LOGIN.NOSUCHUSER);
  const isWrong = password !== undefined && !hasPassword(user, password);
  // Nothing yields from here until the identity is set, so two logins cannot both take the last place.
  const refusal = isWrong ? LOGIN.INVPWD : refusalOf(frame, user, kind, password !== undefined);
  if (refusal !== 0) return yield* refuse(frame, login, refusal, user);
  yield* becomeUser(frame, user, kind);
  if (source) describeJob(frame, { source });
  yield* noteLogin(frame, user, login);
  return user;
}
