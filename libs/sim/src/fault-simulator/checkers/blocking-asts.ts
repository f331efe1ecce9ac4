// A holder that asked to be told when it blocks someone is told, once for each grant.
import type { Checker, Finding, World } from '../checker';
import type { Lock } from '../ledger';
import { conflict } from '../lock-rules';

export function blockingAsts({ ledger }: World): Checker {
  const asked = new WeakSet<Lock>();
  const untold = new WeakSet<Lock>();
  return {
    onOutcome({ lock, hasBlockingAst }, { status, isGranted }) {
      if (isGranted) {
        if (hasBlockingAst) asked.add(lock);
        else asked.delete(lock);
      }
      // A refused conversion leaves the lock as it was. Any other outcome arms it afresh.
      if (status === 'NOTQUEUED') return;
      if (asked.has(lock)) untold.add(lock);
      else untold.delete(lock);
    },
    onBlockingAst(lock): Finding {
      if (!untold.delete(lock)) return `${String(lock)} got a blocking AST that was not due`;
    },
    whenStill(): Finding {
      for (const { lock: waiter, mode } of ledger.pendingRequests) {
        for (const holder of waiter.resource.locks) {
          if (holder.pending || !untold.has(holder) || !conflict(holder.certainMode, mode))
            continue;
          return `${String(holder)} was never told that it blocks ${String(waiter)}`;
        }
      }
    },
  };
}
