// What a member thinks should happen next: who has been silent too long, who should stay, who may
// join, and whether it is the one to coordinate.
//
// Members may be left out only by those who have quorum, or if they are known to be dead, or on the
// operator's word. Time without quorum does not count against anybody, so after an outage of the
// whole CI every member has a full RECNXINTERVAL in which to be heard from again.
import type { Csb } from '../defs';
import { hasPort, portsOf } from '../scs';
import type { Cluster } from './cluster';
import type { Connectivity } from './connectivity';
import { type Plan, quorumAfter, votesWithDisk } from './plan';
import type { QuorumDisk } from './quorum-disk';
import { clampQuorum, majorityOf, votesOf } from './votes';

/** The best that could be made of the cluster as it is connected now. */
interface Prospect {
  readonly survivors: readonly Csb[];
  readonly excluded: readonly Csb[];
  readonly joiners: readonly Csb[];
  /** The votes that the quorum disk would add. */
  readonly diskVotes: number;
}

export class Planner {
  constructor(
    private readonly cluster: Cluster,
    private readonly connectivity: Connectivity,
    private readonly disk: QuorumDisk,
  ) {}

  /** Whether every member reaches every other, and nobody wants anything. */
  isSettled(): boolean {
    const { club, nowMs } = this.cluster;
    const { memberPorts } = club;
    const isContent = (csb: Csb): boolean =>
      csb.csid === 0
        ? !(csb.isConnected && csb.wantsToJoin)
        : csb.isConnected &&
          !csb.isInDoubt &&
          (csb.reachedPorts & ~csb.lostPorts & memberPorts) === memberPorts;
    return nowMs >= club.requestEndMs && this.cluster.systems().every(isContent);
  }

  /** Times broken connections out, and gives the transition that this node should start, if any. */
  plan(): Plan | undefined {
    const { cluster } = this;
    const { club, nowMs } = cluster;
    const prospect = this.survey();
    const { survivors, excluded, joiners, diskVotes } = prospect;
    const hasQuorum = votesOf(survivors) + diskVotes >= club.quorum;
    const canRegainQuorum = !hasQuorum && this.wouldJoinersGiveQuorum(prospect);
    if (!hasQuorum && !canRegainQuorum) club.graceFromMs = nowMs;
    this.timeOutConnections();

    const isRequested = nowMs < club.requestEndMs;
    const coordinators = isRequested ? survivors : survivors.slice(0, 1);
    if (!coordinators.some((csb) => cluster.isLocal(csb))) return undefined;
    if (!survivors.every((csb) => csb.isConnected)) return undefined;
    if (isRequested && club.isRequestForced) return this.reconfigure(prospect, [], false);
    if (!excluded.every((csb) => this.isGivenUp(csb, survivors))) return undefined;

    if (excluded.length === 0) return this.reconfigure(prospect, isRequested ? [] : joiners, false);
    if (excluded.every((csb) => csb.isDead)) return this.reconfigure(prospect, [], false);
    const needsDisk = (voters: readonly Csb[]): boolean =>
      diskVotes > 0 && votesOf(voters) < club.quorum;
    if (hasQuorum) return this.reconfigure(prospect, [], needsDisk(survivors));
    if (!canRegainQuorum || !this.haveOldVouchesEnded(prospect)) return undefined;
    return this.reconfigure(prospect, joiners, diskVotes > 0);
  }

  private survey(): Prospect {
    const { cluster, connectivity } = this;
    const members = cluster.members();
    const survivors = connectivity.bestSubsetOf(members);
    const survivorPorts = portsOf(survivors);
    return {
      survivors,
      excluded: members.filter((csb) => !hasPort(survivorPorts, csb.port)),
      joiners: this.admissible(survivors),
      diskVotes: this.disk.isAvailable ? cluster.club.diskVotes : 0,
    };
  }

  /** Nobody is admitted into a cluster that would then be without quorum. */
  private admissible(survivors: readonly Csb[]): Csb[] {
    const { connectivity, cluster } = this;
    let applicants = connectivity.outsiders().filter((csb) => csb.wantsToJoin);
    for (;;) {
      const joiners = connectivity.additionsTo(survivors, applicants);
      if (joiners.length === 0) return joiners;
      const votes = votesWithDisk([...survivors, ...joiners]);
      if (votes >= quorumAfter(cluster.club.quorum, survivors, joiners)) return joiners;
      const fussiest = joiners.reduce((a, b) => (b.quorum >= a.quorum ? b : a));
      applicants = applicants.filter((csb) => csb !== fussiest);
    }
  }

  /** Together they must also outvote the members that may be alive on the other side. */
  private wouldJoinersGiveQuorum({ survivors, excluded, joiners, diskVotes }: Prospect): boolean {
    const votes = votesOf([...survivors, ...joiners]) + diskVotes;
    const rivalVotes = votesOf(excluded.filter((csb) => !csb.isDead));
    return votes >= Math.max(this.cluster.club.quorum, majorityOf(votes + rivalVotes));
  }

  /** Those who died can no longer withdraw their vouches, and their successors never knew of them. */
  private haveOldVouchesEnded({ excluded, joiners }: Prospect): boolean {
    const sinceMs = this.cluster.nowMs - this.cluster.timing.vouchMs;
    return (
      joiners.every((csb) => csb.knownSinceMs <= sinceMs) &&
      excluded.every((csb) => !csb.isDead || csb.brokenSinceMs <= sinceMs)
    );
  }

  private timeOutConnections(): void {
    const { cluster } = this;
    const { club, nowMs, timing } = cluster;
    const hasExpired = (sinceMs: number): boolean => nowMs - sinceMs >= timing.reconnectMs;
    const broken = cluster.members().filter((csb) => !csb.isConnected);
    for (const csb of broken) {
      if (csb.isDead || hasExpired(csb.brokenSinceMs)) cluster.timeOut(csb);
    }
    const isLost = (csb: Csb): boolean =>
      csb.isDead || (csb.isTimedOut && hasExpired(club.graceFromMs));
    cluster.local.lostPorts = portsOf(broken.filter(isLost));
  }

  /** Whether its connection with one of the survivors has timed out, at either end. */
  private isGivenUp(member: Csb, survivors: readonly Csb[]): boolean {
    const hasLost = (a: Csb, b: Csb): boolean =>
      a.isConnected && a.epoch === this.cluster.club.epoch && hasPort(a.lostPorts, b.port);
    return survivors.some((csb) => hasLost(csb, member) || hasLost(member, csb));
  }

  private reconfigure(
    { survivors, excluded }: Prospect,
    joiners: readonly Csb[],
    needsDisk: boolean,
  ): Plan | undefined {
    const { club, nowMs } = this.cluster;
    const isRequested = nowMs < club.requestEndMs;
    const hasChanges = isRequested || excluded.length > 0 || joiners.length > 0;
    if (!hasChanges && !survivors.some((csb) => csb.isInDoubt)) return undefined;

    const votes = votesWithDisk([...survivors, ...joiners]);
    const takenVotes = votesOf(excluded.filter((csb) => csb.takesVotesAlong));
    let { quorum } = club;
    if (isRequested) quorum = clampQuorum(club.requestedQuorum, votes);
    else if (takenVotes > 0) {
      quorum = clampQuorum(Math.floor((2 * quorum + 1 - takenVotes) / 2), votes);
    }
    quorum = quorumAfter(quorum, survivors, joiners);
    return { survivors, joiners, quorum, needsDisk, hasChanges };
  }
}
