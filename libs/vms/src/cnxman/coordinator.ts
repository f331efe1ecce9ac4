// The coordinator of a transition. It takes the coordinator lock of everyone in its plan, proposes
// the new view (phase 1), and commits it (phase 2) once all have accepted. Any refusal or broken
// connection before that aborts it.
//
// A lost coordinator may have committed. So if anybody reports an accepted proposal along with its
// lock, the latest such proposal is made again in place of the plan: one view has only one successor.
import { type Csb, TRANSITION_PHASE } from '../defs';
import { CI_PORT_COUNT } from '../host';
import { hasPort, portBit, portsOf, wire } from '../scs';
import { type Cluster, isSameSystem } from './cluster';
import type { Membership } from './membership';
import { type ClusterView, type Message, type MessageOf, VIEW } from './messages';
import { type Plan, viewAfter } from './plan';
import type { QuorumDisk } from './quorum-disk';
import { votesOf } from './votes';

const { IDLE, LOCK, PROPOSE } = TRANSITION_PHASE;
const ALL_PORTS = 2 ** CI_PORT_COUNT - 1;

export class Coordinator {
  constructor(
    private readonly cluster: Cluster,
    private readonly membership: Membership,
    private readonly disk: QuorumDisk,
  ) {}

  begin(plan: Plan): void {
    const { cluster } = this;
    const { club } = cluster;
    if (club.phase !== IDLE || club.lockHolder !== 0 || cluster.nowMs < club.retryAtMs) return;
    // The port in its low bits keeps any two coordinators' ballots apart.
    const round = Math.floor(Math.max(club.ballot, club.promisedBallot) / CI_PORT_COUNT) + 1;
    club.ballot = round * CI_PORT_COUNT + cluster.port.number;
    club.proposed = wire.encode(VIEW, viewAfter(cluster, plan));
    club.hasChanges = plan.hasChanges;
    club.needsDisk = plan.needsDisk;
    club.isRequestPlanned = cluster.nowMs < club.requestEndMs;
    club.recoveredBallot = 0;
    club.invitedPorts = portsOf([...plan.survivors, ...plan.joiners]);
    const { ballot, clusterId, epoch } = club;
    const survivorPorts = portsOf(plan.survivors);
    this.enter(LOCK, { type: 'lock', ballot, clusterId, epoch, survivorPorts });
  }

  locked(from: Csb, { ballot, acceptedBallot, accepted }: MessageOf<'locked'>): void {
    const { club } = this.cluster;
    if (!this.noteAnswer(from, LOCK, ballot)) return;
    if (accepted.length === 0 || acceptedBallot <= club.recoveredBallot) return;
    club.recoveredBallot = acceptedBallot;
    club.proposed = wire.encode(VIEW, accepted[0]);
  }

  accepted(from: Csb, { ballot }: MessageOf<'accept'>): void {
    this.noteAnswer(from, PROPOSE, ballot);
  }

  refused({ ballot, promisedBallot }: MessageOf<'refuse'>): void {
    const { club } = this.cluster;
    if (ballot !== club.ballot || club.phase === IDLE) return;
    this.abort();
    club.ballot = Math.max(ballot, promisedBallot);
  }

  connectionLost(csb: Csb): void {
    if (hasPort(this.cluster.club.invitedPorts, csb.port)) this.abort();
  }

  /** Moves on once everybody has answered. */
  review(): void {
    const { club } = this.cluster;
    if (club.phase === IDLE || club.awaitedPorts !== 0) return;
    if (club.phase === LOCK) this.propose();
    else if (!club.needsDisk || this.disk.isClaimRipe) this.commit();
  }

  /** Somebody else has committed a view, which overtakes whatever this node was attempting. */
  learn(view: ClusterView): void {
    this.abort();
    this.membership.install(view);
    this.disk.pollSoon();
  }

