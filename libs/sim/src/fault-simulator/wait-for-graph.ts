// Who may be waiting for whom, as far as the ledger can tell. A request waits for the requests that
// are queued ahead of it. It also waits for the owners of the locks that it conflicts with, whether
// granted or ahead of it, and so for whatever those owners wait for.
import type { Request } from './ledger';
import { conflict } from './lock-rules';

const mayBeEarlier = (one: Request, other: Request): boolean => one.startedAt < other.acceptedAt;

const mayBeAhead = (one: Request, other: Request): boolean =>
  one.isConversion === other.isConversion ? mayBeEarlier(one, other) : one.isConversion;

/** It may have been granted, without its owner having heard yet. */
const mayOvertake = (one: Request, other: Request): boolean =>
  one.isConversion || mayBeEarlier(one, other);

function* awaitedBy(request: Request): Generator<Request> {
  for (const lock of request.lock.resource.locks) {
    const { granted, pending, owner } = lock;
    if (lock === request.lock) continue;
    if (pending?.mayWait && mayBeAhead(pending, request)) yield pending;
    const isInTheWay =
      conflict(granted, request.mode) ||
      (pending && conflict(pending.mode, request.mode) && mayOvertake(pending, request));
    if (!isInTheWay) continue;
    for (const { pending: awaited } of owner.locks) if (awaited?.mayWait) yield awaited;
  }
}

/** Whether the request waits for itself, by a way that does not lead through `avoided`. */
export function isInCycle(request: Request, avoided?: Request): boolean {
  const reached = new Set(awaitedBy(request));
  for (const next of reached) {
    if (next === request) return true;
    if (next !== avoided) for (const further of awaitedBy(next)) reached.add(further);
  }
  return false;
}
