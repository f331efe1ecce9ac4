// JOB_CONTROL. Every node has one, and they are equals: there is no queue master. Each time it wakes it
//
//   1. reads its mailbox, and the queue file;
//   2. works out the next revision: nodes that have gone, jobs that have ended, requests, scheduling;
//   3. writes that, or starts again from 1 if another controller wrote first;
//   4. only then answers the requests, and creates and deletes processes to match.
//
// Like any process it stops when its node has no quorum, so such a node starts no job.
import { cnxmanFacility, type Roll } from '../../cnxman';
import { BROADCAST_CLASS, JBC } from '../../defs';
import {
  broadcast,
  type Executive,
  type Frame,
  type Routine,
  timeFromUnixMs,
  wake,
} from '../../exec';
import type { QueueFile } from '../../host';
import type { QueueFileContents } from '../../queue-records';
import { type Exchange, MESSAGE_TYPE, type Reply, type Request, unixMsOf } from '../../queues';
import { Draft } from './draft';
import { Inbox } from './inbox';
import { recordEnd, tidyUp } from './job-ends';
import { followMembership } from './membership';
import { QueueFileAccess, Refusal } from './queue-file-access';
import { endingOf, perform, withJobStatus } from './requests';
import { Runs } from './runs';
import { schedule } from './scheduling';
import { createSymbiont } from './symbionts';

/** The queue file's line to the processor. */
export const INTERRUPT = { ipl: 20, scbOffset: 0x1b0 } as const;
const RETRY_MS = 1000;

export class JobController {
  readonly runs: Runs;
  /** The queue file or the membership may have changed since the controller last looked. */
  private hasNews = true;
  private isRinging = false;
  private hasServedCluster = false;
  private lastEnding: number | undefined;
  /** These three are by request number. */
  private readonly requests = new Map<number, Request>();
  private readonly awaitedEntries = new Map<number, number>();
  private readonly replies = new Map<number, Reply>();
  /** Decks that have been put in the card reader, and those that have been given a symbiont. */
  private deckCount = 0;
  private servedDeckCount = 0;

  constructor(
    private readonly exec: Executive,
    private readonly exchange: Exchange,
  ) {
    this.runs = new Runs(exec, exchange);
  }

  get nowMs(): number {
    return unixMsOf(this.exec.timers.now);
  }

  /** From any context. */
  wake(): void {
    const { controller } = this.exchange;
    this.hasNews = true;
    if (controller) wake(this.exec, controller);
  }

  takeInterrupt(): void {
    this.isRinging = false;
    if (this.exchange.controller) wake(this.exec, this.exchange.controller);
  }

  *serve(frame: Frame, file: QueueFile): Routine {
    const inbox = yield* Inbox.open(frame, this.exchange.mailbox);
    const access = new QueueFileAccess(file, () => this.ring());
    this.exec.stateOf(cnxmanFacility).onMembershipChange(() => this.wake());
    file.watch(this.exec.parameters.SCSNODE, () => {
      this.hasNews = true;
      this.ring();
    });
    for (;;) {
      this.hasNews = false;
      yield* this.readMail(frame, inbox);
      const dueMs = yield* this.work(frame, access);
      yield* frame.call('SYS$CANWAK', 0, 0);
      if (dueMs !== Infinity) {
        const time = new Uint8Array(BigInt64Array.of(timeFromUnixMs(dueMs)).buffer);
        yield* frame.call('SYS$SCHDWK', 0, 0, time, 0);
      }
      if (!this.hasNews) yield* inbox.hibernate(frame);
    }
  }

  /** The host calls this between slices, so it touches none of the machine's memory. */
  private ring(): void {
    if (!this.isRinging) this.exec.cpu.requestInterrupt(INTERRUPT.ipl, INTERRUPT.scbOffset);
    this.isRinging = true;
    this.exec.host.wake();
  }

  private *readMail(frame: Frame, inbox: Inbox): Routine {
    for (const [type, number, status] of yield* inbox.read(frame)) {
      const request = type === MESSAGE_TYPE.request ? this.exchange.take(number) : undefined;
      const run = type === MESSAGE_TYPE.jobEnded ? this.runs.withEntry(number) : undefined;
      if (request) this.requests.set(number, request);
      if (run) run.status = status;
      if (type === MESSAGE_TYPE.cardsReady) this.deckCount++;
    }
  }

