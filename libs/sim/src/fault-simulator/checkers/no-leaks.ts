// Nothing leaks: when the workload has gone, so have its resources, and every node uses no more pool
// than it did before.
import { type Executive, snapshotLocks } from '@vaxcluster/vms';
import type { Checker, Finding, World } from '../checker';
import { keyOfResource } from '../node-memory';

export function noLeaks({ boots, ledger }: World): Checker {
  const usedBytes = (exec: Executive): number => exec.pool.countUsedBytes();
  const before = new Map([...boots].map(({ name, exec }) => [name, usedBytes(exec)]));
  return {
    whenEmpty(): Finding {
      for (const { name, exec } of boots) {
        const left = snapshotLocks(exec)
          .resources.map(keyOfResource)
          .filter((key) => ledger.knows(key));
        if (left.length > 0) return `${name} still has ${left.join(', ')}`;
        const excess = usedBytes(exec) - (before.get(name) ?? Infinity);
        if (excess > 0) return `${name} uses ${excess} bytes more pool than it did at the start`;
      }
    },
  };
}
