// The locks of the whole cluster, put together from each node's own database.

/** The most locks that one node is asked to list. Beyond it, that node's are left out. */
export const MAX_INSPECTED_LOCKS = 2000;

export interface LockOwner {
  readonly node: string;
  /** In hexadecimal. All zeros if the system owns the lock. */
  readonly pid: string;
  readonly processName?: string;
}

export interface LockView {
  readonly owner: LockOwner;
  readonly grantedMode?: string;
  readonly requestedMode?: string;
  readonly hasBlockingAst: boolean;
  /** Its ID at its owner's node: a local copy if that is the master, or else a process copy. */
  readonly id: string;
  /** The ID of its master copy, if the master is another node. */
  readonly masterCopyId?: string;
  /** The number of the deadlock that this request is part of. */
  readonly deadlock?: number;
}

export const QUEUE_NAMES = ['granted', 'converting', 'waiting'] as const;
export type QueueName = (typeof QUEUE_NAMES)[number];

export interface LockQueue {
  readonly length: number;
  /** The front of the queue, if it is long. */
  readonly locks: readonly LockView[];
}

export interface ResourceView extends Readonly<Record<QueueName, LockQueue>> {
  /** Its name, after those of its ancestors. */
  readonly path: readonly string[];
  /** A UIC group, or 0 for a system-wide name. */
  readonly group: number;
  readonly accessMode: string;
  readonly directory: string;
  /** Absent while it is being looked for. */
  readonly master?: string;
  /** False if the master could not be read, so that only process copies are shown. */
  readonly isFromMaster: boolean;
  readonly value: { readonly hex: string; readonly text: string; readonly isValid: boolean };
}

export interface WaitView {
  readonly waiter: LockOwner;
  readonly path: readonly string[];
  readonly mode: string;
  /** Who is in its way: holding that mode, or asking for it from further up the queue. */
  readonly blockers: readonly {
    readonly owner: LockOwner;
    readonly mode: string;
    readonly isHolder: boolean;
  }[];
  readonly deadlock?: number;
}

export interface LocksView {
  /** Each tree's root, and then its descendants, depth first. */
  readonly resources: readonly ResourceView[];
  readonly waits: readonly WaitView[];
  /** What is missing or in flux, a sentence each. */
  readonly notices: readonly string[];
}

/** VMS's own locks, such as the file system's, are those of the inner access modes. */
export const isSystemResource = ({ accessMode }: ResourceView): boolean =>
  accessMode === 'kernel' || accessMode === 'executive';

/** Whether the resource, or one above it, has this text in its name. Case does not matter. */
export function pathMatches(path: readonly string[], text: string): boolean {
  return path.some((name) => name.toUpperCase().includes(text.trim().toUpperCase()));
}
