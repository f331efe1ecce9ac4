// What a system does until it is a member: it asks to join the cluster that it can see, or, if
// there is none, plans to form one.
import type { Csb } from '../defs';
import { portsOf } from '../scs';
import { bySystemId, type Cluster } from './cluster';
import { LAST_VIEW_FILE, readFile } from './cluster-files';
import type { Connectivity } from './connectivity';
import { type Plan, quorumAfter } from './plan';
import type { QuorumDisk } from './quorum-disk';
import { diskVotesFor, votesOf } from './votes';

/** How long nothing must change before a formation, so that systems booted together are all in it. */
export const SETTLE_MS = 120;

export class Newcomer {
  constructor(
    private readonly cluster: Cluster,
    private readonly connectivity: Connectivity,
    private readonly disk: QuorumDisk,
  ) {
    this.postponeFormation(SETTLE_MS);
  }

  postponeFormation(delayMs: number): void {
    const { club, nowMs } = this.cluster;
    club.formNotBeforeMs = Math.max(club.formNotBeforeMs, nowMs + delayMs);
  }

  plan(): Plan | undefined {
    const { cluster } = this;
    const connected = cluster.systems().filter((csb) => csb.isConnected);
    const members = connected.filter((csb) => csb.clusterId !== 0).sort(bySystemId);
    if (!connected.every((csb) => csb.hasReported)) return undefined;
    if (members.length === 0) return this.planFormation();
    this.askToJoin(members, portsOf(connected));
    return undefined;
  }

  /** Every member is asked, since any of them may turn out to be the coordinator. */
  private askToJoin(members: readonly Csb[], reachedPorts: number): void {
    const { cluster } = this;
    if ((members[0].neededPorts & ~reachedPorts) !== 0) return;
    if (!members[0].wasAskedToAdmit) {
      cluster.say(`Sending VAXcluster membership request to system ${members[0].name}`);
    }
    for (const member of members.filter((csb) => !csb.wasAskedToAdmit)) {
      member.wasAskedToAdmit = true;
      cluster.send(member, { type: 'requestMembership' });
    }
  }

  private planFormation(): Plan | undefined {
    const { cluster, connectivity } = this;
    if (cluster.nowMs < cluster.club.formNotBeforeMs) return undefined;
    const outsiders = connectivity.outsiders();
    const best = connectivity.bestSubsetOf(outsiders.filter((csb) => csb.votes > 0));
    const founders = connectivity.additionsTo([], best);
    if (founders.length === 0 || !cluster.isLocal(founders[0])) return undefined;

    const quorum = quorumAfter(0, [], founders);
    const needsDisk = votesOf(founders) < quorum;
    const diskVotes = this.disk.isAvailable ? diskVotesFor(founders) : 0;
    if (votesOf(founders) + diskVotes < quorum) return undefined;
    if (!this.hasLastClusterStopped(founders, outsiders)) return undefined;
    return { survivors: [], joiners: founders, quorum, needsDisk, hasChanges: true };
  }

  /**
   * A member of the last cluster may be running still, out of our reach, on votes that the founders
   * gave it before they rebooted. Unless each is seen to have rebooted too, those must run out.
   */
  private hasLastClusterStopped(founders: readonly Csb[], outsiders: readonly Csb[]): boolean {
    const { exec, nowMs, timing } = this.cluster;
    if (founders.every((csb) => nowMs - csb.knownSinceMs >= timing.vouchMs)) return true;
    const last = readFile(exec.host.disk, LAST_VIEW_FILE);
    if (typeof last === 'string') return last === 'missing';
    return last.members.every(({ port }) => outsiders.some((csb) => csb.port === port));
  }
}
