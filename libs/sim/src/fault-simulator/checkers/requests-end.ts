// After healing, the nodes become one running cluster, every call returns and every request ends.
import type { Checker, Finding, World } from '../checker';

export function requestsEnd({ ledger, boots, nodeCount }: World): Checker {
  return {
    whenHealed() {
      const live = [...boots].filter((boot) => boot.isLive);
      const isWhole =
        live.length === nodeCount() &&
        live.every(
          (boot) =>
            boot.isRunning &&
            boot.members.size === live.length &&
            live.every((other) => boot.members.has(other)),
        );
      if (isWhole) return;
      const views = live.map(
        (boot) => `${boot.describeCluster()} ${boot.isRunning ? 'runs' : 'waits'}`,
      );
      return `the cluster is not whole again: ${views.join('; ')}`;
    },
    whenDraining(): Finding {
      if (ledger.locks.size > 0) return `these never ended: ${[...ledger.locks].join('; ')}`;
    },
  };
}
