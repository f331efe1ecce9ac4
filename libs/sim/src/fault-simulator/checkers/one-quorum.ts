// Only one side has quorum: once a cluster runs without a node, that node runs no process.
import type { Checker } from '../checker';

export function oneQuorum(): Checker {
  return {
    onRunning(boot) {
      const { leftBehindBy } = boot;
      if (!leftBehindBy) return;
      return `${boot.describeCluster()} runs, though ${leftBehindBy} has gone on without ${boot.name}`;
    },
  };
}
