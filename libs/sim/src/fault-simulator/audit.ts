// The lock databases of all nodes at one instant, for the checkers that compare them.
import { type LockCounts, type ResourceSnapshot, snapshotLocks } from '@vaxcluster/vms';
import type { Boot } from './boot';
import { keyOfResource } from './node-memory';

export interface Database {
  readonly boot: Boot;
  readonly csid: number;
  readonly resources: ReadonlyMap<string, ResourceSnapshot>;
  readonly counts: LockCounts;
}

/** The databases of the nodes that have finished rebuilding for one and the same membership. */
export type Audit = readonly Database[];

export function takeAudits(boots: Iterable<Boot>): Audit[] {
  const audits = new Map<string, Database[]>();
  for (const boot of boots) {
    if (!boot.isLive || boot.members.size === 0) continue;
    const { state, localCsid, resources, counts } = snapshotLocks(boot.exec);
    if (state === 'rebuilding') continue;
    const membership = `${boot.club.clusterId}:${boot.club.generation}`;
    const byKey = new Map(resources.map((resource) => [keyOfResource(resource), resource]));
    audits.set(membership, [
      ...(audits.get(membership) ?? []),
      { boot, csid: localCsid, resources: byKey, counts },
    ]);
  }
  return [...audits.values()];
}
