// What the connection manager offers DECnet: its connections to the other members. Unlike the lock
// manager's messages, DECnet's go on through a state transition, for as long as both ends stay members.
import type { Csb } from '../defs';
import type { Cluster } from './cluster';
import { FACILITY } from './messages';

export interface NetworkClient {
  receive(csid: number, packet: Uint8Array): void;
  /** The member has died or been removed. Nothing more will come from it, or reach it. */
  nodeGone(csid: number): void;
}

export class NetworkCarrier {
  private client: NetworkClient | undefined;

  /** There is no cluster on a node that has no CI port. */
  constructor(private readonly cluster?: Cluster) {}

  attach(client: NetworkClient): void {
    this.client = client;
    this.cluster?.departureListeners.push((csid) => client.nodeGone(csid));
  }

  /** A member's CSID. A node is known once the port has had a circuit to it. */
  find(name: string): number | 'unknown' | 'unreachable' {
    const member = this.cluster?.members().find((csb) => csb.name === name && csb.cdt !== 0);
    if (member) return member.csid;
    const port = this.cluster?.port;
    const isKnown = port?.pathBlocks().some((pb) => port.systemAt(pb).name === name);
    return isKnown ? 'unreachable' : 'unknown';
  }

  receive({ csid }: Csb, packet: Uint8Array): void {
    if (csid !== 0) this.client?.receive(csid, packet);
  }

  send(csid: number, packet: Uint8Array): void {
    const csb = this.cluster?.withCsid(csid);
    if (csb) this.cluster?.sendBytes(csb, FACILITY.NETWORK, packet);
  }
}
