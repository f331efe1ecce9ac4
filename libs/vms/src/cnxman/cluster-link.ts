// What the connection manager offers the lock manager, and asks of it. Every call, in either
// direction, is made at IPL$_SCS and returns without waiting.

export interface Member {
  readonly csid: number;
  readonly name: string;
  /** Its LOCKDIRWT. */
  readonly directoryWeight: number;
}

export interface ClusterLink {
  /** 0 until this node is a member, and always on a node that has no CI port. */
  readonly localCsid: number;
  /** The committed membership, this node included, in CSID slot order. The same on every member. */
  members(): readonly Member[];
  /**
   * Sends to another member. Within one membership, messages arrive once and in order, even across a
   * reconnection. A message never crosses from one membership into another: one from an older
   * membership is dropped, and one from a newer is held until the receiver has committed it too.
   */
  send(csid: number, message: Uint8Array): void;
  /** True while so much is queued for some member that new requests should wait in RWSCS. */
  readonly isCongested: boolean;
  attach(client: ClusterClient): void;
}

export interface ClusterClient {
  receive(csid: number, message: Uint8Array): void;
  /** A state transition is coming: hold new lock calls in RWCLU. Messages still flow. */
  stall(): void;
  /** The transition has been abandoned, or has left the membership as it was. */
  resume(): void;
  /**
   * A new membership is committed, and every node that it leaves out has stopped running processes.
   * This ends any stall, and may come again before the rebuild that it starts is over.
   */
  rebuild(): void;
}
