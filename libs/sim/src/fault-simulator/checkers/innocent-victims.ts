// No victim is innocent: a request that ends in SS$_DEADLOCK was in a cycle of waits at some instant,
// and one deadlock has one victim. Only a new request can close a cycle, so that is when to look.
import type { Checker, Finding, World } from '../checker';
import type { Request } from '../ledger';
import { isInCycle } from '../wait-for-graph';

export function innocentVictims({ ledger }: World): Checker {
  const guilty = new WeakSet<Request>();

  const shareEveryCycle = (one: Request, other: Request): boolean =>
    isInCycle(one) && !isInCycle(one, other) && !isInCycle(other, one);

  return {
    onRequest(newest) {
      if (!newest.mayWait && !newest.isConversion) return;
      for (const { pending } of ledger.locks) {
        if (pending && !guilty.has(pending) && isInCycle(pending)) guilty.add(pending);
      }
    },
    beforeOutcome(victim, { status }): Finding {
      if (status !== 'DEADLOCK') return;
      if (!guilty.has(victim))
        return `${String(victim.lock)} was made a victim, but is in no deadlock`;
      for (const other of ledger.pendingRequests) {
        if (other !== victim && shareEveryCycle(other, victim)) guilty.delete(other);
      }
    },
  };
}
