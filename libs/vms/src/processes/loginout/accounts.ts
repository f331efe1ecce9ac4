// The accounts that every node knows.
import { masksOf, PRV } from '../../defs';
import { type Identity, SYSTEM_IDENTITY } from '../../exec';

export interface Account {
  readonly password: string;
  readonly identity: Identity;
}

const { TMPMBX, NETMBX } = masksOf(PRV);
const ORDINARY_PRIVILEGES = BigInt(TMPMBX | NETMBX);

const STUDENT_IDENTITY: Identity = {
  username: 'STUDENT',
  account: 'CLASS',
  uic: (0o200 << 16) | 1,
  privileges: ORDINARY_PRIVILEGES,
  authorizedPrivileges: ORDINARY_PRIVILEGES,
  quotas: { ASTLM: 256, BIOLM: 32, BYTLM: 131_072, ENQLM: 2000, TQELM: 64 },
  maxDetached: 8,
};

export const ACCOUNTS: ReadonlyMap<string, Account> = new Map([
  ['SYSTEM', { password: 'MANAGER', identity: SYSTEM_IDENTITY }],
  ['STUDENT', { password: 'STUDENT', identity: STUDENT_IDENTITY }],
]);
