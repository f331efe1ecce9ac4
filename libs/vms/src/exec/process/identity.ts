import { ALL_PRIVILEGES } from '../../defs';

export interface Quotas {
  readonly ASTLM: number;
  readonly BIOLM: number;
  readonly BYTLM: number;
  readonly ENQLM: number;
  readonly TQELM: number;
}

/** Who a process acts for, and what it may use. */
export interface Identity {
  readonly username: string;
  readonly account: string;
  readonly uic: number;
  readonly privileges: bigint;
  readonly authorizedPrivileges: bigint;
  readonly quotas: Quotas;
}

/** For the processes that the system makes for itself. Its UIC is [1,4]. */
export const SYSTEM_IDENTITY: Identity = {
  username: 'SYSTEM',
  account: 'SYSTEM',
  uic: 0x10004,
  privileges: ALL_PRIVILEGES,
  authorizedPrivileges: ALL_PRIVILEGES,
  quotas: { ASTLM: 1024, BIOLM: 64, BYTLM: 524_288, ENQLM: 65_535, TQELM: 256 },
};
