// A system's part in a transition that some coordinator, perhaps itself, is running.
//
// It gives its coordinator lock to one coordinator at a time, under ever higher ballot numbers. On
// a proposal it stops vouching for those left out, and accepts only once they can no longer be
// counting on it. It keeps that proposal, and that fence, until it learns the outcome; any later
// coordinator is told of the proposal, and must finish it before starting another.
import type { Csb } from '../defs';
import { hasPort, wire } from '../scs';
import type { Cluster } from './cluster';
import type { Connectivity } from './connectivity';
import type { Leases } from './leases';
import type { Link } from './link';
import { type MessageOf, VIEW } from './messages';

export class Participant {
  constructor(
    private readonly cluster: Cluster,
    private readonly connectivity: Connectivity,
    private readonly leases: Leases,
    private readonly link: Link,
  ) {}

  lock(coordinator: Csb, request: MessageOf<'lock'>): void {
    const { cluster } = this;
    const { club, accepted } = cluster;
    const { ballot } = request;
    if (!this.mayGrant(coordinator, request)) return this.refuse(coordinator, ballot);
    club.lockHolder = coordinator.address;
    club.promisedBallot = ballot;
    this.link.stall();
    // Another survivor's timer may have run out a moment before ours.
    for (const csb of cluster.members()) {
      if (!hasPort(request.survivorPorts, csb.port)) cluster.timeOut(csb);
    }
    const { acceptedBallot } = club;
    const reported = accepted ? [accepted] : [];
    cluster.send(coordinator, { type: 'locked', ballot, acceptedBallot, accepted: reported });
  }

  propose(coordinator: Csb, { ballot, fencedPorts, view }: MessageOf<'propose'>): void {
    const { club } = this.cluster;
    if (!this.isLockedBy(coordinator, ballot)) return this.refuse(coordinator, ballot);
    club.accepted = wire.encode(VIEW, view);
    club.acceptedBallot = ballot;
    club.fencedPorts |= fencedPorts;
    club.owesAcceptance = true;
    this.leases.recount();
  }

  abort(coordinator: Csb, { ballot, isVoid }: MessageOf<'abort'>): void {
    const { club } = this.cluster;
    if (isVoid && ballot === club.acceptedBallot) club.acceptedBallot = club.fencedPorts = 0;
    if (this.isLockedBy(coordinator, ballot)) this.unlock();
    this.resumeIfFree();
  }

  /** Accepts the proposal as soon as the fence has held for long enough. */
  review(): void {
    const { cluster } = this;
    const { club } = cluster;
    if (!club.owesAcceptance || !this.leases.isFenceComplete()) return;
    club.owesAcceptance = false;
    cluster.send(cluster.at(club.lockHolder), { type: 'accept', ballot: club.acceptedBallot });
  }

  connectionLost(csb: Csb): void {
    const { cluster } = this;
    const { club } = cluster;
    if (club.lockHolder !== csb.address) return;
    if (!cluster.isMember && club.acceptedBallot !== 0) {
      cluster.exit(`lost the coordinator, ${csb.name}, while joining`);
    }
    this.unlock();
    this.refuse(csb, club.promisedBallot);
    this.resumeIfFree();
  }

  /** A view has been committed, which settles whatever was under way. */
  reset(): void {
    const { club } = this.cluster;
    club.acceptedBallot = club.fencedPorts = 0;
    this.unlock();
  }

  private mayGrant(coordinator: Csb, request: MessageOf<'lock'>): boolean {
    const { cluster } = this;
    const { club } = cluster;
    if (club.lockHolder !== 0 || request.ballot <= club.promisedBallot) return false;
    if (!coordinator.isConnected) return false;
    if (!cluster.isMember) return true;
    if (request.clusterId !== club.clusterId || request.epoch !== club.epoch) return false;
    this.connectivity.noteOwnRow();
    const graph = this.connectivity.graphOf(cluster.members());
    return graph.meritOf(graph.bestSubset()) <= graph.meritOf(request.survivorPorts);
  }

  private isLockedBy(coordinator: Csb, ballot: number): boolean {
    const { club } = this.cluster;
    return club.lockHolder === coordinator.address && club.promisedBallot === ballot;
  }

  private refuse(coordinator: Csb, ballot: number): void {
    const { promisedBallot } = this.cluster.club;
    this.cluster.send(coordinator, { type: 'refuse', ballot, promisedBallot });
  }

  private unlock(): void {
    const { club } = this.cluster;
    club.lockHolder = 0;
    club.owesAcceptance = false;
  }

  private resumeIfFree(): void {
    const { club } = this.cluster;
    if (club.lockHolder === 0 && club.acceptedBallot === 0) this.link.resume();
  }
}
