// Every deadlock is broken: processes that keep their locks while they wait do not wait for ever.
import type { Checker, Finding, World } from '../checker';
import { isInCycle } from '../wait-for-graph';

export function deadlocksBroken({ ledger }: World): Checker {
  return {
    whenDraining(): Finding {
      const deadlocked = ledger.pendingRequests
        .filter((request) => isInCycle(request))
        .map(({ lock }) => String(lock));
      if (deadlocked.length > 0) return `these still wait in a cycle: ${deadlocked.join('; ')}`;
    },
  };
}
