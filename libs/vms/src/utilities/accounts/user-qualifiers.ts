// The qualifiers of AUTHORIZE's ADD, COPY, DEFAULT and MODIFY: what each does to a user's record.
import {
  ACCESS_KINDS,
  type AccessKind,
  ALL_HOURS,
  type Days,
  isPasswordText,
  MAX_PASSWORD_LENGTH,
  storedPassword,
  type User,
  USER_FLAG,
} from '../../authorization';
import {
  integerIn,
  matchKeyword,
  matchNegatable,
  parseAbsoluteTime,
  type ParsedCommand,
  parseDeltaTime,
  type Qualifier,
  syntaxError,
} from '../../cli';
import { CLI, masksOf, type QuotaName, SS, WEEKDAY_BITS } from '../../defs';
import { type Executive, UNITS_PER_TICK } from '../../exec';
import { hasWildcard, parseUic, resolveDirectory, splitSpec } from '../../files';
import { failure, PRIVILEGE_NAMES, privilegeMask } from '../../rtl';

interface Use {
  readonly exec: Executive;
  readonly user: User;
  readonly values: readonly string[];
  readonly isNegated: boolean;
}

interface Setting extends Qualifier {
  /** @default false */
  readonly isNegatable?: boolean;
  apply(use: Use): Partial<User>;
}

const { DISCTLY, LOCKPWD, CAPTIVE, DISACNT, DISWELCOM, PWD_EXPIRED, DISREPORT } = USER_FLAG;
// prettier-ignore
export const FLAG_NAMES = {
  DISCTLY, LOCKPWD, CAPTIVE, DISUSER: DISACNT, DISWELCOME: DISWELCOM, PWD_EXPIRED, DISREPORT,
};
const MAX_LONGWORD = 2 ** 31 - 1;
const DAYS: readonly Days[] = ['PRIMARY', 'SECONDARY'];

const valued = (help: string, read: (value: string, use: Use) => Partial<User>): Setting => ({
  help,
  value: 'required',
  apply: (use) => read(use.values[0], use),
});

/** One that NO in front, or the value NONE, sets to nothing. */
const clearable = (
  help: string,
  field: keyof User,
  read: (value: string, use: Use) => bigint,
): Setting => ({
  ...valued(help, (value, use) => ({
    [field]: use.isNegated || value === 'NONE' ? 0n : read(value, use),
  })),
  isNegatable: true,
});

const text = (
  help: string,
  field: keyof User,
  maxLength: number,
  check = (value: string): string => value,
): Setting =>
  valued(help, (value) => {
    if (value.length > maxLength)
      throw failure(`%UAF-E-INVSTR, ${value} is longer than ${maxLength} characters`, SS.BADPARAM);
    return { [field]: value && check(value) };
  });

const count = (help: string, field: keyof User, most: number): Setting =>
  valued(help, (value) => ({ [field]: integerIn(value, 0, most) }));

const quota = (name: QuotaName, help: string, most = 0xffff): [string, Setting] => [
  name,
  valued(help, (value, { user }) => ({
    quotas: { ...user.quotas, [name]: integerIn(value, 0, most) },
  })),
];

/** Sets the bits that the words name, and clears those that have NO in front. */
function withBits(mask: number, words: readonly string[], bits: Record<string, number>): number {
  for (const { name, isNegated } of words.map((word) => matchNegatable(word, Object.keys(bits))))
    mask = isNegated ? mask & ~bits[name] : mask | bits[name];
  return mask;
}

const privileges = (help: string, field: 'privileges' | 'authorizedPrivileges'): Setting => ({
  help,
  value: 'list',
  apply({ user, values }) {
    let mask = user[field];
    for (const { name, isNegated } of values.map((word) => matchNegatable(word, PRIVILEGE_NAMES)))
      mask = isNegated ? mask & ~privilegeMask(name) : mask | privilegeMask(name);
    return { [field]: mask };
  },
});

