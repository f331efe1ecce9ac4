// A node's view of the cluster as plain data, for SHOW CLUSTER, the console and tests.

/** BRK_ marks a system whose connection is broken. */
export type SystemStatus = 'NEW' | 'MEMBER' | 'REMOVED' | 'BRK_NEW' | 'BRK_MEM' | 'BRK_REM';

export interface MemberStatus {
  readonly name: string;
  readonly systemId: number;
  readonly csid: number;
  readonly votes: number;
  readonly status: SystemStatus;
}

/** Whether each CI path has lately carried packets both ways between this node and another. */
export interface PathStatus {
  readonly name: string;
  readonly port: number;
  readonly a: boolean;
  readonly b: boolean;
}

export interface ClusterStatus {
  /** 0 until the node is a member, and on a node that has no CI port. */
  readonly localCsid: number;
  readonly isMember: boolean;
  /** Whether processes may run. */
  readonly hasQuorum: boolean;
  /** The votes of all members, and of the quorum disk if it counts. */
  readonly votes: number;
  readonly quorum: number;
  /** The committed membership in CSID slot order, this node included. */
  readonly members: readonly MemberStatus[];
  readonly paths: readonly PathStatus[];
  /** The CI port's counts since boot. */
  readonly counters: Readonly<Record<string, number>>;
}
