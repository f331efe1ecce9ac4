// A real VMS process that the host steers. Each method queues an order and returns; the process
// carries the orders out in turn when its node runs it, and the callbacks come from inside that slice.
// A callback may give further orders, but must not run the node. If the process is deleted or its
// node stops, orders not yet answered never are.
import { Mode } from '@vaxcluster/vax';
import { type Pcb, PRV, SS, VmsError } from '../defs';
import {
  type Argument,
  type Executive,
  type Quotas,
  requestDeletion,
  SYSTEM_IDENTITY,
  wake,
} from '../exec';
import { type Channel, drivenFacility, exitImage, type Order } from './facility';
import { LockCalls } from './lock-calls';
import { getLockInformation, type LockItem } from './lock-information';
import type { ConvertRequest, DeqRequest, EnqReply, EnqRequest, GetlkiReply } from './requests';
import { paddedValueBlock } from './status-blocks';

/** Orders that may wait their turn. One more throws a VmsError of SS$_EXQUOTA. */
const MAX_QUEUED_ORDERS = 4096;

export interface DrivenProcessOptions {
  /** Default: none. */
  readonly name?: string;
  /** Group in the high word, member in the low. Default: [1,4]. */
  readonly uic?: number;
  /** Default: all. */
  readonly privileges?: readonly (keyof typeof PRV)[];
  /** Default: SYSTEM's. */
  readonly quotas?: Partial<Quotas>;
  /** The mode from which it calls the services. Default: `user`. */
  readonly accessMode?: keyof typeof Mode;
  /** The process has given up its locks and is about to vanish. */
  readonly onDeleted?: () => void;
}

const ignore = (): void => undefined;

const withPaddedValue = <Request extends { readonly valueBlock?: Uint8Array }>(
  request: Request,
): Request =>
  request.valueBlock ? { ...request, valueBlock: paddedValueBlock(request.valueBlock) } : request;

export class DrivenProcess {
  /** The internal PID. */
  readonly pid: number;
  private readonly channel: Channel;

  /** Throws a VmsError if the name is taken, or the node has no room for another process. */
  constructor(
    readonly exec: Executive,
    options: DrivenProcessOptions = {},
  ) {
    const { name = '', uic = SYSTEM_IDENTITY.uic, accessMode = 'user', onDeleted } = options;
    if (name !== '' && exec.processes.withName(name, uic >>> 16)) throw new VmsError(SS.DUPLNAM);
    const privileges =
      options.privileges?.reduce((mask, bit) => mask | (1n << BigInt(PRV[bit])), 0n) ??
      SYSTEM_IDENTITY.privileges;
    this.pid = exec.processes.create({
      ...SYSTEM_IDENTITY,
      name,
      uic,
      privileges,
      authorizedPrivileges: privileges,
      quotas: { ...SYSTEM_IDENTITY.quotas, ...options.quotas },
      priority: exec.parameters.DEFPRI,
      start: 'DRV$START',
    }).pid;
    const mode = Mode[accessMode];
    this.channel = { mode, orders: [], calls: new LockCalls(mode), onDeleted };
    exec.stateOf(drivenFacility).set(this.pid, this.channel);
    exec.host.wake();
  }

  /** Undefined once the process has vanished. */
  get pcb(): Pcb | undefined {
    return this.exec.processes.withPid(this.pid);
  }

  enq(request: EnqRequest, onReply: (reply: EnqReply) => void = ignore): void {
    const padded = withPaddedValue(request);
    this.order((frame, calls) => calls.enq(frame, padded, onReply));
  }

  convert(
    lockId: number,
    request: ConvertRequest,
    onReply: (reply: EnqReply) => void = ignore,
  ): void {
    const padded = withPaddedValue(request);
    this.order((frame, calls) => calls.convert(frame, lockId, padded, onReply));
  }

  /** Cancels instead with the flag CANCEL. */
  deq(lockId: number, request: DeqRequest = {}, onReply: (status: number) => void = ignore): void {
    const padded = withPaddedValue(request);
    this.order(function* (frame, calls) {
      onReply(yield* calls.deq(frame, lockId, padded));
    });
  }

  getlki(lockId: number, items: readonly LockItem[], onReply: (reply: GetlkiReply) => void): void {
    this.order(function* (frame) {
      onReply(yield* getLockInformation(frame, lockId, items));
    });
  }

  /** Calls any system service or library routine, such as `SYS$SETAST`. */
  call(
    routine: string,
    args: readonly Argument[],
    onReply: (status: number) => void = ignore,
  ): void {
    if (!this.exec.image.symbols.has(routine))
      throw new RangeError(`there is no routine ${routine}`);
    this.order(function* (frame) {
      onReply(yield* frame.call(routine, ...args));
    });
  }

  /** Ends the image, which frees user-mode locks. The process goes on with its next order. */
  exitImage(onGone: () => void = ignore): void {
    this.order((frame) => exitImage(frame, this.channel, onGone));
  }

  /** As STOP does: it does not wait for the orders that are queued. */
  delete(): void {
    const { pcb } = this;
    if (pcb) requestDeletion(this.exec, pcb);
    this.exec.host.wake();
  }

  private order(order: Order): void {
    const { pcb } = this;
    if (!pcb) return;
    if (this.channel.orders.length === MAX_QUEUED_ORDERS) throw new VmsError(SS.EXQUOTA);
    this.channel.orders.push(order);
    wake(this.exec, pcb);
    this.exec.host.wake();
  }
}
