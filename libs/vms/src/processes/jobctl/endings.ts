// The ways in which a job leaves its execution queue: to wait again, to be retained, or for good.
import { INHIBIT_MESSAGE, succeeded } from '../../defs';
import { formatMessage } from '../../exec';
import type { Abort, JobRecord, Retention } from '../../queue-records';
import { placeOf } from '../../queues';
import type { Draft } from './draft';

const ENDINGS_KEPT = 128;

export const titleOf = (job: JobRecord): string =>
  `Job ${job.name} (queue ${job.queue}, entry ${job.entry})`;

function noticeOf(job: JobRecord, status: number): string {
  if (succeeded(status)) return `${titleOf(job)} completed`;
  return `${titleOf(job)} terminated with error status\r\n${formatMessage(status)}`;
}

/** A job that has been deleted is not retained. */
export function endJob(draft: Draft, job: JobRecord, finalStatus: number, mayRetain = true): void {
  const status = (finalStatus & ~INHIBIT_MESSAGE) >>> 0;
  const retains = (retention: Retention): boolean =>
    mayRetain && (retention === 'all' || (retention === 'errors' && !succeeded(status)));
  const keeper = retains(job.retention)
    ? placeOf(job)
    : [placeOf(job), job.queue].find((name) => retains(draft.queue(name).retention));
  if (keeper === undefined) draft.removeJob(job);
  else draft.setJob({ ...job, state: 'retained', currentQueue: keeper, status, abort: undefined });

  const { entry, name, username } = job;
  const { endings } = draft.catalog;
  const serial = (endings.at(-1)?.serial ?? 0) + 1;
  const notice = job.notifies ? noticeOf(job, status) : undefined;
  draft.update({
    endings: [...endings, { serial, entry, name, username, status, notice }].slice(-ENDINGS_KEPT),
  });
}

/** It waits in the queue that it was submitted to, unless the order names another. */
function requeue(draft: Draft, job: JobRecord, order: Partial<Abort> = {}): void {
  draft.setJob({
    ...job,
    queue: order.requeueTo ?? job.queue,
    state: order.holds ? 'holding' : 'pending',
    ...{ currentQueue: undefined, abort: undefined, status: undefined },
  });
}

/** For a job that is certainly not executing any more, or never began to. */
export function carryOut(draft: Draft, job: JobRecord, order: Abort): void {
  if (order.requeueTo !== undefined) requeue(draft, job, order);
  else endJob(draft, job, order.status, !order.deletes);
}

/** The rule for a job whose queue is taken from under it: it runs again only if that is safe. */
export function interruption(job: JobRecord, status: number): Abort {
  const mayRun = job.isRestartable || job.state === 'starting';
  return job.abort ?? { status, requeueTo: mayRun ? job.queue : undefined };
}

/** A job that is executing stays so until its own node has seen its process go. */
export function abort(draft: Draft, job: JobRecord, order: Abort): void {
  if (job.state === 'executing') draft.setJob({ ...job, abort: order });
  else carryOut(draft, job, order);
}
