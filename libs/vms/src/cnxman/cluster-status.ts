// A node's view of the cluster as plain data, for SHOW CLUSTER, the console and tests.
import { CIRCUIT_STATE, type Csb, PORT_COUNTERS } from '../defs';
import { isPathGood } from '../scs';
import { bySystemId, type Cluster } from './cluster';

type CounterName = keyof typeof PORT_COUNTERS;

/** BRK_ marks a system whose connection is broken. */
export type SystemStatus = 'NEW' | 'MEMBER' | 'BRK_NEW' | 'BRK_MEM';

export interface MemberStatus {
  readonly name: string;
  readonly systemId: number;
  readonly csid: number;
  readonly votes: number;
  /** Undefined on a node that has no CI port. */
  readonly port?: number;
  readonly status: SystemStatus;
}

/** Whether each CI path has lately carried packets both ways between this node and another. */
export interface PathStatus {
  readonly name: string;
  readonly port: number;
  readonly a: boolean;
  readonly b: boolean;
}

export interface ClusterStatus {
  /** 0 until the node is a member, and on a node that has no CI port. */
  readonly localCsid: number;
  readonly isMember: boolean;
  /** Whether processes may run. */
  readonly hasQuorum: boolean;
  /** The votes of all members, and of the quorum disk if it counts. */
  readonly votes: number;
  readonly quorum: number;
  /** The committed membership in CSID slot order, this node included. */
  readonly members: readonly MemberStatus[];
  /** Other systems that are known, and this one until it is a member. Their CSIDs are 0. */
  readonly nonMembers: readonly MemberStatus[];
  /** What the quorum disk adds to `votes`. */
  readonly diskVotes: number;
  readonly paths: readonly PathStatus[];
  /** The CI port's counts since boot. */
  readonly counters: Readonly<Record<string, number>>;
}

export function statusOf(cluster: Cluster): ClusterStatus {
  const { club, port } = cluster;
  const nonMembers = cluster.systems().filter((csb) => csb.csid === 0);
  const circuits = port.pathBlocks().filter((pb) => pb.state !== CIRCUIT_STATE.ENDED);
  const counterNames = Object.keys(PORT_COUNTERS) as CounterName[];
  return {
    localCsid: cluster.local.csid,
    isMember: cluster.isMember,
    hasQuorum: cluster.hasQuorum,
    votes: club.votes,
    quorum: cluster.isMember ? club.quorum : cluster.local.quorum,
    members: cluster.membersBySlot().map(describe),
    nonMembers: nonMembers.sort(bySystemId).map(describe),
    diskVotes: club.diskVotes,
    paths: circuits.map((pb) => ({
      name: port.systemAt(pb).name,
      port: pb.port,
      a: isPathGood(pb, 0),
      b: isPathGood(pb, 1),
    })),
    counters: Object.fromEntries(counterNames.map((name) => [name, port.pdt[name]])),
  };
}

function describe(csb: Csb): MemberStatus {
  const { name, systemId, csid, votes, port, isConnected } = csb;
  const [whole, broken] =
    csid === 0 ? (['NEW', 'BRK_NEW'] as const) : (['MEMBER', 'BRK_MEM'] as const);
  return { name, systemId, csid, votes, port, status: isConnected ? whole : broken };
}
