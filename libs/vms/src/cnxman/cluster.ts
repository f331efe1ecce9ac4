// The connection manager's database: the CLUB, a CSB for each known system, and the vector that
// leads from a CSID to its CSB. Every other part of the connection manager works through this.
import { Bugcheck, CDT, CLUB, type Club, CSB, type Csb, defineCells, DYN, long } from '../defs';
import { type Executive, initQueue, insertLast, queueEntries, removeFromQueue } from '../exec';
import { hasPort, type Port, type PortDriver, type Timing, wire } from '../scs';
import {
  type ClusterView,
  FACILITY,
  LAST_SLOT,
  MESSAGE,
  type Message,
  slotOf,
  type System,
  VIEW,
} from './messages';
import { tellOperatorOfEvent } from './operator-events';
import { majorityOf } from './votes';

export const CLUSTER_CELLS = defineCells({
  club: [long, 'CLU$GL_CLUB'],
  vector: [long, 'CLU$GL_CLUSVEC'],
  pdt: [long, 'SCS$GL_PDT'],
});

export const bySystemId = (a: Csb, b: Csb): number => a.systemId - b.systemId || a.port - b.port;

export function isSameSystem(a: System, b: System): boolean {
  return a.port === b.port && a.incarnation === b.incarnation;
}

export class Cluster {
  readonly exec: Executive;
  readonly timing: Timing;
  readonly club: Club;
  readonly local: Csb;
  /** Each is told the CSID of a member that has died, and of one that has been removed. */
  readonly departureListeners: ((csid: number) => void)[] = [];
  private readonly vector: number;

  constructor(
    readonly port: Port,
    readonly driver: PortDriver,
    /** A node treats itself like any other participant in a transition. */
    private readonly receiveLocally: (message: Message) => void,
  ) {
    const { exec } = port;
    const { parameters } = exec;
    this.exec = exec;
    this.timing = port.timing;
    this.club = port.allocate(CLUB, DYN.CLU);
    initQueue(exec.memory, this.club.address);
    this.vector = exec.pool.allocateTable(4 * (LAST_SLOT + 1));
    this.local = this.add({
      csid: 0,
      port: port.number,
      incarnation: port.incarnation,
      systemId: parameters.SCSSYSTEMID,
      name: parameters.SCSNODE,
      votes: parameters.VOTES,
      quorum: Math.max(parameters.QUORUM, majorityOf(parameters.EXPECTED_VOTES)),
      directoryWeight: parameters.LOCKDIRWT,
      diskName: parameters.DISK_QUORUM,
      diskVotes: parameters.QDSKVOTES,
      leaseMs: this.timing.leaseMs,
    });
    this.local.isConnected = true;
    this.club.localCsb = this.local.address;
    const cells = { club: this.club.address, vector: this.vector, pdt: port.pdt.address };
    Object.assign(exec.cells(CLUSTER_CELLS), cells);
  }

  get nowMs(): number {
    return this.port.nowMs();
  }

  get isMember(): boolean {
    return this.club.clusterId !== 0;
  }

  get hasQuorum(): boolean {
    return this.nowMs < this.club.quorumEndMs;
  }

  /** The proposal that this node has accepted, if it has not yet learnt the outcome. */
  get accepted(): ClusterView | undefined {
    return this.club.acceptedBallot === 0 ? undefined : wire.decode(VIEW, this.club.accepted);
  }

  isLocal(csb: Csb): boolean {
    return csb.address === this.local.address;
  }

  at(address: number): Csb {
    return CSB.at(this.exec.memory, address);
  }

  /** Every CSB, the local one first. A port can have two: a dead member's and its successor's. */
  systems(): Csb[] {
    return queueEntries(this.exec.memory, this.club.address).map((address) => this.at(address));
  }

  members(): Csb[] {
    return this.systems().filter((csb) => csb.csid !== 0);
  }

  membersBySlot(): Csb[] {
    return this.members().sort((a, b) => slotOf(a.csid) - slotOf(b.csid));
  }

  /** The systems now on these ports, this one included, whether or not their circuits are open. */
  onPorts(ports: number): Csb[] {
    return this.systems().filter(
      (csb) => hasPort(ports, csb.port) && (csb.cdt !== 0 || this.isLocal(csb)),
    );
  }

  withCsid(csid: number): Csb | undefined {
    const address = this.exec.memory.readLong(this.vectorSlot(csid));
    const csb = address === 0 ? undefined : this.at(address);
    return csb?.csid === csid ? csb : undefined;
  }

  add(system: System): Csb {
    const csb = Object.assign(this.port.allocate(CSB, DYN.CLU), system, { csid: 0 });
    csb.knownSinceMs = csb.brokenSinceMs = this.nowMs;
    insertLast(csb.memory, this.club.address, csb.address);
    return csb;
  }

  enrol(csb: Csb, csid: number): void {
    csb.csid = csid;
    this.exec.memory.writeLong(this.vectorSlot(csid), csb.address);
  }

  noteDeparture({ csid }: Csb): void {
    if (csid !== 0) for (const listener of this.departureListeners) listener(csid);
  }

  forget(csb: Csb): void {
    this.noteDeparture(csb);
    if (csb.csid !== 0) this.exec.memory.writeLong(this.vectorSlot(csb.csid), 0);
    removeFromQueue(csb.memory, csb.address);
    this.exec.pool.deallocate(csb);
  }

  send(csb: Csb, message: Message): void {
    if (this.isLocal(csb)) this.receiveLocally(message);
    else this.sendBytes(csb, FACILITY.CNXMAN, wire.encode(MESSAGE, message));
  }

  /** What is sent to a system that can never be reached again is dropped. */
  sendBytes(csb: Csb, facility: number, bytes: Uint8Array): void {
    const { cdt } = csb;
    if (cdt !== 0) this.driver.send(CDT.at(csb.memory, cdt), facility, bytes);
  }

  say(text: string, subject: Csb = this.local): void {
    this.exec.terminals.print(`%CNXMAN,  ${text}`);
    tellOperatorOfEvent(this.exec, subject, text);
  }

  /** Stops waiting for a broken connection to come back. */
  timeOut(csb: Csb): void {
    if (csb.isConnected || csb.isTimedOut) return;
    csb.isTimedOut = true;
    this.say(`Timed-out lost connection to system ${csb.name}`);
  }

  /** Crashes the node. Only a new incarnation, which holds no locks, may come back. */
  exit(reason: string): never {
    throw new Bugcheck('CLUEXIT', reason);
  }

  private vectorSlot(csid: number): number {
    return this.vector + 4 * (csid & LAST_SLOT);
  }
}
