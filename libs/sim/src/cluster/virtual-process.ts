// A driven process in virtual time. Each call runs the cluster until the service has returned, so a
// test reads as the program would. A request that is queued returns too: run on to see it complete.
import {
  type Argument,
  bytesOf,
  type ConvertRequest,
  type DeqFlag,
  DrivenProcess,
  type DrivenProcessOptions,
  type EnqFlag,
  type EnqReply,
  type GetlkiReply,
  type LockItem,
  type LockModeName,
  type LockStatus,
  nameOf,
  SS,
  textOf,
} from '@vaxcluster/vms';
import type { VirtualCluster } from './virtual-cluster';

export interface ConvertOptions {
  readonly flags?: readonly EnqFlag[];
  /** Up to 16 characters for the status block's value. It moves only with the flag VALBLK. */
  readonly value?: string;
  /** Asks for a blocking AST: true only counts them, and a function is called as well. */
  readonly blocking?: boolean | (() => void);
}

export interface EnqOptions extends ConvertOptions {
  readonly parent?: VirtualLock;
  readonly accessMode?: number;
}

export interface DeqOptions {
  readonly flags?: readonly DeqFlag[];
  readonly value?: string;
}

/** A status by name, such as `NOTQUEUED`. */
export const statusName = (status: number): string => nameOf(SS, status) ?? String(status);

const bytesIfAny = (text: string | undefined): Uint8Array | undefined =>
  text === undefined ? undefined : bytesOf(text);

export class VirtualProcess {
  /** For calls that should not be waited for, such as one that will stall in RWCLU. */
  readonly driven: DrivenProcess;

  constructor(
    private readonly cluster: VirtualCluster,
    readonly node: string,
    options: DrivenProcessOptions = {},
  ) {
    const { executive } = cluster.node(node);
    if (!executive) throw new Error(`${node} is not running`);
    this.driven = new DrivenProcess(executive, options);
  }

  /** False once it is deleted, or its node has stopped or booted again. */
  get exists(): boolean {
    const { driven } = this;
    return this.cluster.machine(this.node).node?.executive === driven.exec && !!driven.pcb;
  }

  enq(name: string, mode: LockModeName, options: EnqOptions = {}): VirtualLock {
    const { parent, accessMode } = options;
    return new VirtualLock(this).request(mode, options, (request, onReply) =>
      this.driven.enq({ ...request, name, parentId: parent?.id, accessMode }, onReply),
    );
  }

  /** Gives the name of the status. An ID of 0 with DEQALL frees every lock. */
  deq(lockId: number, { flags, value }: DeqOptions = {}): string {
    const request = { flags, valueBlock: bytesIfAny(value) };
    return statusName(this.await('$DEQ', (done) => this.driven.deq(lockId, request, done)));
  }

  getlki(lockId: number, ...items: LockItem[]): GetlkiReply {
    return this.await('$GETLKIW', (done) => this.driven.getlki(lockId, items, done));
  }

  /** Gives R0. Byte arrays among the arguments receive what the routine stored in them. */
  call(routine: string, ...args: Argument[]): number {
    return this.await(routine, (done) => this.driven.call(routine, args, done));
  }

  exitImage(): void {
    this.await('$EXIT', (done) => this.driven.exitImage(() => done(true)));
  }

  delete(): void {
    if (this.exists) this.driven.delete();
    if (!this.cluster.runUntil(() => !this.exists))
      throw new Error(`a process on ${this.node} was not deleted`);
  }

  /** Gives an order and runs until its reply. Throws if that takes a minute, or the process goes. */
  await<Reply>(what: string, order: (done: (reply: Reply) => void) => void): Reply {
    const replies: Reply[] = [];
    if (this.exists) order((reply) => replies.push(reply));
    this.cluster.runUntil(() => replies.length > 0 || !this.exists);
    if (replies.length > 0) return replies[0];
    throw new Error(
      `${what} on ${this.node} did not return${this.exists ? '' : ': the process is gone'}`,
    );
  }
}

export class VirtualLock {
  id = 0;
  /** The name of what the last $ENQ returned in R0. */
  returned = '';
  /** The name of the status in the lock status block, or `PENDING` while a request is queued. */
  status = '';
  /** The mode last granted, as far as the process has been told. */
  mode: LockModeName | undefined;
  /** The value block as last seen, without its trailing zeros. */
  value = '';
  /** Every AST so far, in order: a completion's status name, or `BLOCKING`. */
  readonly asts: string[] = [];

  constructor(private readonly process: VirtualProcess) {}

  convert(mode: LockModeName, options: ConvertOptions = {}): this {
    return this.request(mode, options, (request, onReply) =>
      this.process.driven.convert(this.id, request, onReply),
    );
  }

  deq(options: DeqOptions = {}): string {
    const status = this.process.deq(this.id, options);
    const keepsLock = options.flags?.some((flag) => flag === 'CANCEL' || flag === 'DEQALL');
    if (status === 'NORMAL' && !keepsLock) this.mode = undefined;
    return status;
  }

  cancel(): string {
    return this.deq({ flags: ['CANCEL'] });
  }

  /** Makes one $ENQ call by way of `send`, and follows what comes of it. */
  request(
    mode: LockModeName,
    { flags, value, blocking = false }: ConvertOptions,
    send: (request: ConvertRequest, onReply: (reply: EnqReply) => void) => void,
  ): this {
    const onCompletion = (block: LockStatus): void => {
      this.complete(mode, block);
      this.asts.push(this.status);
    };
    const onBlocking = (): void => {
      this.asts.push('BLOCKING');
      if (typeof blocking === 'function') blocking();
    };
    const request = {
      mode,
      flags,
      valueBlock: bytesIfAny(value),
      onCompletion,
      onBlocking: blocking ? onBlocking : undefined,
    };
    this.process.await('$ENQ', (done) =>
      send(request, ({ status, statusBlock }) => {
        this.returned = statusName(status);
        if (status === SS.NORMAL || status === SS.SYNCH) this.id = statusBlock.lockId;
        if (status === SS.NORMAL) this.status = 'PENDING';
        if (status === SS.SYNCH) this.complete(mode, statusBlock);
        done(true);
      }),
    );
    return this;
  }

  private complete(mode: LockModeName, { status, valueBlock }: LockStatus): void {
    this.status = statusName(status);
    this.value = textOf(valueBlock).replace(/\0+$/, '');
    if (status === SS.NORMAL || status === SS.VALNOTVALID) this.mode = mode;
  }
}
