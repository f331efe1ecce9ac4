// Privileges, quotas and process identifications, between the way users write them and the way services take them.
import { ALL_PRIVILEGES, PQL, PRV, type QuotaName, SS, VmsError } from '../defs';
import type { Frame, Quotas, Routine } from '../exec';

export type PrivilegeName = keyof typeof PRV | 'ALL';
export const PRIVILEGE_NAMES = ['ALL', ...Object.keys(PRV)] as PrivilegeName[];

export const privilegeMask = (name: PrivilegeName): bigint =>
  name === 'ALL' ? ALL_PRIVILEGES : 1n << BigInt(PRV[name]);

export function privilegeNames(mask: bigint): (keyof typeof PRV)[] {
  return (Object.keys(PRV) as (keyof typeof PRV)[]).filter(
    (name) => (mask & privilegeMask(name)) !== 0n,
  );
}

export interface PrivilegeChange {
  readonly name: PrivilegeName;
  readonly isNegated: boolean;
}

/** Changes the process's own privileges for good, in the order given. Tells whether it may have them all. */
export function* changePrivileges(
  frame: Frame,
  changes: readonly PrivilegeChange[],
): Routine<boolean> {
  let isAllowed = true;
  for (const { name, isNegated } of changes) {
    const mask = new Uint8Array(BigUint64Array.of(privilegeMask(name)).buffer);
    const status = yield* frame.call('SYS$SETPRV', Number(!isNegated), mask, 1, 0);
    isAllowed &&= status !== SS.NOTALLPRIV;
  }
  return isAllowed;
}

/** A PID in hexadecimal, as a service's argument. Empty text, like 0, means the caller. */
export function pidArgument(text = ''): Uint8Array {
  if (!/^[\dA-F]{0,8}$/i.test(text)) throw new VmsError(SS.NONEXPR);
  return new Uint8Array(Uint32Array.of(parseInt(`0${text}`, 16)).buffer);
}

/** As $CREPRC takes them. */
export function quotaList(quotas: Quotas): Uint8Array {
  const entries = Object.entries(quotas).flatMap(([name, value]) => [
    PQL[name as QuotaName],
    ...new Uint8Array(Uint32Array.of(value).buffer),
  ]);
  return Uint8Array.from([...entries, 0]);
}
