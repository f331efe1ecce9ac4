// Who may be waiting for whom, as far as the ledger can tell. A request waits for the holders that it
// conflicts with and for the requests queued ahead of it, and so for whatever their owners wait for.
import type { Lock, Request } from './ledger';
import { conflict } from './lock-rules';

function mayBlock({ granted, pending }: Lock, request: Request): boolean {
  if (conflict(granted, request.mode)) return true;
  if (!pending) return false;
  const mayBeEarlier = pending.startedAt < request.acceptedAt;
  if (pending.isConversion === request.isConversion) {
    // A later conversion may have been granted at once, without its owner knowing yet.
    return mayBeEarlier || (pending.isConversion && conflict(pending.mode, request.mode));
  }
  return pending.isConversion || (mayBeEarlier && conflict(pending.mode, request.mode));
}

function* awaitedBy(request: Request): Generator<Request> {
  for (const lock of request.lock.resource.locks) {
    if (lock === request.lock || !mayBlock(lock, request)) continue;
    for (const { pending } of lock.owner.locks) if (pending?.mayWait) yield pending;
  }
}

export function isInCycle(request: Request): boolean {
  const reached = new Set(awaitedBy(request));
  for (const next of reached) {
    if (next === request) return true;
    for (const further of awaitedBy(next)) reached.add(further);
  }
  return false;
}