/** A range such as 22-6 runs through midnight. */
function hoursIn(range: string): number {
  const [first, last = first, extra] = range.split('-').map((hour) => integerIn(hour, 0, 23));
  if (extra !== undefined) throw syntaxError(CLI.IVVALU, range);
  const [from, upTo] = [ALL_HOURS & (-1 << first), (2 << last) - 1];
  return first <= last ? from & upTo : from | upTo;
}

/** Hours follow the days that they are for. Days that are given none are not restricted. */
function allowedHours(words: readonly string[]): Record<Days, number> {
  const hours = { PRIMARY: 0, SECONDARY: 0 };
  let days = DAYS;
  for (const word of words) {
    if (/^\d/.test(word)) for (const kind of days) hours[kind] |= hoursIn(word);
    else days = [matchKeyword(word, DAYS)];
  }
  return { PRIMARY: hours.PRIMARY || ALL_HOURS, SECONDARY: hours.SECONDARY || ALL_HOURS };
}

const access = (logins: string, kinds: readonly AccessKind[]): Setting => ({
  help: `Allows ${logins} at all hours, or at those given, as in (PRIMARY,9-17,SECONDARY,8-12). NO in front forbids them.`,
  value: 'optional list',
  isNegatable: true,
  apply({ user, values, isNegated }) {
    const [allowed, deniedHours] = [allowedHours(values), { ...user.deniedHours }];
    for (const kind of kinds)
      for (const days of DAYS)
        deniedHours[`${kind} ${days}`] = ALL_HOURS & ~(isNegated ? 0 : allowed[days]);
    return { deniedHours };
  },
});

