// Everything a node takes from the world outside. The core does no I/O of its own, so the same
// code runs in a container, in one process, and under a seeded virtual clock.
import type { QueueFileChange, QueueFileContents } from './queue-records';

export interface Clock {
  /** Microseconds since any fixed moment. Never goes back, and keeps counting through a pause. */
  nowUs(): number;
  /** Milliseconds since 1970, read once at each boot to set the system time. */
  wallTimeMs(): number;
}

/** Path A is 0 and path B is 1. */
export type CiPath = 0 | 1;
export const CI_PORT_COUNT = 16;
/** As a destination: every port but the sender's. */
export const CI_BROADCAST = 255;
export const CI_MAX_PACKET_BYTES = 16_384;

/** The cable to the star coupler. It may lose, delay, duplicate or reorder packets. */
export interface CiCable {
  /** This node's socket on the coupler, from 0 to 15. */
  readonly port: number;
  /** The packet is never changed afterwards, so the cable may keep it. */
  send(path: CiPath, destinationPort: number, packet: Uint8Array): void;
}

/** Names from the root of the disk down, spelt as the host spells them. */
export type DiskPath = readonly string[];

export interface DiskEntry {
  readonly name: string;
  readonly isDirectory: boolean;
  readonly sizeBytes: number;
  readonly modifiedMs: number;
}

export type DiskErrorCause = 'missing' | 'exists' | 'full' | 'too-large' | 'denied' | 'failed';

export class DiskError extends Error {
  constructor(
    readonly reason: DiskErrorCause,
    message: string,
  ) {
    super(message);
  }
}

export interface DiskSpace {
  readonly totalBytes: number;
  readonly freeBytes: number;
}

/** The cluster disk. Each operation is atomic, and fails only by throwing a {@link DiskError}. */
export interface Disk {
  list(directory: DiskPath): DiskEntry[];
  read(file: DiskPath): Uint8Array;
  /** Creates the file, or replaces it whole. */
  write(file: DiskPath, bytes: Uint8Array): void;
  /** Gives `to` the contents and date of `from`. Fails with `exists` rather than replace. */
  copy(from: DiskPath, to: DiskPath): void;
  /** Moves a file, with its date, or a directory. Fails with `exists` rather than replace. */
  rename(from: DiskPath, to: DiskPath): void;
  remove(file: DiskPath): void;
  /** Creates the directory and any missing parents. One that exists is no error. */
  makeDirectory(directory: DiskPath): void;
  space(): DiskSpace;
}

/** After `away` a write may or may not have been made. After `refused` it has not. */
export interface QueueFileFault {
  readonly fault: 'away' | 'refused';
  readonly reason: string;
}

/** The batch and print queues of the whole cluster. An answer may come at once, or between slices. */
export interface QueueFile {
  read(answer: (outcome: QueueFileContents | QueueFileFault) => void): void;
  /** Makes the whole change if the file is still at `baseRevision`, and otherwise none of it. */
  write(
    change: QueueFileChange,
    answer: (outcome: 'written' | 'stale' | QueueFileFault) => void,
  ): void;
  /** Calls the listener whenever the file may have changed. It replaces that node's last one. */
  watch(node: string, listener: () => void): void;
}

/** `echo` is the driver repeating what was typed; `prompt` comes with a read. */
export type OutputKind = 'output' | 'prompt' | 'echo';

/** Receives a terminal's bytes. Lines end in CR LF. */
export type OutputListener = (bytes: Uint8Array, kind: OutputKind) => void;

export interface TerminalOptions {
  /** Logs in as this user, with no password, as soon as the node accepts logins. */
  readonly username?: string;
  /**
   * DCL commands to run in place of a dialogue, with no banner or `$` prompt. The process logs out
   * silently after the last, or after the first that ends in an error. Needs `username`.
   */
  readonly commands?: readonly string[];
  /** Whether typed input is echoed. Default: true. */
  readonly echo?: boolean;
  readonly onOutput: OutputListener;
  /** The terminal's process has gone; `status` is its final VMS status. */
  readonly onLogout?: (status: number) => void;
  /** The node has crashed, and the line is dead. */
  readonly onHangup?: () => void;
}

export interface Terminal {
  /** The device name, such as `TTA0`. */
  readonly name: string;
  /** True while a read is waiting and nothing typed is left for it. */
  readonly wantsInput: boolean;
  /** Types the bytes; Return is CR. Returns how many fitted in the line's 64 KiB buffer. */
  type(bytes: Uint8Array): number;
  /** Once what was typed is used up, every read ends with end-of-file. */
  endInput(): void;
  /** Hangs up, which deletes the terminal's process. */
  close(): void;
}

export interface RequestSummary {
  readonly resource: string;
  readonly mode: string;
  readonly node: string;
  readonly extendedPid: number;
}

/** The lock manager's part in a state transition. */
export type LockEvent =
  | { readonly kind: 'rebuilding' }
  | {
      readonly kind: 'rebuilt';
      /** On this node, with its copies of other nodes' locks. */
      readonly lockCount: number;
      /** The waiting requests that it granted as their new master, and the first few of them. */
      readonly grantCount: number;
      readonly grants: readonly RequestSummary[];
    };

export interface NodeHost {
  readonly clock: Clock;
  readonly disk: Disk;
  /** Without a cable the node runs alone, outside any cluster. */
  readonly ci?: CiCable;
  /** Without one the node has no job controller. */
  readonly queueFile?: QueueFile;
  /** A number from 0 up to but not including 1. */
  random(): number;
  /** Receives what the node prints on OPA0. */
  readonly onConsoleOutput: OutputListener;
  /** The node has work before the time it asked to sleep until. Must not run it re-entrantly. */
  wake(): void;
  onLockEvent?(event: LockEvent): void;
  /** A host exception inside the node, which it has turned into a bugcheck or an image exit. */
  onDefect?(error: unknown): void;
}
