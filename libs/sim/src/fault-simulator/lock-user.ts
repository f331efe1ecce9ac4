// One process of the workload, as a caller of the lock services: it keeps the ledger true and tells
// the checkers. It makes one call at a time.
import {
  bytesOf,
  type ConvertRequest,
  DrivenProcess,
  type EnqFlag,
  type EnqReply,
  type LockStatus,
  SS,
  textOf,
  VALUE_BLOCK_BYTES,
} from '@vaxcluster/vms';
import { statusName } from '../cluster/virtual-process';
import type { Boot } from './boot';
import type { Call, Checker, Finding } from './checker';
import {
  type Ledger,
  type Lock,
  type Owner,
  type Release,
  type Request,
  resourceKey,
} from './ledger';
import { type Mode, valueMovement } from './lock-rules';

const UNREAD = 'not read'.padEnd(VALUE_BLOCK_BYTES, '.');

export interface Witness {
  readonly ledger: Ledger;
  /** Tells every checker of something that a process on that node has just done or heard. */
  report(boot: Boot, tell: (checker: Checker) => Finding): void;
}

export interface Asking {
  readonly mode: Mode;
  readonly flags: readonly EnqFlag[];
  readonly hasBlockingAst: boolean;
}

export interface Reactions {
  /** A call has returned, or a request has ended. */
  onProgress(): void;
  onBlocking(lock: Lock): void;
  onDeleted(): void;
}

export class LockUser implements Owner {
  readonly locks = new Set<Lock>();
  isInCall = false;
  isDying = false;
  private readonly process: DrivenProcess;

  constructor(
    readonly name: string,
    readonly boot: Boot,
    private readonly group: number,
    private readonly witness: Witness,
    private readonly reactions: Reactions,
  ) {
    const onDeleted = (): void => {
      this.removeAll([...this.locks]);
      reactions.onDeleted();
    };
    this.process = new DrivenProcess(boot.exec, { name, uic: (group << 16) | 1, onDeleted });
  }

  keyOf(name: string, parent: Lock | undefined, flags: readonly EnqFlag[]): string {
    return resourceKey(parent?.resource.key ?? (flags.includes('SYSTEM') ? 0 : this.group), name);
  }

  enq(name: string, parent: Lock | undefined, asking: Asking): void {
    const lock = this.witness.ledger.add(this, this.keyOf(name, parent, asking.flags), parent);
    const [request, onReply] = this.begin(lock, asking);
    this.process.enq({ ...request, name, parentId: parent?.id }, onReply);
  }

  convert(lock: Lock, asking: Asking): void {
    this.process.convert(lock.id, ...this.begin(lock, asking));
  }

  cancel(request: Request): void {
    request.isCancelled = true;
    this.process.deq(
      request.lock.id,
      { flags: ['CANCEL'] },
      this.returning(request.lock, 'cancel'),
    );
  }

  deq(lock: Lock, value: 'keep' | 'write' | 'invalidate'): void {
    const writtenValue = value === 'write' ? this.newValue() : undefined;
    const invalidatesValue = value === 'invalidate';
    this.release([lock], { writtenValue, invalidatesValue });
    this.process.deq(
      lock.id,
      {
        flags: invalidatesValue ? ['INVVALBLK'] : [],
        valueBlock: writtenValue === undefined ? undefined : bytesOf(writtenValue),
      },
      this.returning(lock, 'deq', [lock]),
    );
  }

  /** Frees the lock's sublocks, or without a lock everything. */
  deqAll(parent?: Lock): void {
    const isBelow = (lock: Lock): boolean =>
      lock.parent !== undefined && (lock.parent === parent || isBelow(lock.parent));
    const locks = [...this.locks].filter((lock) => !parent || isBelow(lock));
    this.release(locks, {});
    this.process.deq(
      parent?.id ?? 0,
      { flags: ['DEQALL'] },
      this.returning(parent ?? locks[0], 'deq', locks),
    );
  }

