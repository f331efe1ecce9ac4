// What the console asks of the nodes and the couplers, and only while somebody is watching.
import type { QueueView } from '@vaxcluster/views';
import type { LockDatabaseSnapshot, LockEvent, ProcessSnapshot } from '@vaxcluster/vms';

/** The time by which the records of different services are merged, in milliseconds since 1970. */
export const recordTimeMs = (): number => performance.timeOrigin + performance.now();

export type TimedLockEvent = LockEvent & { readonly sequence: number; readonly timeMs: number };

/** One node, at one instant. */
export interface Inspection {
  readonly members: readonly { readonly csid: number; readonly name: string }[];
  readonly hasQuorum: boolean;
  readonly processes: readonly ProcessSnapshot[];
  /** Absent if there are too many to read without holding the node up. */
  readonly locks?: LockDatabaseSnapshot;
  readonly lockCount: number;
  readonly queues: readonly QueueView[];
}

export interface InspectionReply {
  /** Absent if VMS is not running, or its structures are too damaged to follow. */
  readonly inspection?: Inspection;
  readonly events: readonly TimedLockEvent[];
}

export interface TappedPacket {
  readonly sequence: number;
  readonly timeMs: number;
  readonly source: number;
  readonly destination: number;
  readonly base64: string;
  readonly isCarried: boolean;
}

export interface TapReply {
  /** Tells this tap from an earlier one, whose packets had numbers of their own. */
  readonly tapId: string;
  /** Every later packet will have a later time than this. */
  readonly nowMs: number;
  readonly packets: readonly TappedPacket[];
  /** How many packets there has been no room for, since the tap was put on. */
  readonly missedCount: number;
}
