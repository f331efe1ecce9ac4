// Tells the host of the lock manager's rare events, which leave no line on OPA0. A host that does
// not listen costs nothing.
import type { Lkb } from '../defs';
import type { LockEvent, RequestSummary } from '../host';
import { isMasterCopy, resourceOf } from './database/blocks';
import type { LockDatabase } from './database/database';
import { nameOfResource } from './database/resources';
import { MODE_NAMES } from './modes';

const MAX_LISTED_GRANTS = 10;

function tell(db: LockDatabase, event: () => LockEvent): void {
  db.exec.host.onLockEvent?.(event());
}

function summaryOf(db: LockDatabase, lkb: Lkb): RequestSummary {
  const owner = isMasterCopy(lkb)
    ? db.link.members().find(({ csid }) => csid === lkb.csid)
    : undefined;
  return {
    resource: nameOfResource(resourceOf(lkb)).name,
    mode: MODE_NAMES[lkb.requestedMode],
    node: owner?.name ?? db.exec.parameters.SCSNODE,
    extendedPid: db.extendedPidOf(lkb),
  };
}

export function tellRebuildBegun(db: LockDatabase): void {
  tell(db, () => ({ kind: 'rebuilding' }));
}

/** `granted` are the requests that had been waiting, and that this master could now grant. */
export function tellRebuildEnded(db: LockDatabase, granted: readonly Lkb[]): void {
  tell(db, () => ({
    kind: 'rebuilt',
    lockCount: db.counters.locks,
    grantCount: granted.length,
    grants: granted.slice(0, MAX_LISTED_GRANTS).map((lkb) => summaryOf(db, lkb)),
  }));
}