  getlki(lock: Lock): void {
    const onReturn = this.returning(lock, 'getlki');
    this.process.getlki(lock.id, ['STATE', 'LOCKS'], ({ status }) => onReturn(status));
  }

  exitImage(): void {
    this.isInCall = true;
    this.release([...this.locks], { invalidatesValue: true });
    this.process.exitImage(() => {
      this.removeAll([...this.locks]);
      this.endCall();
    });
  }

  /** Unlike the others, this does not wait for a call in progress. */
  delete(): void {
    this.isDying = true;
    this.release([...this.locks], { invalidatesValue: true });
    this.process.delete();
  }

  private begin(lock: Lock, asking: Asking): [ConvertRequest, (reply: EnqReply) => void] {
    const request = this.describe(lock, asking);
    lock.pending = request;
    this.isInCall = true;
    this.report((checker) => checker.onRequest?.(request));
    const onBlocking = (): void => {
      this.report((checker) => checker.onBlockingAst?.(lock));
      this.reactions.onBlocking(lock);
    };
    const onReply = ({ status, statusBlock }: EnqReply): void => {
      if (status === SS.NORMAL || status === SS.SYNCH) lock.id = statusBlock.lockId;
      if (status === SS.NORMAL) request.acceptedAt = this.witness.ledger.stamp();
      else this.end(request, status === SS.SYNCH ? statusBlock : { ...statusBlock, status });
      this.endCall();
    };
    return [
      {
        mode: asking.mode,
        flags: asking.flags,
        valueBlock: bytesOf(request.writtenValue ?? UNREAD),
        onCompletion: (statusBlock) => this.end(request, statusBlock),
        onBlocking: asking.hasBlockingAst ? onBlocking : undefined,
      },
      onReply,
    ];
  }

  private describe(lock: Lock, { mode, flags, hasBlockingAst }: Asking): Request {
    const movement = flags.includes('VALBLK') ? valueMovement(lock.granted, mode) : undefined;
    return {
      lock,
      mode,
      hasBlockingAst,
      isConversion: lock.granted !== undefined,
      reportsQueuing: flags.includes('SYNCSTS'),
      mayWait: !flags.includes('NOQUEUE'),
      readsValue: movement === 'read',
      writtenValue: movement === 'write' ? this.newValue() : undefined,
      startedAt: this.witness.ledger.stamp(),
      acceptedAt: Infinity,
      isCancelled: false,
    };
  }

  private end(request: Request, { status, valueBlock }: LockStatus): void {
    const { lock } = request;
    const isGranted = status === SS.NORMAL || status === SS.VALNOTVALID;
    const outcome = { status: statusName(status), isGranted, value: textOf(valueBlock) };
    this.report((checker) => checker.beforeOutcome?.(request, outcome));
    lock.pending = undefined;
    if (isGranted) lock.granted = request.mode;
    if (lock.granted === undefined) this.witness.ledger.remove(lock);
    this.report((checker) => checker.onOutcome?.(request, outcome));
    this.reactions.onProgress();
  }

  private release(locks: readonly Lock[], release: Release): void {
    for (const lock of locks) {
      const held = lock.certainMode;
      lock.isReleased = true;
      this.report((checker) => checker.onRelease?.(lock, held, release));
    }
  }

  /** Starts a call, and gives the callback for its status. */
  private returning(lock: Lock, call: Call, freed: readonly Lock[] = []): (status: number) => void {
    this.isInCall = true;
    return (status) => {
      this.report((checker) => checker.onReturn?.(lock, call, statusName(status)));
      this.removeAll(freed);
      this.endCall();
    };
  }

  private endCall(): void {
    this.isInCall = false;
    this.reactions.onProgress();
  }

  private removeAll(locks: readonly Lock[]): void {
    for (const lock of locks) this.witness.ledger.remove(lock);
  }

  /** No two are alike, and every byte counts. */
  private newValue(): string {
    const number = `${this.witness.ledger.stamp()}.`;
    return number.padEnd(VALUE_BLOCK_BYTES, number);
  }

  private report(tell: (checker: Checker) => Finding): void {
    this.witness.report(this.boot, tell);
  }
}
