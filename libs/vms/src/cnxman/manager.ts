// The SYSAP VMS$VAXcluster. It keeps a CSB up to date for each connection, hands messages to the
// part that they are for, and after every event looks at whether the cluster should change.
import { type Cdt, type Csb, type Sb, TRANSITION_PHASE } from '../defs';
import { type Port, PortDriver, type Sysap, wire } from '../scs';
import { bySystemId, Cluster } from './cluster';
import { conflictBetween, Connectivity } from './connectivity';
import { Coordinator } from './coordinator';
import { Leases } from './leases';
import { Link } from './link';
import { Membership } from './membership';
import {
  type ClusterView,
  FACILITY,
  MESSAGE,
  type Message,
  STATUS,
  SYSTEM_TERMS,
} from './messages';
import { NetworkCarrier } from './network-carrier';
import { Newcomer, SETTLE_MS } from './newcomer';
import { Participant } from './participant';
import { Planner } from './planner';
import { QuorumDisk } from './quorum-disk';
import { ServerLink } from './server-link';

export type QuorumRequestState = 'pending' | 'met' | 'lapsed';

export class Manager implements Sysap {
  readonly name = 'VMS$VAXcluster';
  readonly cluster: Cluster;
  readonly link: Link;
  readonly servers: ServerLink;
  readonly network: NetworkCarrier;
  private readonly connectivity: Connectivity;
  private readonly disk: QuorumDisk;
  private readonly leases: Leases;
  private readonly participant: Participant;
  private readonly membership: Membership;
  private readonly coordinator: Coordinator;
  private readonly newcomer: Newcomer;
  private readonly planner: Planner;

  constructor(
    port: Port,
    /** Called at each review at which this node is a member with quorum. */
    private readonly onQuorum: () => void,
  ) {
    const driver = new PortDriver(port, this);
    const cluster = new Cluster(port, driver, (message) => this.handle(cluster.local, message));
    this.cluster = cluster;
    this.link = new Link(cluster);
    this.servers = new ServerLink(cluster);
    this.network = new NetworkCarrier(cluster);
    this.connectivity = new Connectivity(cluster);
    this.disk = new QuorumDisk(cluster, () => this.isViewCurrent());
    this.leases = new Leases(cluster, this.disk);
    this.participant = new Participant(cluster, this.connectivity, this.leases, this.link);
    this.membership = new Membership(cluster, this.participant, this.leases, this.link);
    this.coordinator = new Coordinator(cluster, this.membership, this.disk);
    this.newcomer = new Newcomer(cluster, this.connectivity, this.disk);
    this.planner = new Planner(cluster, this.connectivity, this.disk);
  }

  connectData(): Uint8Array {
    return wire.encode(SYSTEM_TERMS, this.cluster.local);
  }

  connected(cdt: Cdt, port: number, { incarnation, systemId, name }: Sb, data: Uint8Array): void {
    const { cluster } = this;
    const terms = wire.decode(SYSTEM_TERMS, data);
    const csb = cluster.add({ csid: 0, port, incarnation, systemId, name, ...terms });
    csb.cdt = cdt.address;
    csb.isConnected = true;
    cdt.owner = csb.address;
    cluster.say(`Discovered system ${name}`);
    cluster.say(`Established connection to system ${name}`);
    this.reportConflict(csb);
    this.newcomer.postponeFormation(SETTLE_MS);
    cluster.driver.requestReview();
  }

  circuitClosed(cdt: Cdt, sinceMs: number): void {
    this.breakConnection(this.cluster.at(cdt.owner), sinceMs);
  }

  circuitReopened(cdt: Cdt): void {
    const csb = this.cluster.at(cdt.owner);
    csb.isConnected = true;
    csb.isTimedOut = false;
    this.cluster.say(`Re-established connection to system ${csb.name}`);
    this.newcomer.postponeFormation(SETTLE_MS);
  }

  systemDied(cdt: Cdt, takesVotesAlong: boolean): void {
    const csb = this.cluster.at(cdt.owner);
    csb.cdt = csb.leaseEndMs = 0;
    csb.isDead = true;
    csb.takesVotesAlong = takesVotesAlong;
    this.breakConnection(csb, this.cluster.nowMs);
    this.cluster.noteDeparture(csb);
    if (csb.csid === 0) this.cluster.forget(csb);
  }

  disconnectedBy({ name }: Sb): void {
    this.cluster.exit(`removed from the cluster, says ${name}`);
  }

  receive(cdt: Cdt, message: Uint8Array): void {
    const from = this.cluster.at(cdt.owner);
    if (message[0] === FACILITY.LOCK) this.link.receive(from, message.subarray(1));
    else if (message[0] === FACILITY.CNXMAN) this.handle(from, wire.decode(MESSAGE, message, 1));
    else if (message[0] === FACILITY.SERVER) this.servers.receive(from, message.subarray(1));
    else if (message[0] === FACILITY.NETWORK) this.network.receive(from, message.subarray(1));
    else throw new wire.MalformedError('no facility has that number');
  }

  status(): Uint8Array {
    const { cluster } = this;
    const { clusterId, epoch, reachedPorts, lostPorts, isInDoubt } = cluster.local;
    return wire.encode(STATUS, {
      clusterId,
      epoch,
      memberPorts: cluster.club.memberPorts,
      reachedPorts,
      lostPorts,
      vouchedPorts: this.leases.vouch(cluster.systems()),
      hasQuorum: cluster.club.isQuorumAnnounced,
      isInDoubt,
    });
  }

