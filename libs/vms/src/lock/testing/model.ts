// The rules for one resource on one node, written as plainly as possible and sharing nothing with
// the lock manager, so that each checks the other.
import type { LockModeName as Mode } from '@vaxcluster/vms';

export const MODES: Mode[] = ['NL', 'CR', 'CW', 'PR', 'PW', 'EX'];
const GOES_WITH = {
  NL: 'NL CR CW PR PW EX',
  CR: 'NL CR CW PR PW',
  CW: 'NL CR CW',
  PR: 'NL CR PR',
  PW: 'NL CR',
  EX: 'NL',
};
const fits = (one: Mode, other: Mode): boolean => GOES_WITH[one].includes(other);
const isUp = (from: Mode, to: Mode): boolean => MODES.some((m) => fits(from, m) && !fits(to, m));
const isWriter = (mode?: Mode): boolean => mode === 'PW' || mode === 'EX';

export interface ModelRequest {
  mode: Mode;
  flags: string[];
  blocking: boolean;
  value: string;
}

export class ModelLock {
  held: Mode | undefined;
  request: ModelRequest | undefined;
  hasBlockingAst = false;
  isArmed = false;
  returned = 'NORMAL';
  /** Undefined unless the latest completion read the value block. */
  valueRead: string | undefined;
  readonly asts: string[] = [];
}

export class ModelResource {
  private granted: ModelLock[] = [];
  private converting: ModelLock[] = [];
  private waiting: ModelLock[] = [];
  private value = '';
  private isValid = true;

  has(lock: ModelLock): boolean {
    return [...this.granted, ...this.converting, ...this.waiting].includes(lock);
  }

  get queues(): string {
    const queues = [this.granted, this.converting, this.waiting];
    if (queues.flat().length === 0) return 'no such resource';
    const modes = ({ held, request }: ModelLock) => [held, request?.mode].filter(Boolean).join('>');
    return queues.map((queue) => queue.map(modes).join(' ') || '-').join(' | ');
  }

  enq(request: ModelRequest): ModelLock {
    const lock = new ModelLock();
    const isExpedited = request.flags.includes('EXPEDITE');
    if (isExpedited && request.mode !== 'NL') lock.returned = 'UNSUPPORTED';
    else if (request.flags.includes('QUECVT')) lock.returned = 'BADPARAM';
    else this.ask(lock, request, isExpedited || this.converting.length + this.waiting.length === 0);
    return lock;
  }

  convert(lock: ModelLock, request: ModelRequest): void {
    const queues = request.flags.includes('QUECVT');
    if (!this.has(lock)) lock.returned = 'IVLOCKID';
    else if (lock.request) lock.returned = 'CVTUNGRANT';
    else if (queues && !isUp(lock.held!, request.mode)) lock.returned = 'BADPARAM';
    else this.ask(lock, request, !queues || this.converting.length === 0);
  }

  deq(lock: ModelLock, value: string | undefined, invalidates: boolean): string {
    if (!this.has(lock)) return 'IVLOCKID';
    if (isWriter(lock.held) && invalidates) this.isValid = false;
    else if (isWriter(lock.held) && value !== undefined) [this.value, this.isValid] = [value, true];
    if (lock.request) this.complete(lock, 'ABORT');
    this.remove(lock);
    this.regrant();
    if (this.queues === 'no such resource') [this.value, this.isValid] = ['', true];
    return 'NORMAL';
  }

  cancel(lock: ModelLock): string {
    if (!this.has(lock) || !lock.held) return this.deq(lock, undefined, false);
    if (!lock.request) return 'CANCELGRANT';
    this.complete(lock, 'CANCEL');
    this.hold(lock, lock.held);
    this.regrant();
    return 'NORMAL';
  }

  private ask(lock: ModelLock, request: ModelRequest, isItsTurn: boolean): void {
    const { held } = lock;
    const isGrantable = isItsTurn && this.isCompatible(lock, request.mode);
    lock.returned = isGrantable || !request.flags.includes('NOQUEUE') ? 'NORMAL' : 'NOTQUEUED';
    if (lock.returned === 'NOTQUEUED') return;
    lock.request = request;
    if (isGrantable) {
      const step = MODES.indexOf(request.mode) - MODES.indexOf(held ?? 'NL');
      const writes = isWriter(held) && step <= 0;
      if (writes && request.flags.includes('VALBLK'))
        [this.value, this.isValid] = [request.value, true];
      this.grant(lock, !writes && step >= 0);
    } else {
      this.remove(lock);
      (held ? this.converting : this.waiting).push(lock);
    }
    this.regrant();
  }

  private isCompatible(lock: ModelLock, mode: Mode): boolean {
    return [...this.granted, ...this.converting].every(
      (other) => other === lock || fits(other.held!, mode),
    );
  }

  private grant(lock: ModelLock, mayRead: boolean): void {
    const { mode, flags, blocking } = lock.request!;
    const reads = mayRead && flags.includes('VALBLK');
    this.complete(lock, reads && !this.isValid ? 'VALNOTVALID' : 'NORMAL');
    if (reads) lock.valueRead = this.value;
    lock.hasBlockingAst = blocking;
    this.hold(lock, mode);
  }

  private complete(lock: ModelLock, status: string): void {
    lock.asts.push(status);
    lock.request = lock.valueRead = undefined;
  }

  private hold(lock: ModelLock, mode: Mode): void {
    this.remove(lock);
    this.granted.unshift(lock);
    lock.held = mode;
    lock.isArmed = lock.hasBlockingAst;
  }

  private remove(lock: ModelLock): void {
    for (const queue of ['granted', 'converting', 'waiting'] as const) {
      this[queue] = this[queue].filter((other) => other !== lock);
    }
  }

  private regrant(): void {
    for (let next; (next = this.converting[0] ?? this.waiting[0]); this.grant(next, true)) {
      if (!this.isCompatible(next, next.request!.mode)) break;
    }
    const requests = [...this.converting, ...this.waiting];
    for (const lock of this.granted) {
      if (!lock.isArmed || requests.every(({ request }) => fits(lock.held!, request!.mode)))
        continue;
      lock.isArmed = false;
      lock.asts.push('BLOCKING');
    }
  }
}
