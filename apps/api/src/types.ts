// Everything that a user of the package can name. This file imports nothing, so that its
// declarations stand alone.

/** Null, concurrent read and write, protected read and write, exclusive. */
export type LockMode = 'NL' | 'CR' | 'CW' | 'PR' | 'PW' | 'EX';

/** The LCK$M_ flags of $ENQ, without the prefix. */
// prettier-ignore
export type LockFlag =
  | 'VALBLK' | 'NOQUEUE' | 'SYSTEM' | 'NODLCKWT' | 'NODLCKBLK' | 'EXPEDITE' | 'QUECVT';

/** At most 16 bytes, padded with zeros. Text is UTF-8. */
export type LockValue = string | Uint8Array;

export interface ConvertOptions {
  /** With VALBLK, a grant reads the resource's value block. */
  readonly flags?: readonly LockFlag[];
  /** Written to the resource by a conversion down from PW or EX. It implies VALBLK. */
  readonly value?: LockValue;
  /** The blocking AST: this lock stands in another's way. Each conversion must ask for it anew. */
  readonly onBlocking?: (lock: Lock) => unknown;
}

export interface EnqOptions extends Omit<ConvertOptions, 'value'> {
  /** Makes it a sublock of this granted lock of the same process. */
  readonly parent?: Lock;
}

export interface DeqOptions {
  /** Written to the resource if the lock is held in PW or EX. */
  readonly value?: LockValue;
  /** Marks the resource's value as not valid instead. */
  readonly invalidate?: boolean;
}

/** Resolves when the lock is granted. Rejects with a `LockError` or a `ProcessEndedError`. */
export interface LockRequest extends Promise<Lock> {
  /** Resolves as soon as $ENQ has returned, with the lock granted or in its queue. */
  readonly queued: Promise<Lock>;
}

/** What a process has been told of one of its locks. */
export interface Lock {
  readonly id: number;
  readonly resource: string;
  readonly state: 'waiting' | 'granted' | 'converting' | 'released';
  /** The mode held. Undefined while waiting, and once released. */
  readonly mode: LockMode | undefined;
  /** The value block as of the last grant: 16 bytes. */
  readonly value: Uint8Array;
  /** The same as UTF-8, without its trailing zeros. */
  readonly text: string;
  /** False if the last grant came with SS$_VALNOTVALID, as after a writer's death. */
  readonly isValueValid: boolean;
  convert(mode: LockMode, options?: ConvertOptions): LockRequest;
  /** Releases it. A request that is still queued rejects with ABORT. */
  deq(options?: DeqOptions): Promise<void>;
  /** Withdraws a queued request, which rejects with ABORT, or with CANCEL if it is a conversion. */
  cancel(): Promise<void>;
}

export interface ProcessOptions {
  /** As SHOW SYSTEM gives it: up to 15 characters. Default: none. */
  readonly name?: string;
  /** Of its UIC. Without the flag SYSTEM, only one group's processes share names. Default: 1. */
  readonly group?: number;
}

/** A VMS process with all privileges, which calls the lock services from user mode. */
export interface Process {
  readonly node: string;
  readonly pid: number;
  /** False once it is deleted, its node has gone down, or the connection to it is lost. */
  readonly isAlive: boolean;
  /** The resource's name is 1 to 31 bytes of UTF-8. */
  enq(resource: string, mode: LockMode, options?: EnqOptions): LockRequest;
  /** Deletes the process, which frees its locks. */
  close(): Promise<void>;
}

export interface ClusterStatus {
  readonly members: readonly string[];
  readonly votes: number;
  readonly quorum: number;
  readonly hasQuorum: boolean;
}

export interface CommandResult {
  /** With lines ending in LF. */
  readonly output: string;
  readonly succeeded: boolean;
}

/** What a simulated cluster and a running one both do. */
export interface Cluster {
  openProcess(node: string, options?: ProcessOptions): Promise<Process>;
  /** One line as in a scenario, such as `kill ALPHA`. A `boot` waits for the node's logins. */
  fault(line: string): Promise<void>;
  /** Lets this much of the cluster's time go by. */
  advance(ms: number): Promise<void>;
  /** Runs one DCL command as SYSTEM, in a process of its own. */
  exec(node: string, command: string): Promise<CommandResult>;
  /** By the account of a member, one with quorum if there is one. */
  status(): Promise<ClusterStatus>;
  /** The last 10,000 OPA0 lines, of one node or of all. */
  consoleLines(node?: string): Promise<string[]>;
  /** Ends the processes that were opened here. A simulated cluster stops; a running one runs on. */
  close(): Promise<void>;
}

/** Its time passes only while you await something of it. */
export interface SimulatedCluster extends Cluster {
  /** Cluster time since power-on. */
  readonly nowMs: number;
}

export interface SimulationOptions {
  /** Their names, or how many. Default: ALPHA, BETA and GAMMA. */
  readonly nodes?: number | readonly string[];
  /** The same seed and the same calls give the same history. Default: 1. */
  readonly seed?: number;
  /** SYSGEN parameters for every node. */
  readonly sysgen?: Readonly<Record<string, number | string>>;
  /** Files for SYSTEM's login directory, by name. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** An awaited promise rejects if it is not settled in this much cluster time. Default: 60,000. */
  readonly patienceMs?: number;
}

export interface ConnectionOptions {
  /** The console's token, if it has one. Default: the environment's VAXCLUSTER_TOKEN. */
  readonly token?: string;
}
