// The program's end of a VMS process: it numbers the orders, and hands each report to whoever gave
// the order. It is the same for a simulated cluster and a running one.
import { type AgentOrder, type AgentReport, InputError } from '@vaxcluster/sim';
import { Answer, type OnAwaited } from './answer';
import { ProcessEndedError } from './errors';
import { HeldLock } from './lock';
import type { EnqOptions, LockMode, LockRequest, Process } from './types';

/** The way to an agent. Its last report, `ended`, comes in answer to `close` too. */
export interface Line {
  send(order: AgentOrder): void;
  close(): void;
}

export type OrderReport = Extract<AgentReport, { id: number }>;

export interface Follower {
  hear(report: OrderReport): void;
  abandon(error: Error): void;
}

export class OpenProcess implements Process {
  pid = 0;
  /** Settles when the process exists. */
  readonly opened: Answer<Process>;
  /** Those who may yet hear of an order, by its ID. */
  readonly followers = new Map<number, Follower>();
  private readonly ended: Answer<void>;
  private readonly line: Line;
  private ending: ProcessEndedError | undefined;
  private lastId = 0;

  constructor(
    readonly node: string,
    private readonly onAwaited: OnAwaited,
    connect: (hear: (report: AgentReport) => void) => Line,
  ) {
    this.opened = this.answer('opening a process');
    this.ended = this.answer('deleting a process');
    this.line = connect((report) => this.hear(report));
  }

  get isAlive(): boolean {
    return this.ending === undefined;
  }

  enq(resource: string, mode: LockMode, options: EnqOptions = {}): LockRequest {
    const { parent } = options;
    if (parent && !(parent instanceof HeldLock && parent.process === this))
      throw new InputError('a parent must be a lock of the same process');
    return new HeldLock(this, resource).enq(mode, options);
  }

  close(): Promise<void> {
    if (this.isAlive) this.line.close();
    return this.ended.promise;
  }

  answer<Value>(what: string): Answer<Value> {
    return new Answer(`${what} on ${this.node}`, this.onAwaited);
  }

  /** Returns the order's ID, which the follower deletes from `followers` when it has heard enough. */
  order(orderWith: (id: number) => AgentOrder, follower: Follower): number {
    const id = ++this.lastId;
    if (this.ending) follower.abandon(this.ending);
    else {
      this.followers.set(id, follower);
      this.line.send(orderWith(id));
    }
    return id;
  }

  private hear(report: AgentReport): void {
    if (this.ending) return;
    if (report.kind === 'ended') return this.end(report.reason);
    if (report.kind !== 'opened') return this.followers.get(report.id)?.hear(report);
    this.pid = report.pid;
    this.opened.resolve(this);
  }

  private end(reason: string): void {
    this.ending = new ProcessEndedError(`no process on ${this.node}: ${reason}`);
    this.opened.reject(this.ending);
    for (const follower of this.followers.values()) follower.abandon(this.ending);
    this.followers.clear();
    this.ended.resolve();
  }
}
