// Who can reach whom, as far as this node can tell from its own connections and from the polls of
// those at the other end.
import type { Csb } from '../defs';
import { hasPort, portsOf } from '../scs';
import { bySystemId, type Cluster } from './cluster';
import { ConnectionGraph } from './subset';

/** Which of its identifiers keeps one system from sharing a cluster with the other, if any does. */
export function conflictBetween(a: Csb, b: Csb): 'SCSNODE' | 'SCSSYSTEMID' | undefined {
  if (a.port === b.port) return undefined;
  if (a.systemId === b.systemId) return 'SCSSYSTEMID';
  return a.name === b.name ? 'SCSNODE' : undefined;
}

export class Connectivity {
  constructor(private readonly cluster: Cluster) {}

  /** Connected systems that say they belong to no cluster, and are not in ours. */
  outsiders(): Csb[] {
    return this.cluster
      .systems()
      .filter((csb) => csb.csid === 0 && csb.isConnected && csb.hasReported && csb.clusterId === 0)
      .sort(bySystemId);
  }

  graphOf(systems: readonly Csb[]): ConnectionGraph {
    const living = systems.filter((csb) => !csb.isDead).sort(bySystemId);
    return new ConnectionGraph(
      living.map((csb) => {
        const reached = csb.isConnected && csb.hasReported ? csb.reachedPorts : undefined;
        // For a member that was given up on, its port may be reached but it is not.
        const lostPorts = csb.epoch === this.cluster.club.epoch ? csb.lostPorts : 0;
        return { port: csb.port, votes: csb.votes, reachedPorts: reached && reached & ~lostPorts };
      }),
    );
  }

  bestSubsetOf(systems: readonly Csb[]): Csb[] {
    const ports = this.graphOf(systems).bestSubset();
    return systems.filter((csb) => !csb.isDead && hasPort(ports, csb.port)).sort(bySystemId);
  }

  /** Those of `candidates` that can be added to `group`, in turn, leaving it fully connected. */
  additionsTo(group: readonly Csb[], candidates: readonly Csb[]): Csb[] {
    const all = [...group];
    for (const candidate of candidates) {
      const fits = (csb: Csb): boolean =>
        hasPort(csb.reachedPorts, candidate.port) &&
        hasPort(candidate.reachedPorts, csb.port) &&
        csb.port !== candidate.port &&
        !conflictBetween(csb, candidate);
      if (all.every(fits)) all.push(candidate);
    }
    return all.slice(group.length);
  }

  /** Puts this node's own row where the others' rows are, in its CSB. */
  noteOwnRow(): void {
    const { club, local } = this.cluster;
    const systems = this.cluster.systems();
    local.reachedPorts = portsOf(systems.filter((csb) => csb.isConnected));
    if (local.lostPorts !== 0) {
      local.lostPorts &= portsOf(systems.filter((csb) => csb.csid !== 0 && !csb.isConnected));
    }
    local.clusterId = club.clusterId;
    local.epoch = club.epoch;
    local.isInDoubt = club.acceptedBallot !== 0 && club.lockHolder === 0;
    local.hasReported = true;
  }
}
