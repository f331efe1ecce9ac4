// A transition that a coordinator means to attempt, and the view that it leads to.
import type { Csb } from '../defs';
import { CI_PORT_COUNT } from '../host';
import type { Cluster } from './cluster';
import { type ClusterView, LAST_SLOT, slotOf, type System } from './messages';
import { diskVotesFor, majorityOf, votesOf } from './votes';

export interface Plan {
  /** The members that stay. There are none at a formation. */
  readonly survivors: readonly Csb[];
  /** In order of system ID. */
  readonly joiners: readonly Csb[];
  readonly quorum: number;
  /** Whether the systems lack quorum without the disk's votes, so that it must be claimed. */
  readonly needsDisk: boolean;
  /** False if it is only to settle a transition whose coordinator was lost. */
  readonly hasChanges: boolean;
}

export const votesWithDisk = (systems: readonly Csb[]): number =>
  votesOf(systems) + diskVotesFor(systems);

/** Quorum never falls by itself. It rises to a majority, and to whatever a newcomer insists on. */
export function quorumAfter(
  current: number,
  survivors: readonly Csb[],
  joiners: readonly Csb[],
): number {
  const majority = majorityOf(votesWithDisk([...survivors, ...joiners]));
  return Math.max(current, majority, ...joiners.map(({ quorum }) => quorum));
}

export function viewAfter(cluster: Cluster, { survivors, joiners, quorum }: Plan): ClusterView {
  const { club } = cluster;
  const members = survivors.map(copyOf);
  const takenSlots = new Set(cluster.members().map(({ csid }) => slotOf(csid)));
  let { csidsIssued } = club;
  for (const joiner of joiners) {
    while (takenSlots.has(slotOf(nthCsid(csidsIssued)))) csidsIssued++;
    members.push({ ...copyOf(joiner), csid: nthCsid(csidsIssued++) });
  }
  const isSameMembership = joiners.length === 0 && survivors.length === takenSlots.size;
  return {
    clusterId: club.clusterId || cluster.nowMs * CI_PORT_COUNT + cluster.port.number,
    epoch: club.epoch + 1,
    generation: club.generation + (isSameMembership ? 0 : 1),
    csidsIssued,
    quorum,
    diskVotes: diskVotesFor(members),
    members: members.sort((a, b) => slotOf(a.csid) - slotOf(b.csid)),
  };
}

/** Slots are used in turn, and the sequence number rises each time round. */
function nthCsid(n: number): number {
  return (((Math.floor(n / LAST_SLOT) + 1) << 16) | ((n % LAST_SLOT) + 1)) >>> 0;
}

function copyOf(csb: Csb): System {
  const { csid, port, incarnation, systemId, name, votes, quorum, leaseMs } = csb;
  const { directoryWeight, diskName, diskVotes } = csb;
  const terms = { votes, quorum, directoryWeight, diskName, diskVotes, leaseMs };
  return { csid, port, incarnation, systemId, name, ...terms };
}
