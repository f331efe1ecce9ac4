// The jobs that are executing on this node. The queue file says what should be running, and this makes
// it so: it creates, suspends and deletes batch processes, and keeps a symbiont for each print queue.
import { Mode } from '@vaxcluster/vax';
import { JBC, type Pcb, succeeded, VmsError } from '../../defs';
import {
  type Executive,
  type Frame,
  PCB_STATUS,
  requestDeletion,
  type Routine,
  SYSTEM_IDENTITY,
  wake,
} from '../../exec';
import type { JobFile, JobRecord, QueueFileContents, QueueRecord } from '../../queue-records';
import { type Exchange, MESSAGE_TYPE, placeOf, stateOf } from '../../queues';
import { pidArgument } from '../../rtl';
import { Symbionts } from './symbionts';

/** One execution of a job. */
export interface Run {
  readonly job: JobRecord;
  readonly queue: QueueRecord;
  /** The batch process or the symbiont, once the job has been handed to it. */
  pid?: number;
  isPaused?: boolean;
  isAborted?: boolean;
  /** It ended by itself, so an order to abort it came too late. */
  isWhole?: boolean;
  /** Set once nothing of it is executing any more. */
  status?: number;
  log?: BatchLog;
}

export interface BatchLog {
  /** When what has been written is due on the disk. */
  flushAtMs?: number;
  flush(frame: Frame): Routine;
  /** Undefined if it is a device. */
  readonly file?: JobFile;
}

export class Runs {
  readonly symbionts: Symbionts;
  /** By entry number. */
  private readonly runs = new Map<number, Run>();

  constructor(
    private readonly exec: Executive,
    private readonly exchange: Exchange,
  ) {
    this.symbionts = new Symbionts(exec, exchange);
  }

  get all(): Run[] {
    return [...this.runs.values()];
  }

  withEntry(entry: number): Run | undefined {
    return this.runs.get(entry);
  }

  /** The one that a process is working on. */
  of({ pid }: Pcb): Run | undefined {
    return this.all.find((run) => run.pid === pid);
  }

  /** In the process that had the run, which does nothing more for it. */
  *report(run: Run, status: number): Routine {
    const finalStatus = run.isWhole || !succeeded(status) ? status : JBC.JOBABORT;
    while (!this.exchange.post(MESSAGE_TYPE.jobEnded, run.job.entry, finalStatus)) yield;
    this.exchange.batchEntries.delete(run.pid ?? 0);
    run.pid = 0;
  }

  /** Gives the runs whose ends the queue file has now recorded, and forgets them. */
  takeRecorded({ jobs }: QueueFileContents): Run[] {
    const isExecuting = ({ job: { entry, runCount } }: Run): boolean =>
      jobs.some(
        (job) => job.entry === entry && job.runCount === runCount && job.state === 'executing',
      );
    const left = this.all.filter((run) => !isExecuting(run));
    // Only a hand on the queue file can take a job away before it has ended.
    for (const run of left) this.abort(run);
    const recorded = left.filter(({ status }) => status !== undefined);
    for (const { job } of recorded) this.runs.delete(job.entry);
    return recorded;
  }

  /** False if a process could not be created, and this must be tried again. */
  *follow(frame: Frame, { catalog, jobs }: QueueFileContents): Routine<boolean> {
    const own = catalog.queues.filter(({ node }) => node === this.exec.parameters.SCSNODE);
    const printing = own.filter(
      (queue) => queue.kind === 'print' && stateOf(queue, catalog.nodes) !== 'stopped',
    );
    let isDone = this.symbionts.keepFor(printing);
    for (const job of jobs.filter(({ state }) => state === 'executing')) {
      const queue = own.find(({ name }) => name === placeOf(job));
      if (!queue) continue;
      const run = this.runs.get(job.entry) ?? { job, queue };
      this.runs.set(job.entry, run);
      if (job.abort) this.abort(run);
      else if (run.pid === undefined) isDone = this.launch(run) && isDone;
      if (!run.isAborted) yield* this.setPaused(frame, run, queue.state === 'paused');
    }
    return isDone;
  }

  /** Gives when a log is next due. */
  flushLogs(nowMs: number): number {
    for (const { log, pid } of this.all) {
      const pcb = this.exec.processes.withPid(pid ?? 0);
      if (log?.flushAtMs === undefined || log.flushAtMs > nowMs) continue;
      log.flushAtMs = undefined;
      if (pcb) this.exec.asts.send(pcb, Mode.supervisor, 'JBC$FLUSH_LOG_AST');
    }
    return Math.min(...this.all.map(({ log }) => log?.flushAtMs ?? Infinity));
  }

  private launch(run: Run): boolean {
    const { job, queue } = run;
    if (queue.kind === 'print') return this.symbionts.startJob(run);
    try {
      run.pid = this.exec.processes.create({
        ...SYSTEM_IDENTITY,
        username: job.username,
        name: `BATCH_${job.entry}`,
        priority: queue.basePriority,
        start: 'JBC$START_BATCH',
        status: PCB_STATUS.BATCH,
      }).pid;
    } catch (error) {
      if (error instanceof VmsError) return false;
      throw error;
    }
    this.exchange.batchEntries.set(run.pid, job.entry);
    return true;
  }

  private abort(run: Run): void {
    if (run.isAborted) return;
    run.isAborted = true;
    const pcb = this.exec.processes.withPid(run.pid ?? 0);
    if (run.pid === undefined) run.status = JBC.JOBABORT;
    else if (pcb && run.queue.kind === 'batch') requestDeletion(this.exec, pcb);
    else if (pcb) wake(this.exec, pcb);
  }

  private *setPaused(frame: Frame, run: Run, isPaused: boolean): Routine {
    const pcb = this.exec.processes.withPid(run.pid ?? 0);
    if (!pcb || isPaused === (run.isPaused ?? false)) return;
    run.isPaused = isPaused;
    if (run.queue.kind === 'print') return wake(this.exec, pcb);
    const pid = pidArgument(pcb.extendedPid.toString(16));
    yield* frame.call(isPaused ? 'SYS$SUSPND' : 'SYS$RESUME', pid, 0);
  }
}
