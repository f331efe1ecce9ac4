// The lock calls of a driven process, made as any program makes them, and its two AST routines. Both
// ASTs get the address of the lock's status block as their parameter.
import { DEQ_FLAG_BITS, ENQ_FLAG_BITS, LOCK_MODE, SS, succeeded, VALUE_BLOCK_BYTES } from '../defs';
import type { Frame, Routine } from '../exec';
import type { ConvertRequest, DeqRequest, EnqReply, EnqRequest } from './requests';
import { LKSB, readStatusBlock, StatusBlocks } from './status-blocks';

const EVENT_FLAG = 0;
const NO_ROOM: EnqReply = {
  status: SS.INSFMEM,
  statusBlock: { status: 0, lockId: 0, valueBlock: new Uint8Array(VALUE_BLOCK_BYTES) },
};

interface Lock {
  readonly address: number;
  readonly parent: Lock | undefined;
  /** 0 while the lock manager does not know it. */
  id: number;
  /** Requests whose completion AST is still to come, oldest first. */
  readonly unfinished: Unfinished[];
  onBlocking: (() => void) | undefined;
}

interface Unfinished {
  readonly request: ConvertRequest;
  readonly isNew: boolean;
  /** ASTs that came before $ENQ had returned, held until its reply. Undefined after that. */
  early: (() => void)[] | undefined;
}

const maskOf = <Name extends string>(
  bits: Record<Name, number>,
  names: readonly Name[] = [],
): number => names.reduce((mask, name) => mask | (1 << bits[name]), 0);

const isBelow = (lock: Lock, ancestor: Lock | undefined): boolean =>
  lock.parent !== undefined && (lock.parent === ancestor || isBelow(lock.parent, ancestor));

export class LockCalls {
  private readonly blocks: StatusBlocks;
  private readonly byAddress = new Map<number, Lock>();
  private readonly byId = new Map<number, Lock>();
  private calling: { readonly lock: Lock; readonly call: Unfinished } | undefined;

  constructor(mode: number) {
    this.blocks = new StatusBlocks(mode);
  }

  *enq(frame: Frame, request: EnqRequest, reply: (reply: EnqReply) => void): Routine {
    const lock = yield* this.newLock(frame, this.byId.get(request.parentId ?? 0));
    if (!lock) return reply(NO_ROOM);
    yield* this.callEnq(frame, lock, request, reply);
  }

  /** An ID that this process does not hold is passed on all the same, for $ENQ to judge. */
  *convert(
    frame: Frame,
    id: number,
    request: ConvertRequest,
    reply: (reply: EnqReply) => void,
  ): Routine {
    const lock = this.byId.get(id) ?? (yield* this.newLock(frame, undefined));
    if (!lock) return reply(NO_ROOM);
    frame.memory.writeLong(lock.address + LKSB.lockId, id);
    const flags = [...(request.flags ?? []), 'CONVERT' as const];
    yield* this.callEnq(frame, lock, { ...request, flags }, reply);
  }

  *deq(frame: Frame, id: number, { flags = [], valueBlock }: DeqRequest): Routine<number> {
    const named = this.byId.get(id);
    const status = yield* frame.call(
      'SYS$DEQ',
      id,
      valueBlock ?? 0,
      0,
      maskOf(DEQ_FLAG_BITS, flags),
    );
    if (!succeeded(status)) return status;
    if (flags.includes('DEQALL')) {
      for (const lock of this.byId.values())
        if (id === 0 || isBelow(lock, named)) this.forget(lock);
    } else if (named && !flags.includes('CANCEL')) this.forget(named);
    return status;
  }

  completionAst(frame: Frame): void {
    const lock = this.byAddress.get(frame.argument(0));
    const call = lock?.unfinished.shift();
    if (!lock || !call) throw new Error('a completion AST came for no request');
    const statusBlock = readStatusBlock(frame, lock.address);
    const isGranted = succeeded(statusBlock.status) || statusBlock.status === SS.VALNOTVALID;
    const deliver = (): void => {
      if (call.isNew && !isGranted) this.forget(lock);
      else this.releaseIfIdle(lock);
      call.request.onCompletion?.(statusBlock);
    };
    if (call.early) call.early.push(deliver);
    else deliver();
  }

  blockingAst(frame: Frame): void {
    const lock = this.byAddress.get(frame.argument(0));
    if (!lock?.onBlocking) throw new Error('a blocking AST came for no lock that asked for one');
    // One that finds the status block filled in belongs to the grant that is about to be reported.
    const isEarly = this.calling?.lock === lock && frame.memory.readWord(lock.address) !== 0;
    if (isEarly) this.calling?.call.early?.push(lock.onBlocking);
    else lock.onBlocking();
  }

  private *newLock(frame: Frame, parent: Lock | undefined): Routine<Lock | undefined> {
    const address = yield* this.blocks.allocate(frame);
    if (address === 0) return undefined;
    const lock = { address, parent, id: 0, unfinished: [], onBlocking: undefined };
    frame.memory.writeBytes(address, new Uint8Array(LKSB.sizeBytes));
    this.byAddress.set(address, lock);
    return lock;
  }

  private *callEnq(
    frame: Frame,
    lock: Lock,
    request: ConvertRequest & Partial<EnqRequest>,
    reply: (reply: EnqReply) => void,
  ): Routine {
    const { exec, memory } = frame;
    const early: (() => void)[] = [];
    const call: Unfinished = { request, isNew: request.name !== undefined, early };
    if (lock.unfinished.push(call) === 1) memory.writeWord(lock.address + LKSB.status, 0);
    // A conversion that fails gets the old blocking AST back, so that one is never forgotten.
    lock.onBlocking = request.onBlocking ?? lock.onBlocking;
    if (request.valueBlock) memory.writeBytes(lock.address + LKSB.valueBlock, request.valueBlock);

    this.calling = { lock, call };
    // prettier-ignore
    const status = yield* frame.call(
      'SYS$ENQ', EVENT_FLAG, LOCK_MODE[request.mode], lock.address, maskOf(ENQ_FLAG_BITS, request.flags),
      request.name ?? 0, request.parentId ?? 0, exec.symbol('DRV$COMPLETION_AST'), lock.address,
      request.onBlocking ? exec.symbol('DRV$BLOCKING_AST') : 0, request.accessMode ?? 0, 0,
    );
    this.calling = call.early = undefined;

    const statusBlock = readStatusBlock(frame, lock.address);
    if (status !== SS.NORMAL) lock.unfinished.pop();
    if (call.isNew && succeeded(status)) this.byId.set((lock.id = statusBlock.lockId), lock);
    this.releaseIfIdle(lock);
    reply({ status, statusBlock });
    for (const deliver of early) deliver();
  }

  private forget(lock: Lock): void {
    this.byId.delete(lock.id);
    lock.id = 0;
    this.releaseIfIdle(lock);
  }

  private releaseIfIdle(lock: Lock): void {
    if (lock.id !== 0 || lock.unfinished.length > 0 || this.calling?.lock === lock) return;
    if (this.byAddress.delete(lock.address)) this.blocks.release(lock.address);
  }
}