  /** Gives the time at which there will be more to do, even if nothing wakes it. */
  private *work(frame: Frame, access: QueueFileAccess): Routine<number> {
    let isDone = true;
    try {
      yield* access.refresh(frame);
      if (!(yield* this.updateFile(frame, access))) return Infinity;
      this.exchange.trouble = undefined;
      isDone = yield* this.actOn(frame, access.known);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.refuseRequests(error.message);
      isDone = false;
    }
    isDone = this.sendReplies() && this.serveDecks() && isDone;
    const timed = isDone ? access.known.jobs.filter(({ state }) => state === 'timed') : [];
    return Math.min(
      isDone ? Infinity : this.nowMs + RETRY_MS,
      this.runs.flushLogs(this.nowMs),
      ...timed.map(({ afterMs }) => afterMs ?? Infinity),
    );
  }

  /** False if the file speaks of a membership that this node has yet to hear of. */
  private *updateFile(frame: Frame, access: QueueFileAccess): Routine<boolean> {
    for (;;) {
      const roll = this.exec.stateOf(cnxmanFacility).roll();
      if (!this.mayWrite(access.known, roll)) return false;
      const draft = new Draft(access.known, this.exec.parameters.SCSNODE, this.nowMs);
      this.lastEnding ??= draft.catalog.endings.at(-1)?.serial ?? 0;
      followMembership(draft, roll);
      for (const run of this.runs.all) recordEnd(draft, run);
      const replies = [...this.requests.values()].map((request) => perform(draft, request));
      schedule(draft);
      const writer = draft.findNode(draft.node);
      if (!writer) return false;
      if (draft.isChanged && !(yield* access.commit(frame, draft, writer))) continue;
      this.hasServedCluster = true;
      this.exchange.view = access.known;
      this.settleRequests(replies, draft.contents);
      return true;
    }
  }

  /** Two clusters on one queue file would each take the other for dead, for ever. The first gives way. */
  private mayWrite({ catalog }: QueueFileContents, { clusterId, generation }: Roll): boolean {
    if (catalog.clusterId === clusterId) return catalog.generation <= generation;
    if (this.hasServedCluster) throw new Refusal('another cluster has taken over the queue file');
    return clusterId !== 0;
  }

  private settleRequests(replies: readonly Reply[], contents: QueueFileContents): void {
    [...this.requests].forEach(([id, { func }], index) => {
      const reply = replies[index];
      if (func !== 'SYNCHRONIZE_JOB' || reply.entry === undefined)
        this.replies.set(id, withJobStatus(reply, contents));
      else this.awaitedEntries.set(id, reply.entry);
    });
    this.requests.clear();
  }

  private refuseRequests(reason: string): void {
    if (this.exchange.trouble !== reason)
      this.exec.terminals.print(`%JBC-E-JOBQUEDIS, cannot use the queue file: ${reason}`);
    this.exchange.trouble = reason;
    for (const id of this.requests.keys()) this.replies.set(id, { status: JBC.JOBQUEDIS });
    this.requests.clear();
  }

  private *actOn(frame: Frame, contents: QueueFileContents): Routine<boolean> {
    for (const run of this.runs.takeRecorded(contents)) yield* tidyUp(frame, run);
    for (const { serial, username, notice } of contents.catalog.endings) {
      if (serial <= (this.lastEnding ?? 0)) continue;
      this.lastEnding = serial;
      if (notice !== undefined)
        broadcast(this.exec, { username }, `\x07${notice}`, { sender: BROADCAST_CLASS.QUEUE });
    }
    for (const [id, entry] of this.awaitedEntries) {
      const reply = endingOf(entry, contents);
      if (reply) this.replies.set(id, reply);
      if (reply ?? !this.exchange.isAwaited(id)) this.awaitedEntries.delete(id);
    }
    return yield* this.runs.follow(frame, contents);
  }

  private sendReplies(): boolean {
    for (const [id, reply] of this.replies)
      if (this.exchange.answer(id, reply)) this.replies.delete(id);
    return this.replies.size === 0;
  }

  private serveDecks(): boolean {
    for (; this.servedDeckCount < this.deckCount; this.servedDeckCount++) {
      const name = `INPSMB_${this.servedDeckCount + 1}`;
      if (!createSymbiont(this.exec, name, 'SMB$START_INPUT')) return false;
    }
    return true;
  }
}
