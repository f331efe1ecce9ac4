// Putting a committed view into effect, and finding out that the cluster has gone on without us.
import { CDT, type Csb } from '../defs';
import { hasPort, portsOf } from '../scs';
import { type Cluster, isSameSystem } from './cluster';
import { LAST_VIEW_FILE, readFile, writeFile } from './cluster-files';
import type { Leases } from './leases';
import type { Link } from './link';
import type { ClusterView, Status, System } from './messages';
import type { Participant } from './participant';
import { votesInView } from './votes';

export class Membership {
  constructor(
    private readonly cluster: Cluster,
    private readonly participant: Participant,
    private readonly leases: Leases,
    private readonly link: Link,
  ) {}

  /** Whether a committed view is one that this node has yet to act on. */
  isNews(view: ClusterView): boolean {
    const { cluster } = this;
    const { club } = cluster;
    if (!cluster.isMember) return this.includesUs(view);
    return view.clusterId === club.clusterId && view.epoch > club.epoch;
  }

  install(view: ClusterView): void {
    const { cluster } = this;
    const { club, local } = cluster;
    if (!this.includesUs(view)) cluster.exit('removed from the cluster');
    const wasMember = cluster.isMember;
    const isNewMembership = view.generation !== club.generation;
    this.participant.reset();
    for (const csb of cluster.members()) {
      if (!view.members.some(({ csid }) => csid === csb.csid)) this.remove(csb);
    }
    for (const system of view.members) cluster.enrol(this.csbFor(system), system.csid);
    const { clusterId, epoch, generation, csidsIssued, quorum, diskVotes } = view;
    Object.assign(club, { clusterId, epoch, generation, csidsIssued, quorum, diskVotes });
    club.votes = votesInView(view);
    club.memberPorts = portsOf(view.members);
    local.lostPorts = 0;

    // This goes ahead of any lock message, so nobody gets one from a view that it does not hold.
    for (const csb of cluster.members()) {
      if (!cluster.isLocal(csb)) cluster.send(csb, { type: 'commit', view });
    }
    if (!wasMember) {
      club.joinedAtMs = cluster.nowMs;
      cluster.exec.processes.setLocalCsid(local.csid);
      cluster.say(`Now a VAXcluster member -- system ${local.name}`);
    }
    this.leases.recount();
    this.leases.announce();
    if (isNewMembership) this.link.rebuild();
    else this.link.resume();
  }

  /** Leaves the cluster if a poll shows that this node has been removed or is in the wrong one. */
  checkStanding(sender: Csb, status: Status, echoMs: number): void {
    const { cluster } = this;
    const { club } = cluster;
    if (!cluster.isMember || status.clusterId === 0) return;
    if (status.clusterId === club.clusterId) {
      const isLeftOut =
        status.epoch > club.epoch && !hasPort(status.memberPorts, cluster.port.number);
      if (isLeftOut) cluster.exit(`${sender.name} is in a later membership`);
      return;
    }
    if (echoMs < club.joinedAtMs) return;
    // Of two without quorum the older is the leftover. Of two with it, the younger is the mistake.
    const isOlder = club.clusterId < status.clusterId;
    const yields = cluster.hasQuorum ? status.hasQuorum && !isOlder : status.hasQuorum || isOlder;
    if (yields) cluster.exit(`${sender.name} is in another cluster`);
  }

  /**
   * A later view of this cluster, if CLUSTER.DAT shows one. Should it show that another cluster has
   * formed since, a node that cannot count on a quorum of its own leaves.
   */
  laterViewOnDisk(hasQuorum: boolean): ClusterView | undefined {
    const { cluster } = this;
    const last = cluster.isMember ? readFile(cluster.exec.host.disk, LAST_VIEW_FILE) : 'missing';
    if (typeof last === 'string') return undefined;
    if (last.clusterId !== cluster.club.clusterId && !hasQuorum) {
      cluster.exit('the disk shows that another cluster has formed');
    }
    return this.isNews(last) ? last : undefined;
  }

  /** A disk that is full or failing does not hold a transition up. */
  record(view: ClusterView): void {
    const { cluster } = this;
    if (votesInView(view) < view.quorum) return;
    if (!writeFile(cluster.exec.host.disk, LAST_VIEW_FILE, view)) {
      cluster.say('Error writing [000000]CLUSTER.DAT');
    }
  }

  private includesUs(view: ClusterView): boolean {
    return view.members.some((system) => isSameSystem(system, this.cluster.local));
  }

  private remove(csb: Csb): void {
    const { cluster } = this;
    if (csb.cdt !== 0) cluster.driver.disconnect(CDT.at(csb.memory, csb.cdt));
    cluster.say(`Removed from VAXcluster system ${csb.name}`, csb);
    cluster.forget(csb);
  }

  /** A member that this node has no connection to never gets one, and will be timed out. */
  private csbFor(system: System): Csb {
    const { cluster } = this;
    const known = cluster.withCsid(system.csid);
    return (
      known ?? cluster.systems().find((csb) => isSameSystem(csb, system)) ?? cluster.add(system)
    );
  }
}
