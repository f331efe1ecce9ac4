// The reasons for which a user who has given the right password may still be kept out.
import { LOGIN, type Pcb, PRV } from '../defs';
import {
  type Executive,
  type Frame,
  hasStatus,
  PCB_STATUS,
  SYSTEM_IDENTITY,
  UNITS_PER_MS,
  weekdayOf,
} from '../exec';
import { type AccessKind, ALL_HOURS, hasFlag, type User, USER_FLAG } from './users';

/** The user name of a process at the Username: prompt. */
export const NO_USER = '<login>';
const UNITS_PER_HOUR = 3_600_000n * UNITS_PER_MS;

export type LoginKind = 'interactive' | 'remote' | 'batch' | 'network' | 'detached';

const ACCESS: Readonly<Partial<Record<LoginKind, AccessKind>>> = {
  interactive: 'LOCAL',
  remote: 'REMOTE',
  batch: 'BATCH',
  network: 'NETWORK',
};

export const isInteractive = (kind: LoginKind): boolean =>
  kind === 'interactive' || kind === 'remote';

const jobsOn = ({ processes }: Executive): Pcb[] =>
  processes.all().filter((pcb) => pcb.owner === 0 && processes.jobOf(pcb).username !== NO_USER);

export const interactiveJobs = (exec: Executive): Pcb[] =>
  jobsOn(exec).filter((pcb) => hasStatus(pcb, PCB_STATUS.INTER));

function refusalByTime(
  { deniedHours, secondaryDays }: User,
  access: AccessKind,
  now: bigint,
): number {
  const [primary = 0, secondary = 0] = [
    deniedHours[`${access} PRIMARY`],
    deniedHours[`${access} SECONDARY`],
  ];
  if ((primary & secondary) === ALL_HOURS) return LOGIN.RESTRICT;
  const denied = ((secondaryDays >> weekdayOf(now)) & 1) === 1 ? secondary : primary;
  return ((denied >> Number((now / UNITS_PER_HOUR) % 24n)) & 1) === 1 ? LOGIN.BADHOUR : 0;
}

/** Each limit counts the jobs on this node. IJOBLIM spares an operator, who may have come to help. */
function refusalByCount({ exec, pcb }: Frame, user: User, kind: LoginKind): number {
  const others = jobsOn(exec)
    .filter(({ pid }) => pid !== pcb.pid)
    .map((other) => exec.processes.jobOf(other));
  const isOperator = ((user.authorizedPrivileges >> BigInt(PRV.OPER)) & 1n) === 1n;
  const isFull = interactiveJobs(exec).length >= exec.parameters.IJOBLIM;
  if (isInteractive(kind) && isFull && !isOperator) return LOGIN.EXQUOTA;
  const own = others.filter(({ username }) => username === user.username);
  if (own.length >= (user.maxJobs || Infinity)) return LOGIN.USEREXC;
  const shared = others.filter(({ account }) => account === user.account);
  return shared.length >= (user.maxAccountJobs || Infinity) ? LOGIN.ACNTEXC : 0;
}

/** A LOGIN status, or 0 if the user may come in. */
export function refusalOf(
  frame: Frame,
  user: User,
  kind: LoginKind,
  gavePassword: boolean,
): number {
  // Whatever has been done to the file, there is this way to put it right.
  if (user.username === SYSTEM_IDENTITY.username && frame.pcb.terminal === 'OPA0:') return 0;
  const { now } = frame.exec.timers;
  const access = ACCESS[kind];
  if (hasFlag(user, USER_FLAG.DISACNT)) return LOGIN.DISUSER;
  if (user.expiration !== 0n && user.expiration <= now) return LOGIN.ACNTEXPIR;
  if (gavePassword && hasFlag(user, USER_FLAG.PWD_EXPIRED)) return LOGIN.PWDEXPIR;
  return (access && refusalByTime(user, access, now)) || refusalByCount(frame, user, kind);
}

/** Such a password is good for one more login, in which to change it. */
export function isPasswordStale(user: User, now: bigint): boolean {
  const { passwordHash, passwordTime, passwordLifetime } = user;
  if (passwordHash === 0n || hasFlag(user, USER_FLAG.LOCKPWD)) return false;
  return passwordTime === 0n || (passwordLifetime > 0n && passwordTime + passwordLifetime <= now);
}
