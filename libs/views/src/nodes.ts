// What is going on inside each node.

export interface ProcessView {
  /** In hexadecimal. */
  readonly pid: string;
  readonly name: string;
  readonly username: string;
  readonly terminal: string;
  /** As SHOW SYSTEM has it, such as `LEF` or `RWSCS`. */
  readonly state: string;
  readonly priority: number;
  readonly cpuMs: number;
}

export interface NodeView {
  readonly name: string;
  readonly processes: readonly ProcessView[];
  /** The whole cluster's, as this node's job controller last read them. */
  readonly queues: readonly QueueView[];
}

export interface JobView {
  readonly entry: number;
  readonly name: string;
  readonly username: string;
  /** As SHOW QUEUE has it. */
  readonly status: string;
  readonly priority: number;
  readonly runCount: number;
}

export interface QueueView {
  readonly name: string;
  readonly kind: string;
  /** A generic queue has none, and feeds its `targets`. */
  readonly node?: string;
  readonly targets: readonly string[];
  readonly state: string;
  readonly jobCount: number;
  /** The first of them, if there are many. */
  readonly jobs: readonly JobView[];
}
