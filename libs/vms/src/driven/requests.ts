// What a host can ask of a driven process, and what it hears back. Every status is the service's own.
import type { DEQ_FLAG_BITS, ENQ_FLAG_BITS, LOCK_MODE } from '../defs';

export type LockModeName = keyof typeof LOCK_MODE;
export type EnqFlag = keyof typeof ENQ_FLAG_BITS;
export type DeqFlag = keyof typeof DEQ_FLAG_BITS;

/** A lock status block, as the process read it. */
export interface LockStatus {
  readonly status: number;
  readonly lockId: number;
  readonly valueBlock: Uint8Array;
}

/** $ENQ has returned. `status` is its R0; the block's own matters only after SS$_SYNCH. */
export interface EnqReply {
  readonly status: number;
  readonly statusBlock: LockStatus;
}

export interface ConvertRequest {
  readonly mode: LockModeName;
  readonly flags?: readonly EnqFlag[];
  /** Put in the status block before the call, padded with zeros. It moves only with VALBLK. */
  readonly valueBlock?: Uint8Array;
  /** The completion AST. It never comes before the reply. */
  readonly onCompletion?: (statusBlock: LockStatus) => void;
  /** The blocking AST. Without it, none is asked for. */
  readonly onBlocking?: () => void;
}

export interface EnqRequest extends ConvertRequest {
  readonly name: string;
  readonly parentId?: number;
  /** The `acmode` argument. Default: the process's own mode. */
  readonly accessMode?: number;
}

export interface DeqRequest {
  readonly flags?: readonly DeqFlag[];
  /** Padded with zeros. Without it, the resource's value is left alone. */
  readonly valueBlock?: Uint8Array;
}

export interface GetlkiReply {
  /** R0 if that is a failure, and otherwise the status in the IOSB. */
  readonly status: number;
  /** The lock ID argument after the call, which carries a wildcard scan on. */
  readonly context: number;
  /** One for each item asked for, cut to its returned length. */
  readonly values: readonly Uint8Array[];
}
