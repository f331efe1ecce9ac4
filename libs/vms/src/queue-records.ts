// What the queue file holds. These records are stored as they stand, so a change that an earlier
// release would misread needs a new QUEUE_FILE_FORMAT. Times are milliseconds since 1970.

export const QUEUE_FILE_FORMAT = 1;

export type QueueKind = 'batch' | 'print';
export type QueueState = 'started' | 'paused' | 'stopping' | 'stopped';
export type JobState = 'holding' | 'timed' | 'pending' | 'starting' | 'executing' | 'retained';
export type Retention = 'none' | 'errors' | 'all';

export interface QueueRecord {
  readonly name: string;
  readonly kind: QueueKind;
  /** What the operator last asked for. While its node is down a queue is stopped, whatever this says. */
  readonly state: QueueState;
  /** A generic queue has no node. */
  readonly node?: string;
  readonly device?: string;
  /** Where a generic queue sends its jobs. Default: any queue of its kind that takes them. */
  readonly targets?: readonly string[];
  /** ASSIGN/QUEUE has made it a logical queue, which sends every job there. */
  readonly assignedTo?: string;
  readonly takesGenericJobs: boolean;
  readonly jobLimit: number;
  readonly basePriority: number;
  readonly retention: Retention;
}

export interface JobFile {
  /** In full, with its version. */
  readonly spec: string;
  /** Its owner's UIC when it was submitted. Another's file that has taken the name since is left alone. */
  readonly owner: number;
  readonly blocks: number;
  readonly copies: number;
  readonly isDeletedAfter: boolean;
}

/** An order to end a job that is executing, which only its own node can carry out. */
export interface Abort {
  readonly status: number;
  /** Where it waits afterwards, if it is to run again. */
  readonly requeueTo?: string;
  readonly holds?: boolean;
  /** It is not to be retained. */
  readonly deletes?: boolean;
}

export interface JobRecord {
  readonly entry: number;
  readonly name: string;
  /** The queue that it was submitted to, and goes back to. */
  readonly queue: string;
  /** The execution queue that has it, or the queue that retains it. */
  readonly currentQueue?: string;
  readonly state: JobState;
  readonly username: string;
  readonly account: string;
  readonly uic: number;
  /** The node that it was submitted on. */
  readonly origin: string;
  readonly submittedMs: number;
  readonly afterMs?: number;
  readonly priority: number;
  readonly files: readonly JobFile[];
  readonly parameters: readonly string[];
  readonly notifies: boolean;
  readonly isRestartable: boolean;
  readonly retention: Retention;
  /** How many times it has begun to execute. */
  readonly runCount: number;
  readonly restartValue?: string;
  readonly abort?: Abort;
  /** How a retained job ended. */
  readonly status?: number;

  /** As given, with defaults still to be filled in. False for no log. */
  readonly log: string | false;
  readonly keepsLog: boolean;
  readonly logQueue?: string;
  /** In units of 10 ms. */
  readonly cpuLimit?: number;

  readonly copies: number;
  readonly note?: string;
  readonly hasFlagPages: boolean;
  readonly hasPageHeaders: boolean;
  readonly isDoubleSpaced: boolean;
}

export interface NodeRecord {
  readonly name: string;
  /** Tells one boot from the next. */
  readonly csid: number;
  /** `stopped` is a member after STOP/QUEUE/MANAGER. */
  readonly state: 'up' | 'stopped' | 'down';
  /** The revision that it last wrote, by which it learns the fate of a write that got no answer. */
  readonly lastWrite: number;
}

/** How a job ended, for whoever is waiting on any node. */
export interface Ending {
  readonly serial: number;
  readonly entry: number;
  readonly name: string;
  readonly username: string;
  readonly status: number;
  /** For /NOTIFY. */
  readonly notice?: string;
}

/** All of the queue file but its jobs. */
export interface Catalog {
  /** Rises with every write. 0 is a file that has never been written. */
  readonly revision: number;
  /** The membership that `nodes` reflects. */
  readonly clusterId: number;
  readonly generation: number;
  readonly nodes: readonly NodeRecord[];
  readonly queues: readonly QueueRecord[];
  readonly lastEntry: number;
  /** The latest few, oldest first. */
  readonly endings: readonly Ending[];
}

export interface QueueFileContents {
  readonly catalog: Catalog;
  /** By rising entry number. */
  readonly jobs: readonly JobRecord[];
}

export interface QueueFileChange {
  readonly baseRevision: number;
  readonly catalog: Catalog;
  /** Jobs that are new or different. */
  readonly jobs: readonly JobRecord[];
  readonly removedEntries: readonly number[];
}
