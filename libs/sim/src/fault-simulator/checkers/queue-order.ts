// A request keeps its place in its queue. If one that stood behind it and conflicts with it is granted
// first, the only honest ends left to it are failures, whose news may have been on the way.
import type { Checker, Finding } from '../checker';
import type { Request } from '../ledger';
import { conflict } from '../lock-rules';

/** A new request waits for all earlier ones. A conversion waits for earlier ones only if it was queued. */
function standsBehind(later: Request, earlier: Request): boolean {
  if (earlier.acceptedAt > later.startedAt) return false;
  const wasQueued = later.reportsQueuing && later.acceptedAt !== Infinity;
  return !later.isConversion || (earlier.isConversion && wasQueued);
}

export function queueOrder(): Checker {
  const passedBy = new WeakMap<Request, string>();
  return {
    onOutcome(request, { isGranted }): Finding {
      const { lock } = request;
      if (!isGranted || lock.isReleased) return;
      const passer = passedBy.get(request);
      if (passer) return `${String(lock)} was granted after ${passer}, which was queued behind it`;
      for (const { pending } of lock.resource.locks) {
        if (!pending || !conflict(pending.mode, request.mode)) continue;
        if (standsBehind(request, pending)) passedBy.set(pending, String(lock));
      }
    },
  };
}
