// The way from a system process on one member to its counterpart on another, for what VMS sends by
// its cluster server. Messages arrive in order, at IPL$_SCS, unless either node leaves the cluster.
import type { Csb } from '../defs';
import type { Cluster } from './cluster';
import { FACILITY } from './messages';

export class ServerLink {
  onMessage: ((csid: number, message: Uint8Array) => void) | undefined;

  /** A node that has no CI port has no cluster. */
  constructor(private readonly cluster?: Cluster) {}

  send(csid: number, message: Uint8Array): void {
    const csb = this.cluster?.withCsid(csid);
    if (csb) this.cluster?.sendBytes(csb, FACILITY.SERVER, message);
  }

  receive({ csid }: Csb, message: Uint8Array): void {
    if (csid !== 0) this.onMessage?.(csid, message);
  }
}
