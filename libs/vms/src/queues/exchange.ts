// Where a node's processes meet its job controller. A request waits here while its number goes through
// the controller's mailbox, and the answer comes back to the process by a kernel AST.
import { Mode } from '@vaxcluster/vax';
import { type MailboxUcb, type Pcb, type SJC_FUNCTION, SS, VmsError } from '../defs';
import { createMailbox, type Executive, type Frame, sendMessage } from '../exec';
import type { JobFile, JobRecord, QueueFileContents } from '../queue-records';
import type { SearchContext } from './inquiry';
import type { Items } from './items';
import type { OpenJob } from './sndjbc';

/** A message is three longwords: one of these, and two values. */
export const MESSAGE_TYPE = { request: 1, jobEnded: 2, cardsReady: 3, startJob: 4 } as const;
const MAILBOX = { maxMessageBytes: 12, quotaBytes: 60_000, protection: 0xfff0 } as const;
const CONTROLLER_UNIT = 1;
const MAX_BACKLOG = 256;
const MAX_REQUESTS_PER_PROCESS = 64;

export interface Requester extends Pick<JobRecord, 'username' | 'account' | 'uic'> {
  readonly isOperator: boolean;
  readonly mayRaisePriority: boolean;
  /** The batch job that it is part of. */
  readonly entry?: number;
}

export interface Request {
  /** `READ` only brings {@link Exchange.view} up to date. */
  readonly func: keyof typeof SJC_FUNCTION | 'READ';
  readonly requester: Requester;
  readonly items: Items;
  readonly files?: readonly JobFile[];
}

export interface Reply {
  readonly status: number;
  readonly entry?: number;
  readonly text?: string;
}

/** Who is to be told. `complete` runs in that process, in kernel mode. */
export interface Caller {
  readonly pid: number;
  readonly mode: number;
  complete(frame: Frame, reply: Reply): void;
}

export class Exchange {
  /** MBA1. */
  readonly mailbox: MailboxUcb;
  /** JOB_CONTROL, once it has been started. */
  controller: Pcb | undefined;
  /** The queue file as the controller last knew it. */
  view: QueueFileContents | undefined;
  /** Why the controller cannot use the queue file, while it cannot. */
  trouble: string | undefined;
  /** This node's batch jobs, by the PID of each one's process. */
  readonly batchEntries = new Map<number, number>();
  private readonly requests = new Map<number, Request>();
  private readonly callers = new Map<number, Caller>();
  private readonly replies = new Map<number, Reply>();
  private readonly contexts = new Map<number, (OpenJob & SearchContext)[]>();
  private lastId = 0;

  constructor(private readonly exec: Executive) {
    this.mailbox = createMailbox(exec, { ...MAILBOX, unit: CONTROLLER_UNIT });
  }

  get isBusy(): boolean {
    return this.requests.size >= MAX_BACKLOG;
  }

  newMailbox(): MailboxUcb {
    return createMailbox(this.exec, MAILBOX);
  }

  /** From any context. False if pool is exhausted. */
  post(type: number, first = 0, second = 0, mailbox = this.mailbox): boolean {
    const message = new Uint8Array(Uint32Array.of(type, first, second).buffer);
    return sendMessage(this.exec, mailbox, message) === SS.NORMAL;
  }

  send(request: Request, caller: Caller): void {
    const own = [...this.callers.values()].filter(({ pid }) => pid === caller.pid);
    if (own.length >= MAX_REQUESTS_PER_PROCESS) throw new VmsError(SS.EXQUOTA);
    const id = (this.lastId = (this.lastId + 1) >>> 0);
    if (!this.post(MESSAGE_TYPE.request, id)) throw new VmsError(SS.INSFMEM);
    this.requests.set(id, request);
    this.callers.set(id, caller);
  }

  take(id: number): Request | undefined {
    const request = this.requests.get(id);
    this.requests.delete(id);
    return request;
  }

  isAwaited(id: number): boolean {
    return this.callers.has(id);
  }

  /** False if pool is exhausted, and it must be tried again. */
  answer(id: number, reply: Reply): boolean {
    const caller = this.callers.get(id);
    const pcb = caller && this.exec.processes.withPid(caller.pid);
    if (!pcb) return true;
    this.replies.set(id, reply);
    return this.exec.asts.send(pcb, Mode.kernel, 'JBC$REPLY_AST', id);
  }

  deliver(frame: Frame, id: number): void {
    const [caller, reply] = [this.callers.get(id), this.replies.get(id)];
    if (caller?.pid !== frame.pcb.pid || !reply) return;
    this.forget(id);
    caller.complete(frame, reply);
  }

  /** Each access mode of a process has its own open job and its own search. */
  contextOf(pid: number, mode: number): OpenJob & SearchContext {
    const byMode = this.contexts.get(pid) ?? [];
    this.contexts.set(pid, byMode);
    return (byMode[mode] ??= {});
  }

  /** A request outlives the image that made it. Only the answer is dropped. */
  runDown(pid: number, mode: number): void {
    if (mode === Mode.kernel) this.contexts.delete(pid);
    else this.contexts.get(pid)?.splice(mode);
    for (const [id, caller] of this.callers)
      if (caller.pid === pid && caller.mode >= mode) this.forget(id);
  }

  private forget(id: number): void {
    this.callers.delete(id);
    this.replies.delete(id);
  }
}
