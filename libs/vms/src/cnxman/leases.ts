// Quorum as a lease: the rule that makes a node stop before anybody else may have its locks.
//
// A member counts another's votes only for a while after the other has vouched for it, and dates
// that from when it SENT the stamp that the voucher echoed. A late answer is thus worth less, and
// one that has waited out a pause is worth nothing. The voucher dates its promise from when that
// stamp ARRIVED, which is later, and will not see the member removed until the promise has run out.
import { CDT, type Csb, PB } from '../defs';
import { hasPort, portBit } from '../scs';
import { type Cluster, isSameSystem } from './cluster';
import type { Status } from './messages';
import type { QuorumDisk } from './quorum-disk';

const FOREVER_MS = 2 ** 52;

export class Leases {
  constructor(
    private readonly cluster: Cluster,
    private readonly disk: QuorumDisk,
  ) {}

  /** A vouch counts only between members that hold the same view. */
  renew(csb: Csb, status: Status, echoMs: number): void {
    const { cluster } = this;
    if (!this.sharesView(csb) || !hasPort(status.vouchedPorts, cluster.port.number)) return;
    csb.leaseEndMs = Math.max(
      csb.leaseEndMs,
      echoMs + Math.min(csb.leaseMs, cluster.timing.leaseMs),
    );
  }

  /** Gives the members for which the next poll will vouch, and notes how long that binds us. */
  vouch(systems: readonly Csb[]): number {
    const { club, timing } = this.cluster;
    let ports = 0;
    for (const csb of systems) {
      const { cdt, port, memory } = csb;
      if (cdt === 0 || !csb.isConnected || !this.sharesView(csb)) continue;
      if (hasPort(club.fencedPorts, port)) continue;
      csb.vouchEndMs = PB.at(memory, CDT.at(memory, cdt).pb).stampHeardAtMs + timing.vouchMs;
      ports |= portBit(port);
    }
    return ports;
  }

  /** Whether no fenced member can still be counting this node's votes. */
  isFenceComplete(): boolean {
    const { club, nowMs } = this.cluster;
    return this.cluster
      .members()
      .every(
        (csb) => !hasPort(club.fencedPorts, csb.port) || csb.isDead || csb.vouchEndMs <= nowMs,
      );
  }

  /** Works out until when processes may run, and stops them if that time has passed. */
  recount(): void {
    const { cluster } = this;
    const { club, local } = cluster;
    const members = cluster.members();
    let endMs = cluster.isMember ? this.quorumEndMs(members, club.quorum, club.diskVotes) : 0;
    // A proposal that we have accepted may be committed already, so we need its quorum as well.
    const next = cluster.accepted;
    if (next) {
      const staying = members.filter((csb) => next.members.some((kept) => isSameSystem(kept, csb)));
      const isStaying = staying.some((csb) => csb.address === local.address);
      endMs = Math.min(
        endMs,
        isStaying ? this.quorumEndMs(staying, next.quorum, next.diskVotes) : 0,
      );
    }
    club.quorumEndMs = endMs;
    cluster.exec.blockUnlessQuorate();
  }

  /** Tells the console of a change, but not of the instant in which a new member has yet to vouch. */
  announce(): void {
    const { cluster } = this;
    const { club, nowMs, hasQuorum } = cluster;
    const isFirst = club.quorateAtMs === 0;
    if (hasQuorum) club.quorateAtMs = nowMs;
    if (hasQuorum === club.isQuorumAnnounced) return;
    const isCertain =
      club.votes < club.quorum || nowMs - club.quorateAtMs > 2 * cluster.timing.pollMs;
    if (!hasQuorum && !isCertain) return;
    club.isQuorumAnnounced = hasQuorum;
    if (!hasQuorum) cluster.say('Quorum lost, blocking activity');
    else if (!isFirst) cluster.say('Quorum regained, resuming activity');
  }

  private sharesView(csb: Csb): boolean {
    const { club } = this.cluster;
    return csb.csid !== 0 && csb.epoch === club.epoch && csb.clusterId === club.clusterId;
  }

  /** The moment at which the votes whose leases are still running will fall below `quorum`. */
  private quorumEndMs(members: readonly Csb[], quorum: number, diskVotes: number): number {
    const leases = members.map((csb) => ({
      votes: csb.votes,
      endMs: this.cluster.isLocal(csb) ? FOREVER_MS : csb.leaseEndMs,
    }));
    leases.push({ votes: diskVotes, endMs: this.disk.leaseEndMs });
    let votes = 0;
    for (const lease of leases.sort((a, b) => b.endMs - a.endMs)) {
      votes += lease.votes;
      if (votes >= quorum) return lease.endMs;
    }
    return 0;
  }
}