  receiveStatus(cdt: Cdt | undefined, bytes: Uint8Array, echoMs: number): void {
    const { cluster } = this;
    const status = wire.decode(STATUS, bytes);
    if (!cdt) {
      if (status.hasQuorum) this.newcomer.postponeFormation(cluster.timing.circuitMs);
      return;
    }
    const csb = cluster.at(cdt.owner);
    if (status.clusterId !== csb.clusterId) {
      csb.clusterId = status.clusterId;
      const isRival = cluster.isMember && status.clusterId !== cluster.club.clusterId;
      if (isRival) cluster.say(`Detected member of another VAXcluster -- system ${csb.name}`);
    }
    csb.hasReported = true;
    csb.epoch = status.epoch;
    csb.neededPorts = status.memberPorts & status.reachedPorts;
    csb.reachedPorts = status.reachedPorts;
    csb.lostPorts = status.lostPorts;
    csb.isInDoubt = status.isInDoubt;
    this.membership.checkStanding(csb, status, echoMs);
    this.leases.renew(csb, status, echoMs);
  }

  review(): boolean {
    const { cluster, connectivity, leases } = this;
    const { club } = cluster;
    this.allowForPause();
    this.disk.pollIfDue();
    this.participant.review();
    this.coordinator.review();
    connectivity.noteOwnRow();
    const isSettled = cluster.isMember && this.planner.isSettled();
    if (!isSettled) {
      this.buryReplacedMembers();
      const plan = cluster.isMember ? this.planner.plan() : this.newcomer.plan();
      if (plan) this.coordinator.begin(plan);
    }
    leases.recount();
    leases.announce();
    if (cluster.hasQuorum) this.onQuorum();
    const isInTransition = club.lockHolder !== 0 || club.phase !== TRANSITION_PHASE.IDLE;
    return !isSettled || isInTransition || !cluster.hasQuorum;
  }

  /** `isForced` is the operator's word that the members which cannot be reached are not running. */
  requestQuorum(quorum: number, isForced: boolean): void {
    const { club, nowMs, timing, driver } = this.cluster;
    club.requestedQuorum = quorum;
    club.isRequestForced = isForced;
    club.isRequestPlanned = false;
    club.requestEndMs = nowMs + 2 * timing.reconnectMs;
    driver.requestReview();
  }

  quorumRequest(): QuorumRequestState {
    const { club, nowMs } = this.cluster;
    if (club.requestEndMs === 0) return 'met';
    return nowMs < club.requestEndMs || club.phase !== TRANSITION_PHASE.IDLE ? 'pending' : 'lapsed';
  }

  private handle(from: Csb, message: Message): void {
    this.cluster.driver.requestReview();
    switch (message.type) {
      case 'requestMembership':
        return this.noteApplicant(from);
      case 'lock':
        return this.participant.lock(from, message);
      case 'locked':
        return this.coordinator.locked(from, message);
      case 'refuse':
        return this.coordinator.refused(message);
      case 'propose':
        return this.participant.propose(from, message);
      case 'accept':
        return this.coordinator.accepted(from, message);
      case 'abort':
        return this.participant.abort(from, message);
      case 'commit':
        return this.noteCommit(from, message.view);
    }
  }

  private noteCommit(from: Csb, view: ClusterView): void {
    const isNews = this.membership.isNews(view);
    if (isNews || view.clusterId === this.cluster.club.clusterId) from.generation = view.generation;
    if (isNews) this.coordinator.learn(view);
  }

  private isViewCurrent(): boolean {
    const later = this.membership.laterViewOnDisk(this.cluster.hasQuorum);
    if (later) this.coordinator.learn(later);
    return !later;
  }

  private noteApplicant(csb: Csb): void {
    const { cluster } = this;
    csb.wantsToJoin = true;
    const [first] = cluster
      .members()
      .filter(({ isConnected }) => isConnected)
      .sort(bySystemId);
    if (csb.csid === 0 && cluster.isMember && cluster.isLocal(first)) {
      cluster.say(`Received VAXcluster membership request from system ${csb.name}`);
    }
  }

  private breakConnection(csb: Csb, sinceMs: number): void {
    csb.brokenSinceMs = sinceMs;
    if (!csb.isConnected) return;
    csb.isConnected = false;
    this.cluster.say(`Lost connection to system ${csb.name}`);
    this.coordinator.connectionLost(csb);
    this.participant.connectionLost(csb);
  }

  private reportConflict(csb: Csb): void {
    const { cluster } = this;
    for (const other of cluster.systems().filter(({ isConnected }) => isConnected)) {
      const parameter = conflictBetween(csb, other);
      if (!parameter) continue;
      cluster.port.report('Remote System Conflicts with Known System', csb.port);
      const value = parameter === 'SCSNODE' ? csb.name : csb.systemId;
      const ports = `ports ${other.port} and ${csb.port}`;
      cluster.say(`Systems on ${ports} both have ${parameter} ${value}; only one can be a member`);
    }
  }

  /** A node that was not running has no grounds for saying that others were silent. */
  private allowForPause(): void {
    const { club, nowMs, timing } = this.cluster;
    if (club.reviewedAtMs !== 0 && nowMs - club.reviewedAtMs > timing.circuitMs) {
      club.graceFromMs = nowMs;
      this.newcomer.postponeFormation(timing.circuitMs);
    }
    club.reviewedAtMs = nowMs;
  }

  /** SCS cannot report the death of a member that this node never had a connection to. */
  private buryReplacedMembers(): void {
    const { cluster } = this;
    for (const member of cluster.members()) {
      const pb = member.cdt === 0 && !member.isDead && cluster.port.pathBlock(member.port);
      if (!pb || pb.echoMs <= member.knownSinceMs) continue;
      if (cluster.port.systemAt(pb).incarnation === member.incarnation) continue;
      member.isDead = true;
      member.brokenSinceMs = cluster.nowMs;
    }
  }
}
