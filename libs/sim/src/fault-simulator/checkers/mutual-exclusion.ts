// No two running processes hold incompatible locks. A node that has been cut off may go on believing
// in its locks, so a clash alone proves nothing: the fault is for the older holder's node to run again.
import type { Boot, Membership } from '../boot';
import type { Checker, Finding, World } from '../checker';
import type { Lock } from '../ledger';
import { conflict } from '../lock-rules';

export function mutualExclusion({ ledger }: World): Checker {
  const overtaken = new Map<Boot, { clash: string; members: Membership }>();

  function findClashes(lock: Lock): void {
    for (const other of lock.resource.locks) {
      const { boot } = other.owner;
      if (other === lock || !conflict(lock.certainMode, other.certainMode)) continue;
      const clash = `${String(lock)} clashes with ${String(other)}`;
      if (!overtaken.has(boot)) overtaken.set(boot, { clash, members: boot.members });
      boot.machine.wake();
    }
  }

  return {
    onOutcome: ({ lock }) => findClashes(lock),
    onRevived(boot) {
      for (const lock of ledger.locks) if (lock.owner.boot === boot) findClashes(lock);
    },
    onRunning(boot): Finding {
      const debt = overtaken.get(boot);
      if (!debt) return;
      overtaken.delete(boot);
      if (!boot.hasAdmittedSince(debt.members)) return `${debt.clash}, and both are running`;
    },
  };
}
