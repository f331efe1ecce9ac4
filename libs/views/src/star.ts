// The cluster as a star: the nodes, and the two CI paths between them.

export interface StarNode {
  readonly name: string;
  /** `member`, `no quorum` or `joining` while it runs; otherwise its state, such as `paused`. */
  readonly standing: string;
  readonly isRunning: boolean;
  readonly acceptsLogins: boolean;
  /** The node's own account of the cluster. Absent unless it is running. */
  readonly account?: {
    readonly ownVotes: number;
    readonly votes: number;
    readonly quorum: number;
    readonly members: readonly string[];
  };
}

export interface StarPath {
  readonly name: string;
  readonly state: 'up' | 'down' | 'unreachable';
  readonly dropPercent?: number;
  readonly delayMs?: number;
  readonly jitterMs?: number;
}

export interface Cut {
  readonly from: string;
  readonly to: string;
}

export interface Star {
  readonly votes: number;
  readonly quorum: number;
  readonly hasQuorum: boolean;
  readonly nodes: readonly StarNode[];
  readonly paths: readonly StarPath[];
  /** Groups of nodes between which nothing passes either way. A whole cluster is one group. */
  readonly partitions: readonly (readonly string[])[];
  /** The cuts within a group. */
  readonly cuts: readonly Cut[];
}
