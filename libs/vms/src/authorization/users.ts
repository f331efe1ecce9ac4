// A user's record in the authorization file, and the records that a new disk has.
import { masksOf, PQL, PRV, type QuotaName, USER_FLAG_BITS } from '../defs';
import { type Executive, type Identity, type Quotas, SYSTEM_IDENTITY } from '../exec';
import { directoryOf, loginDirectory } from '../files';
import { hashPassword } from './passwords';

export const USER_FLAG = masksOf(USER_FLAG_BITS);
/** The record that new ones are made from. Nobody can log in as it. */
export const DEFAULT_USER = 'DEFAULT';
export const ALL_HOURS = 0xffffff;
export const ACCESS_KINDS = ['NETWORK', 'BATCH', 'LOCAL', 'REMOTE'] as const;
export type AccessKind = (typeof ACCESS_KINDS)[number];
export type Days = 'PRIMARY' | 'SECONDARY';

export interface User {
  readonly username: string;
  readonly owner: string;
  readonly account: string;
  readonly uic: number;
  readonly device: string;
  /** Empty for the top-level directory that has the user's name. */
  readonly directory: string;
  /** Empty for LOGIN.COM. */
  readonly loginProcedure: string;
  readonly flags: number;
  readonly salt: number;
  /** 0 if the user needs no password. */
  readonly passwordHash: bigint;
  readonly passwordMinimum: number;
  /** A length of time, or 0 for ever. */
  readonly passwordLifetime: bigint;
  /** 0 if the password is pre-expired. */
  readonly passwordTime: bigint;
  /** This time and the next two are 0 for none. */
  readonly expiration: bigint;
  readonly lastInteractiveLogin: bigint;
  readonly lastOtherLogin: bigint;
  readonly failureCount: number;
  /** A bit for each day, from Monday. */
  readonly secondaryDays: number;
  /** A bit for each hour, from midnight. */
  readonly deniedHours: Readonly<Partial<Record<`${AccessKind} ${Days}`, number>>>;
  readonly priority: number;
  readonly authorizedPrivileges: bigint;
  readonly privileges: bigint;
  /** These three are 0 for no limit. */
  readonly maxJobs: number;
  readonly maxAccountJobs: number;
  readonly maxDetached: number;
  readonly quotas: Quotas;
}

// prettier-ignore
export const BLANK_USER: User = {
  username: '', owner: '', account: '', uic: 0, device: '', directory: '', loginProcedure: '',
  flags: 0, salt: 0, passwordHash: 0n, passwordMinimum: 0, passwordLifetime: 0n, passwordTime: 0n,
  expiration: 0n, lastInteractiveLogin: 0n, lastOtherLogin: 0n, failureCount: 0, secondaryDays: 0,
  deniedHours: {}, priority: 0, authorizedPrivileges: 0n, privileges: 0n, maxJobs: 0,
  maxAccountJobs: 0, maxDetached: 0, quotas: {},
};

const { TMPMBX, NETMBX } = masksOf(PRV);
const WEEKEND = 0x60;

const ORDINARY: User = {
  ...BLANK_USER,
  uic: (0o200 << 16) | 0o200,
  passwordMinimum: 6,
  passwordTime: 1n,
  secondaryDays: WEEKEND,
  priority: 4,
  privileges: BigInt(TMPMBX | NETMBX),
  authorizedPrivileges: BigInt(TMPMBX | NETMBX),
  quotas: { ASTLM: 256, BIOLM: 32, BYTLM: 131_072, CPULM: 0, ENQLM: 2000, TQELM: 64 },
  maxDetached: 8,
};

let firstUsers: readonly User[] | undefined;

/** Their passwords are in the manual, so their salts need not differ from disk to disk. */
export function usersOfNewDisk(): readonly User[] {
  const user = (password: string, salt: number, fields: Partial<User>): User => ({
    ...{ ...ORDINARY, ...fields },
    ...{ salt, passwordHash: hashPassword(password, salt) },
  });
  const student = { username: 'STUDENT', owner: 'Student', account: 'CLASS', uic: 0x800001 };
  return (firstUsers ??= [
    user('USER', 0x1977, { username: DEFAULT_USER }),
    user('STUDENT', 0x1984, student),
    user('MANAGER', 0x0780, { ...SYSTEM_IDENTITY, owner: 'SYSTEM MANAGER', maxDetached: 0 }),
  ]);
}

export const hasFlag = ({ flags }: User, flag: number): boolean => (flags & flag) !== 0;

export const directoryOfUser = ({ directory, username }: User): string =>
  directory || directoryOf(loginDirectory(username));

export const deviceOfUser = ({ device }: User): string => device || 'DUA0:';

/** One that the record leaves out is its PQL_D parameter, and none is below its PQL_M. */
export function quotaOf({ parameters }: Executive, { quotas }: User, name: QuotaName): number {
  const wanted = quotas[name];
  if (wanted === undefined) return parameters[`PQL_D${name}`];
  return name === 'CPULM' && wanted === 0 ? 0 : Math.max(wanted, parameters[`PQL_M${name}`]);
}

export function identityOf(exec: Executive, user: User): Identity {
  const { username, account, uic, privileges, authorizedPrivileges, maxJobs, maxDetached } = user;
  const names = Object.keys(PQL) as QuotaName[];
  const quotas = Object.fromEntries(names.map((name) => [name, quotaOf(exec, user, name)]));
  return { username, account, uic, privileges, authorizedPrivileges, maxJobs, maxDetached, quotas };
}
