// Who a process acts for, and what it may use.
import { ALL_PRIVILEGES, type QuotaName } from '../../defs';

/** One that is left out has the value of its PQL_D parameter. CPULM counts in 10 ms, and 0 is no limit. */
export type Quotas = Readonly<Partial<Record<QuotaName, number>>>;

export interface Identity {
  readonly username: string;
  readonly account: string;
  readonly uic: number;
  readonly privileges: bigint;
  readonly authorizedPrivileges: bigint;
  readonly quotas: Quotas;
  /** How many jobs $CREPRC lets the user have, and how many of them detached. Default: 0, no limit. */
  readonly maxJobs?: number;
  readonly maxDetached?: number;
}

/** For the processes that the system makes for itself. Its UIC is [1,4]. */
export const SYSTEM_IDENTITY: Identity = {
  username: 'SYSTEM',
  account: 'SYSTEM',
  uic: 0x10004,
  privileges: ALL_PRIVILEGES,
  authorizedPrivileges: ALL_PRIVILEGES,
  quotas: {
    ASTLM: 1024,
    BIOLM: 64,
    BYTLM: 524_288,
    CPULM: 0,
    DIOLM: 64,
    ENQLM: 65_535,
    PRCLM: 64,
    TQELM: 256,
  },
};
