// No victim is innocent: a request that ends in SS$_DEADLOCK was in a cycle of waits at some instant.
// Only a new request can close a cycle, so that is when to look.
import type { Checker, World } from '../checker';
import type { Request } from '../ledger';
import { isInCycle } from '../wait-for-graph';

export function innocentVictims({ ledger }: World): Checker {
  const guilty = new WeakSet<Request>();
  return {
    onRequest(newest) {
      if (!newest.mayWait) return;
      for (const { pending } of ledger.locks) {
        if (pending && !guilty.has(pending) && isInCycle(pending)) guilty.add(pending);
      }
    },
    onOutcome(request, { status }) {
      if (status !== 'DEADLOCK' || guilty.has(request)) return;
      const { owner, resource } = request.lock;
      return `${owner.name}'s ${request.mode} request for ${resource.key} was never in a deadlock`;
    },
  };
}
