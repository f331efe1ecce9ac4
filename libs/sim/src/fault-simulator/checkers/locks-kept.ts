// A survivor never loses a granted lock: what a process holds is granted at the resource's master.
import { LOCK_MODE, type LockSnapshot, type ResourceSnapshot } from '@vaxcluster/vms';
import type { Audit, Database } from '../audit';
import type { Checker, Finding, World } from '../checker';
import type { Lock } from '../ledger';
import { type Mode, MODES, weakerOf } from '../lock-rules';

function grants(
  resource: ResourceSnapshot | undefined,
  mode: Mode,
  isCopy: (lock: LockSnapshot) => boolean,
): boolean {
  const copy = resource && (resource.granted.find(isCopy) ?? resource.converting.find(isCopy));
  const granted = MODES.find((name) => LOCK_MODE[name] === copy?.grantedMode);
  return granted !== undefined && weakerOf(granted, mode) === mode;
}

function findLoss(lock: Lock, mode: Mode, home: Database, audit: Audit): Finding {
  const { key } = lock.resource;
  const resource = home.resources.get(key);
  if (!grants(resource, mode, ({ id }) => id === lock.id))
    return `${home.boot.name} has lost ${String(lock)}`;
  if (resource?.masterCsid === undefined) return `${String(lock)} has no master`;

  const master = audit.find(({ csid }) => csid === resource.masterCsid);
  const isCopy = ({ ownerCsid, remoteId }: LockSnapshot): boolean =>
    ownerCsid === home.csid && remoteId === lock.id;
  if (master && master !== home && !grants(master.resources.get(key), mode, isCopy)) {
    return `the master, ${master.boot.name}, has lost ${String(lock)}`;
  }
}

export function locksKept({ ledger }: World): Checker {
  return {
    onAudit(audit): Finding {
      for (const lock of ledger.locks) {
        const home = audit.find(({ boot }) => boot === lock.owner.boot);
        const finding = home && lock.certainMode && findLoss(lock, lock.certainMode, home, audit);
        if (finding) return finding;
      }
    },
  };
}
