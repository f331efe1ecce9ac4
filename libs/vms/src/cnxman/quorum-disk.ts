// The quorum disk: a voter that cannot talk, so members vouch for themselves by reading it.
//
// Each read of QUORUM.DAT that finds no claim against the reader is a lease on the disk's votes. A
// coordinator that needs those votes to leave systems out writes a claim against them, waits until
// their leases have run out, and goes on only if its claim is still there. Members with quorum keep
// rewriting the file, so that a system which boots cut off from them sees that the disk is in use.
import { CLUDCB, type Cludcb, DYN } from '../defs';
import { CI_PORT_COUNT } from '../host';
import { hasPort, type wire } from '../scs';
import type { Cluster } from './cluster';
import { QUORUM_FILE, readFile, writeFile } from './cluster-files';

type Entry = wire.Decoded<typeof QUORUM_FILE.format>;

const BLANK: Entry = { signature: 0, clusterId: 0, epoch: 0, fencedPorts: 0 };
const POLLS_PER_LEASE = 3;

export class QuorumDisk {
  private readonly dcb: Cludcb;

  constructor(
    private readonly cluster: Cluster,
    /** Whether CLUSTER.DAT shows nothing later than this node's view. */
    private readonly isViewCurrent: () => boolean,
  ) {
    this.dcb = cluster.port.allocate(CLUDCB, DYN.CLU);
    this.dcb.changedAtMs = cluster.nowMs;
  }

  get leaseEndMs(): number {
    return this.dcb.leaseEndMs;
  }

  /** Whether a transition that started now could hope to have the disk's votes. */
  get isAvailable(): boolean {
    const { cluster, dcb } = this;
    return cluster.isMember ? cluster.nowMs < dcb.leaseEndMs : dcb.isConnected && this.isQuiet;
  }

  get isClaimRipe(): boolean {
    return this.cluster.nowMs >= this.dcb.claimRipeAtMs;
  }

  pollSoon(): void {
    this.dcb.nextPollMs = 0;
  }

  pollIfDue(): void {
    const { cluster, dcb } = this;
    const { club, nowMs, timing } = cluster;
    if (nowMs < dcb.nextPollMs || cluster.local.diskName === '') return;
    const intervalMs = cluster.exec.parameters.QDSKINTERVAL * 1000;
    dcb.nextPollMs = nowMs + Math.floor(Math.min(intervalMs, timing.leaseMs / POLLS_PER_LEASE));

    const entry = this.read();
    if (!entry || club.diskVotes === 0 || !this.isViewCurrent()) return;
    if (entry.clusterId === club.clusterId && entry.epoch > club.epoch) return;
    if (this.isClaim(entry) && !this.isQuiet) {
      if (hasPort(entry.fencedPorts, cluster.port.number)) return;
    } else if ((cluster.hasQuorum || this.isClaim(entry)) && !this.write(0)) return;
    dcb.leaseEndMs = nowMs + timing.leaseMs;
  }

  /** Stops the disk from vouching for these ports. Gives false if somebody else has the disk. */
  claim(fencedPorts: number): boolean {
    const { cluster, dcb } = this;
    const entry = this.read();
    if (!entry) return false;
    const isAgainstUs = this.isClaim(entry) && hasPort(entry.fencedPorts, cluster.port.number);
    if ((isAgainstUs || !cluster.isMember) && !this.isQuiet) return false;
    if (!this.write(fencedPorts)) return false;
    dcb.claim = dcb.signature;
    dcb.claimRipeAtMs = cluster.nowMs + cluster.timing.vouchMs;
    return true;
  }

  holdsClaim(): boolean {
    return this.dcb.claim !== 0 && this.read()?.signature === this.dcb.claim;
  }

  withdrawClaim(): void {
    if (this.holdsClaim()) this.write(0);
    this.dcb.claim = 0;
  }

  /** Nobody has written for longer than any live claim or cluster would leave the file alone. */
  private get isQuiet(): boolean {
    return this.cluster.nowMs - this.dcb.changedAtMs > 2 * this.cluster.timing.reconnectMs;
  }

  /** A claim is made by a founder, or for a transition from our own view or a later one. */
  private isClaim({ fencedPorts, clusterId, epoch }: Entry): boolean {
    const { club } = this.cluster;
    const isCurrent = clusterId === 0 || (clusterId === club.clusterId && epoch >= club.epoch);
    return fencedPorts !== 0 && isCurrent;
  }

  private read(): Entry | undefined {
    const found = readFile(this.cluster.exec.host.disk, QUORUM_FILE);
    this.noteConnection(found !== 'unreachable');
    if (found === 'unreachable') return undefined;
    const entry = typeof found === 'string' ? BLANK : found;
    this.noteSignature(entry.signature);
    return entry;
  }

  private write(fencedPorts: number): boolean {
    const { club, nowMs, port, exec } = this.cluster;
    const tick = Math.max(nowMs, Math.floor(this.dcb.signature / CI_PORT_COUNT) + 1);
    const signature = tick * CI_PORT_COUNT + port.number;
    const entry = { signature, clusterId: club.clusterId, epoch: club.epoch, fencedPorts };
    const isWritten = writeFile(exec.host.disk, QUORUM_FILE, entry);
    if (isWritten) this.noteSignature(signature);
    return isWritten;
  }

  private noteSignature(signature: number): void {
    if (signature === this.dcb.signature) return;
    this.dcb.signature = signature;
    this.dcb.changedAtMs = this.cluster.nowMs;
  }

  private noteConnection(isConnected: boolean): void {
    if (isConnected === this.dcb.isConnected) return;
    this.dcb.isConnected = isConnected;
    this.cluster.say(`${isConnected ? 'Established' : 'Lost'} "connection" to quorum disk`);
  }
}
