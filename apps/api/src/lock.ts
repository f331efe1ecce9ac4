// One lock as its process knows it. Every request carries SYNCSTS, so that the return of $ENQ
// itself says whether the lock was granted or queued.
import { type AgentOrder, type Completion, statusName } from '@vaxcluster/sim';
import { bytesOf, SS, succeeded, VALUE_BLOCK_BYTES } from '@vaxcluster/vms';
import { checkedFlags, checkedMode, nameBytes, valueBytes } from './arguments';
import { LockError } from './errors';
import type { OpenProcess, OrderReport } from './process';
import type { ConvertOptions, DeqOptions, EnqOptions, Lock, LockMode, LockRequest } from './types';

type Target =
  { call: 'enq'; name: string; parentId?: number } | { call: 'convert'; lockId: number };

export class HeldLock implements Lock {
  id = 0;
  value: Uint8Array = new Uint8Array(VALUE_BLOCK_BYTES);
  isValueValid = true;
  private grantedMode: LockMode | undefined;
  private isQueued = false;
  /** The granted request, which is followed for the sake of its blocking ASTs. */
  private grantedOrder = 0;
  readonly #process: OpenProcess;

  constructor(
    process: OpenProcess,
    readonly resource: string,
  ) {
    this.#process = process;
  }

  get process(): OpenProcess {
    return this.#process;
  }

  get mode(): LockMode | undefined {
    return this.process.isAlive ? this.grantedMode : undefined;
  }

  get state(): Lock['state'] {
    if (this.isQueued && this.process.isAlive) return this.mode ? 'converting' : 'waiting';
    return this.mode ? 'granted' : 'released';
  }

  get text(): string {
    return new TextDecoder().decode(this.value).replace(/\0+$/, '');
  }

  enq(mode: LockMode, options: EnqOptions): LockRequest {
    const name = nameBytes(this.resource);
    return this.request({ call: 'enq', name, parentId: options.parent?.id }, mode, options);
  }

  convert(mode: LockMode, options: ConvertOptions = {}): LockRequest {
    return this.request({ call: 'convert', lockId: this.id }, mode, options);
  }

  deq({ value, invalidate }: DeqOptions = {}): Promise<void> {
    return this.callDeq(
      { flags: invalidate ? ['INVVALBLK'] : [], value: valueBytes(value) },
      () => {
        this.grantedMode = undefined;
        this.isQueued = false;
        this.process.followers.delete(this.grantedOrder);
      },
    );
  }

  cancel(): Promise<void> {
    return this.callDeq({ flags: ['CANCEL'] }, () => (this.isQueued = false));
  }

  private request(target: Target, mode: LockMode, options: ConvertOptions): LockRequest {
    const { process } = this;
    const { onBlocking } = options;
    const what = `$ENQ of ${this.resource} in ${checkedMode(mode)}`;
    const value = valueBytes(options.value);
    const flags = [...checkedFlags(options.flags), 'SYNCSTS' as const];
    if (value !== undefined) flags.push('VALBLK');
    const [queued, granted] = [process.answer<Lock>(what), process.answer<Lock>(what)];
    const abandon = (error: Error): void => [queued, granted].forEach((each) => each.reject(error));

    const fail = (id: number, status: number): void => {
      process.followers.delete(id);
      abandon(new LockError(`${what} on ${process.node}`, statusName(status)));
    };
    const hear = (report: OrderReport): void => {
      // In a turn of its own, so that what it throws is the program's error and not the cluster's.
      if (report.kind === 'blocking') return queueMicrotask(() => void onBlocking?.(this));
      const { id, block } = report;
      if (report.kind === 'returned') {
        if (!block || !succeeded(report.status)) return fail(id, report.status);
        this.id = block.lockId;
        this.isQueued = true;
        queued.resolve(this);
        if (report.status !== SS.SYNCH) return;
      }
      this.isQueued = false;
      if (!block || !isGrant(block)) return fail(id, block?.status ?? SS.ABORT);
      this.take(id, mode, block);
      granted.resolve(this);
    };
    const blocking = onBlocking !== undefined;
    process.order((id) => ({ ...target, id, mode, flags, value, blocking }), { hear, abandon });
    return Object.assign(granted.promise, { queued: queued.promise });
  }

  private take(order: number, mode: LockMode, { status, value }: Completion): void {
    this.process.followers.delete(this.grantedOrder);
    this.grantedOrder = order;
    this.grantedMode = mode;
    this.value = bytesOf(value);
    this.isValueValid = status !== SS.VALNOTVALID;
  }

  private callDeq(
    request: Pick<Extract<AgentOrder, { call: 'deq' }>, 'flags' | 'value'>,
    onDone: () => void,
  ): Promise<void> {
    const { process } = this;
    const done = process.answer<void>(`$DEQ of ${this.resource}`);
    process.order((id) => ({ ...request, call: 'deq', id, lockId: this.id }), {
      abandon: (error) => done.reject(error),
      hear: (report) => {
        if (report.kind !== 'returned') return;
        process.followers.delete(report.id);
        if (!succeeded(report.status))
          return done.reject(new LockError(done.what, statusName(report.status)));
        onDone();
        done.resolve();
      },
    });
    return done.promise;
  }
}

const isGrant = ({ status }: Completion): boolean => succeeded(status) || status === SS.VALNOTVALID;