  /** Waits a random time before trying again, in case another coordinator was in the way. */
  private abort(): void {
    const { cluster } = this;
    const { club, timing, exec } = cluster;
    if (club.phase === IDLE) return;
    if (club.phase === PROPOSE) cluster.say('Aborting VAXcluster state transition');
    club.phase = IDLE;
    club.retryAtMs = cluster.nowMs + Math.floor((0.1 + exec.host.random()) * timing.pollMs);
    this.disk.withdrawClaim();
    this.release(club.invitedPorts);
  }

  private get proposed(): ClusterView {
    return wire.decode(VIEW, this.cluster.club.proposed);
  }

  private propose(): void {
    const { cluster, proposed: view } = this;
    const { club } = cluster;
    const isRecovery = club.recoveredBallot !== 0;
    if (!isRecovery && !club.hasChanges) return this.abort();
    const invited = cluster.onPorts(club.invitedPorts);
    if (isRecovery) this.release(portsOf(invited.filter((csb) => csb.csid === 0)));

    // A member that takes no part cannot know what is proposed, so it is fenced even if it stays.
    const staying = invited.filter(
      (csb) => csb.csid !== 0 && view.members.some((kept) => isSameSystem(kept, csb)),
    );
    const fencedPorts = club.memberPorts & ~portsOf(staying);
    const claimedPorts = cluster.isMember ? fencedPorts : ALL_PORTS & ~club.invitedPorts;
    if (club.needsDisk && !this.disk.claim(claimedPorts)) return this.abort();
    for (const change of this.changesIn(view)) cluster.say(`Proposing ${change}`);
    this.enter(PROPOSE, { type: 'propose', ballot: club.ballot, fencedPorts, view });
  }

  private commit(): void {
    const { cluster, membership, proposed: view } = this;
    const { club } = cluster;
    if (club.needsDisk && !this.disk.holdsClaim()) return this.abort();
    const voters = cluster.onPorts(club.invitedPorts).filter((csb) => csb.csid !== 0);
    const later = membership.laterViewOnDisk(votesOf(voters) >= club.quorum);
    if (later) return this.learn(later);
    membership.record(view);
    if (club.isRequestPlanned && club.recoveredBallot === 0) club.requestEndMs = 0;
    club.phase = IDLE;
    membership.install(view);
    this.disk.withdrawClaim();
    this.disk.pollSoon();
    cluster.say('Completing VAXcluster state transition');
  }

  private changesIn(view: ClusterView): string[] {
    const { cluster } = this;
    if (!cluster.isMember) return ['formation of a VAXcluster'];
    const added = view.members.filter(({ csid }) => !cluster.withCsid(csid));
    const changes = added.map(({ name }) => `addition of system ${name}`);
    if (view.members.length - added.length < cluster.members().length) {
      changes.unshift('reconfiguration of the VAXcluster');
    }
    return changes.length > 0 ? changes : ['modification of quorum or quorum disk membership'];
  }

  private enter(phase: number, message: Message): void {
    const { cluster } = this;
    const { club } = cluster;
    club.phase = phase;
    club.awaitedPorts = club.invitedPorts;
    // This node comes first, and if it refuses, nobody else is troubled.
    for (const csb of cluster.onPorts(club.invitedPorts)) {
      if (club.phase === phase) cluster.send(csb, message);
    }
  }

  private noteAnswer(from: Csb, phase: number, ballot: number): boolean {
    const { club } = this.cluster;
    const isAwaited = club.phase === phase && club.ballot === ballot;
    if (isAwaited) club.awaitedPorts &= ~portBit(from.port);
    return isAwaited;
  }

  private release(ports: number): void {
    const { cluster } = this;
    const { club } = cluster;
    const message = {
      type: 'abort',
      ballot: club.ballot,
      isVoid: club.recoveredBallot === 0,
    } as const;
    club.invitedPorts &= ~ports;
    for (const csb of cluster.onPorts(ports)) cluster.send(csb, message);
  }
}
