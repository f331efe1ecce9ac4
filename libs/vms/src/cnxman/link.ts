// The lock manager's way to the other members. cluster-link.ts has the promises that it keeps.
import type { Csb } from '../defs';
import type { Cluster } from './cluster';
import type { ClusterClient, ClusterLink, Member } from './cluster-link';
import { FACILITY } from './messages';

export class Link implements ClusterLink {
  /** Told of each new membership, after the lock manager. */
  readonly watchers: (() => void)[] = [];
  private client: ClusterClient | undefined;

  constructor(private readonly cluster: Cluster) {}

  get localCsid(): number {
    return this.cluster.local.csid;
  }

  get isCongested(): boolean {
    return this.cluster.driver.isCongested;
  }

  /** Until it has joined a cluster, a node is the only member that it knows. */
  members(): readonly Member[] {
    const { cluster } = this;
    const members = cluster.isMember ? cluster.membersBySlot() : [cluster.local];
    return members.map(({ csid, name, directoryWeight }) => ({ csid, name, directoryWeight }));
  }

  send(csid: number, message: Uint8Array): void {
    const csb = this.cluster.withCsid(csid);
    if (csb) this.cluster.sendBytes(csb, FACILITY.LOCK, message);
  }

  attach(client: ClusterClient): void {
    this.client = client;
  }

  receive(from: Csb, message: Uint8Array): void {
    const { csid } = from;
    const isCurrent = csid !== 0 && from.generation === this.cluster.club.generation;
    if (isCurrent) this.client?.receive(csid, message);
  }

  stall(): void {
    const { club, isMember } = this.cluster;
    if (club.isStalled || !isMember) return;
    club.isStalled = true;
    this.client?.stall();
  }

  resume(): void {
    const { club } = this.cluster;
    if (!club.isStalled) return;
    club.isStalled = false;
    this.client?.resume();
  }

  rebuild(): void {
    this.cluster.club.isStalled = false;
    this.client?.rebuild();
    for (const watcher of this.watchers) watcher();
  }
}
