// What a program outside VMS asks of a process inside, and what it hears back. It is all plain data,
// so it can cross a wire. Names and value blocks are bytes, one to a character.
import type { DeqFlag, EnqFlag, LockModeName } from '@vaxcluster/vms';

export interface AgentOptions {
  readonly name?: string;
  /** Of its UIC. Only processes of one group share resource names. Default: 1, as SYSTEM's. */
  readonly group?: number;
}

interface Request {
  /** Chosen by the caller, and repeated in each report about this order. */
  readonly id: number;
  readonly mode: LockModeName;
  readonly flags?: readonly EnqFlag[];
  readonly value?: string;
  /** Whether it wants blocking ASTs. */
  readonly blocking?: boolean;
}

export type AgentOrder =
  | (Request & { readonly call: 'enq'; readonly name: string; readonly parentId?: number })
  | (Request & { readonly call: 'convert'; readonly lockId: number })
  | {
      readonly call: 'deq';
      readonly id: number;
      readonly lockId: number;
      readonly flags?: readonly DeqFlag[];
      readonly value?: string;
    };

/** A lock status block. */
export interface Completion {
  readonly status: number;
  readonly lockId: number;
  readonly value: string;
}

export type AgentReport =
  /** With its extended PID. */
  | { readonly kind: 'opened'; readonly pid: number }
  /** The service has returned. With SS$_SYNCH the block is final, and no completion follows. */
  | {
      readonly kind: 'returned';
      readonly id: number;
      readonly status: number;
      readonly block?: Completion;
    }
  | { readonly kind: 'completed'; readonly id: number; readonly block: Completion }
  | { readonly kind: 'blocking'; readonly id: number }
  /** The last report. */
  | { readonly kind: 'ended'; readonly reason: string };
