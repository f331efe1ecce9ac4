// No two running processes hold incompatible locks. A node that has been cut off may go on believing
// in its locks, so a clash alone proves nothing: the fault is for the older holder's node to run again.
import type { Boot } from '../boot';
import type { Checker } from '../checker';
import { conflict } from '../lock-rules';

export function mutualExclusion(): Checker {
  const clashes = new Map<Boot, string>();
  return {
    onOutcome({ lock }) {
      for (const other of lock.resource.locks) {
        const { boot } = other.owner;
        if (other === lock || !conflict(lock.certainMode, other.certainMode)) continue;
        clashes.set(boot, `${String(lock)} clashes with ${String(other)}, and both are running`);
        boot.machine.wake();
      }
    },
    onRunning: (boot) => clashes.get(boot),
  };
}
