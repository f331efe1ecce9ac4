// How AUTHORIZE shows users.
import {
  ACCESS_KINDS,
  ALL_HOURS,
  type Days,
  DEFAULT_USER,
  deviceOfUser,
  directoryOfUser,
  hasFlag,
  quotaOf,
  type User,
  USER_FLAG,
} from '../../authorization';
import { formatInterval } from '../../cli';
import { formatUic, type QuotaName, WEEKDAY_BITS } from '../../defs';
import { type Executive, fao, UNITS_PER_TICK } from '../../exec';
import { privilegeNames } from '../../rtl';
import { FLAG_NAMES } from './user-qualifiers';

/** The categories of privilege, from the most dangerous down. Any other privilege is Normal. */
const CATEGORIES = {
  All: 'BYPASS CMEXEC CMKRNL DETACH LOG_IO PFNMAP PHY_IO READALL SETPRV SHARE SYSNAM SYSPRV',
  Files: 'DIAGNOSE SYSGBL VOLPRO',
  System: 'ALTPRI OPER PSWAPM SECURITY SYSLCK WORLD',
  Devour: 'ACNT ALLSPOOL BUGCHK EXQUOTA GRPNAM PRMCEB PRMGBL PRMMBX SHMEM',
  Group: 'GROUP GRPPRV',
};
const HOUR_RULES = ['000000000011111111112222', '012345678901234567890123'];

const capitalized = (name: string): string => name[0] + name.slice(1).toLowerCase();
const when = (time: bigint): string => (time === 0n ? '(none)' : fao('!17%D', time));

const homeOf = (user: User): string =>
  deviceOfUser(user) +
  (user.username === DEFAULT_USER ? user.directory || '[username]' : directoryOfUser(user));

function categoryOf({ authorizedPrivileges, privileges }: User): string {
  const names = privilegeNames(authorizedPrivileges | privileges);
  const found = Object.entries(CATEGORIES).find(([, members]) =>
    names.some((name) => members.split(' ').includes(name)),
  );
  return found?.[0] ?? (names.length > 0 ? 'Normal' : 'None');
}

export function briefReport(users: readonly User[]): string[] {
  return [
    '       Owner         Username           UIC       Account  Privs Pri Directory',
    '',
    ...users.map((user) =>
      fao(
        '!20AS !15AS !13AS !8AS !6AS !2UL !AS',
        ...[
          user.owner,
          user.username,
          formatUic(user.uic),
          user.account,
          categoryOf(user),
          user.priority,
        ],
        hasFlag(user, USER_FLAG.DISACNT) ? 'Disuser' : homeOf(user),
      ),
    ),
  ];
}

function accessLines({ secondaryDays, deniedHours }: User): string[] {
  const days = (bit: number): string =>
    Object.entries(WEEKDAY_BITS)
      .map(([name, day]) =>
        ((secondaryDays >> day) & 1) === bit ? capitalized(name).slice(0, 3) : '   ',
      )
      .join(' ');
  const chart = (denied = 0): string => {
    if (denied === 0) return '##### Full access ######';
    if (denied === ALL_HOURS) return '-----  No access  ------';
    return Array.from({ length: 24 }, (_, hour) => ((denied >> hour) & 1 ? '-' : '#')).join('');
  };
  const row = (label: string, second: string, cell: (days: Days) => string): string =>
    fao('!10AS!AS  !10AS!AS', label, cell('PRIMARY'), second, cell('SECONDARY'));
  const table = [
    row('Primary', 'Secondary', () => HOUR_RULES[0]),
    row('Day Hours', 'Day Hours', () => HOUR_RULES[1]),
    ...ACCESS_KINDS.map((kind) =>
      row(`${capitalized(kind)}:`, '', (on) => chart(deniedHours[`${kind} ${on}`])),
    ),
  ];
  return [
    `Primary days:   ${days(0)}`,
    `Secondary days: ${days(1)}`,
    ...(Object.values(deniedHours).some(Boolean) ? table : ['No access restrictions']),
  ];
}

function limitLines(exec: Executive, user: User): string[] {
  const quota = (name: QuotaName): number => quotaOf(exec, user, name);
  const cpuTime =
    quota('CPULM') === 0
      ? '(none)'
      : formatInterval(BigInt(quota('CPULM')) * UNITS_PER_TICK)
          .slice(0, -3)
          .trim();
  const rows: [string, string | number][][] = [
    [
      ['Maxjobs', user.maxJobs],
      ['Fillm', quota('FILLM')],
      ['Bytlm', quota('BYTLM')],
    ],
    [
      ['Maxacctjobs', user.maxAccountJobs],
      ['BIOlm', quota('BIOLM')],
      ['WSdef', quota('WSDEFAULT')],
    ],
    [
      ['Maxdetach', user.maxDetached],
      ['DIOlm', quota('DIOLM')],
      ['WSquo', quota('WSQUOTA')],
    ],
    [
      ['Prclm', quota('PRCLM')],
      ['ASTlm', quota('ASTLM')],
      ['WSextent', quota('WSEXTENT')],
    ],
    [
      ['Prio', user.priority],
      ['TQElm', quota('TQELM')],
      ['Pgflquo', quota('PGFLQUOTA')],
    ],
    [
      ['CPU', cpuTime],
      ['Enqlm', quota('ENQLM')],
    ],
  ];
  return rows.map((row) =>
    row.map(([label, value]) => `${label}:${String(value).padStart(17 - label.length)}`).join('  '),
  );
}

const privilegeLines = (mask: bigint): string[] =>
  (
    privilegeNames(mask)
      .join(' ')
      .match(/\S.{0,74}(?= |$)/g) ?? []
  ).map((line) => `  ${line}`);

export function fullReport(exec: Executive, user: User): string[] {
  const { passwordLifetime, passwordTime } = user;
  const flags = Object.entries(FLAG_NAMES).filter(([, flag]) => hasFlag(user, flag));
  const lifetime =
    passwordLifetime === 0n ? '(none)' : formatInterval(passwordLifetime).slice(0, -6);
  // The passwords of a new disk have never been changed.
  const changed =
    passwordTime === 0n ? '(pre-expired)' : when(passwordTime > 1n ? passwordTime : 0n);
  return [
    '',
    fao('Username: !32AS Owner:  !AS', user.username, user.owner),
    fao('Account:  !32AS UIC:    !AS', user.account, formatUic(user.uic)),
    'CLI:      DCL',
    `Default:  ${homeOf(user)}`,
    `LGICMD:   ${user.loginProcedure}`,
    `Login Flags:  ${flags.map(([name]) => capitalized(name)).join(' ')}`,
    ...accessLines(user),
    fao(
      'Expiration:  !AS    Pwdminimum: !2UL   Login Fails: !5UL',
      when(user.expiration).padStart(17),
      user.passwordMinimum,
      user.failureCount,
    ),
    fao('Pwdlifetime: !AS    Pwdchange:  !AS', lifetime.padStart(17), changed.padStart(17)),
    `Last Login: ${when(user.lastInteractiveLogin)} (interactive), ${when(user.lastOtherLogin)} (non-interactive)`,
    ...limitLines(exec, user),
    'Authorized Privileges:',
    ...privilegeLines(user.authorizedPrivileges),
    'Default Privileges:',
    ...privilegeLines(user.privileges),
  ].map((line) => line.trimEnd());
}