function checkedDirectory(value: string): string {
  const directory = /^[[<]/.test(value) ? value : `[${value}]`;
  const isPlain =
    splitSpec(directory).directory.length === directory.length && !hasWildcard(directory);
  if (!isPlain) throw syntaxError(CLI.IVVALU, value);
  return resolveDirectory(splitSpec(directory).directory, '[000000]');
}

function checkedDevice(value: string): string {
  if (!/^[\w$]+:?$/.test(value)) throw syntaxError(CLI.IVVALU, value);
  return value.replace(/:?$/, ':');
}

function password({ exec, user, values: [value = ''] }: Use): Partial<User> {
  if (!isPasswordText(value)) {
    const rule = `a password is up to ${MAX_PASSWORD_LENGTH} letters, digits, _ and $`;
    throw failure(`%UAF-E-PWDSYNTAX, ${rule}`, SS.BADPARAM);
  }
  return { ...storedPassword(exec, value), flags: user.flags & ~PWD_EXPIRED };
}

const SETTINGS: Readonly<Record<string, Setting>> = {
  PASSWORD: {
    help: 'With /NOPASSWORD, none is asked for.',
    value: 'required',
    isNegatable: true,
    apply: password,
  },
  UIC: valued('Group and member in octal, as in [200,2].', (value) => {
    const uic = parseUic(value);
    if (uic === undefined)
      throw failure(`%UAF-E-UICERR, error in UIC specification ${value}`, SS.BADPARAM);
    return { uic };
  }),
  OWNER: text('Whose account it is.', 'owner', 31),
  ACCOUNT: text('The name that its use is accounted to.', 'account', 8),
  DEVICE: text('The device of the login directory.', 'device', 31, checkedDevice),
  DIRECTORY: text(
    "The login directory. Default: the user's name.",
    'directory',
    63,
    checkedDirectory,
  ),
  LGICMD: text('The login procedure. Default: LOGIN.COM.', 'loginProcedure', 63),
  CLI: valued(
    'The command interpreter, which can only be DCL.',
    (value) => (matchKeyword(value, ['DCL']), {}),
  ),
  FLAGS: {
    help: `Any of ${Object.keys(FLAG_NAMES).join(', ')}, with NO in front to clear it.`,
    value: 'list',
    apply: ({ user, values }) => ({ flags: withBits(user.flags, values, FLAG_NAMES) }),
  },
  PRIVILEGES: privileges(
    'Those that the user may enable. NO in front removes one.',
    'authorizedPrivileges',
  ),
  DEFPRIVILEGES: privileges('Those that are enabled at login.', 'privileges'),
  PRIORITY: count('The base priority.', 'priority', 31),
  MAXJOBS: count('How many jobs the user may have on a node. 0 is no limit.', 'maxJobs', 0xffff),
  MAXACCTJOBS: count('The same for all users of the account.', 'maxAccountJobs', 0xffff),
  MAXDETACH: count('The same for detached processes.', 'maxDetached', 0xffff),
  EXPIRATION: clearable('When the account expires.', 'expiration', (value, { exec }) =>
    parseAbsoluteTime(value, exec.timers.now),
  ),
  PWDLIFETIME: clearable(
    'How long a password lasts, as in 90-.',
    'passwordLifetime',
    parseDeltaTime,
  ),
  PWDMINIMUM: count(
    'The shortest password that SET PASSWORD takes.',
    'passwordMinimum',
    MAX_PASSWORD_LENGTH,
  ),
  PWDEXPIRED: {
    help: 'The password must be changed during the next login.',
    isNegatable: true,
    apply: ({ exec, user, isNegated }) => ({
      passwordTime: isNegated ? exec.timers.now : 0n,
      flags: user.flags & ~PWD_EXPIRED,
    }),
  },
  PRIMEDAYS: {
    help: 'Days that are primary or, with NO in front, secondary.',
    value: 'list',
    apply: ({ user, values }) => ({
      secondaryDays: ~withBits(~user.secondaryDays, values, masksOf(WEEKDAY_BITS)),
    }),
  },
  ACCESS: access('all logins', ACCESS_KINDS),
  INTERACTIVE: access('local and remote logins', ['LOCAL', 'REMOTE']),
  ...Object.fromEntries(
    ACCESS_KINDS.map((kind) => [kind, access(`${kind.toLowerCase()} logins`, [kind])]),
  ),
  CPUTIME: valued('Processor time for each job. 0 is no limit.', (value, { user }) => ({
    quotas: {
      ...user.quotas,
      CPULM: Math.min(Number(parseDeltaTime(value) / UNITS_PER_TICK), MAX_LONGWORD),
    },
  })),
  ...Object.fromEntries([
    quota('ASTLM', 'ASTs outstanding.'),
    quota('BIOLM', 'Buffered I/O requests outstanding.'),
    quota('BYTLM', 'Bytes of buffered I/O.', MAX_LONGWORD),
    quota('DIOLM', 'Direct I/O requests outstanding.'),
    quota('ENQLM', 'Locks.'),
    quota('FILLM', 'Open files.'),
    quota('PGFLQUOTA', 'Pages of the page file.', MAX_LONGWORD),
    quota('PRCLM', 'Subprocesses.'),
    quota('TQELM', 'Timers.'),
    quota('WSDEFAULT', "The working set's first limit, in pages."),
    quota('WSQUOTA', 'The limit that it can count on.'),
    quota('WSEXTENT', 'The limit that it can borrow up to.'),
  ]),
};

export const USER_QUALIFIERS: Readonly<Record<string, Qualifier>> = SETTINGS;

/** They apply in the order of the table, so that /PWDEXPIRED and /FLAGS outlast /PASSWORD. */
export function withQualifiers(exec: Executive, user: User, command: ParsedCommand): User {
  for (const [name, setting] of Object.entries(SETTINGS)) {
    const use = command.uses.get(name);
    if (use?.isNegated && !setting.isNegatable) throw syntaxError(CLI.IVQUAL, `NO${name}`);
    if (use) user = { ...user, ...setting.apply({ exec, user, ...use }) };
  }
  return user;
}
