// What SCS asks of a system application. Every call is made at IPL$_SCS.
import type { Cdt, Sb } from '../defs';

export interface Sysap {
  readonly name: string;
  /** What to tell the other end of each new connection. */
  connectData(): Uint8Array;
  /** A connection is open. Its `owner` field is the SYSAP's to set. */
  connected(cdt: Cdt, port: number, system: Sb, connectData: Uint8Array): void;
  /** The circuit has been silent since `sinceMs`. Nothing sent is lost if it reopens. */
  circuitClosed(cdt: Cdt, sinceMs: number): void;
  circuitReopened(cdt: Cdt): void;
  /** The other system has stopped for good, and the CDT is about to be freed. */
  systemDied(cdt: Cdt, takesVotesAlong: boolean): void;
  /** Another system has ended its connection to this one, and will never open another. */
  disconnectedBy(system: Sb): void;
  receive(cdt: Cdt, message: Uint8Array): void;
  /** A few bytes to ride on each poll. When they change, a poll goes out at once. */
  status(): Uint8Array;
  /** Without a connection there is no `cdt`. `echoMs` is 0 if the poll had no echo for us. */
  receiveStatus(cdt: Cdt | undefined, status: Uint8Array, echoMs: number): void;
  /** Called at each tick and after each event. Gives true to have the ticks come quickly. */
  review(): boolean;
}
