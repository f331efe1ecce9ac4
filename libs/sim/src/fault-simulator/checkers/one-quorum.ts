// Only one side has quorum: once a cluster runs without a node, that node runs no process.
import type { Checker } from '../checker';

export function oneQuorum(): Checker {
  return {
    onRunning(boot) {
      const { leftBehind } = boot;
      if (!leftBehind) return;
      return `${boot.describeCluster()} runs, though ${leftBehind.by} has gone on without ${boot.name}`;
    },
  };
}
