// Which job runs next, and where. Any node's controller may give a job to any queue, which makes it
// `starting`. Only that queue's own node makes it `executing`, and it creates the process only after
// that is in the queue file. So a job that the file does not show as executing has never run.
import type { JobRecord, QueueRecord } from '../../queue-records';
import { byTurn, isCurrent, isExecutionQueue, placeOf } from '../../queues';
import type { Draft } from './draft';

/** The started execution queues that a queue's jobs can go to. */
function outletsOf(draft: Draft, queue: QueueRecord): QueueRecord[] {
  const isFed = (target: QueueRecord): boolean => {
    if (isExecutionQueue(queue)) return target === queue;
    if (queue.assignedTo !== undefined) return target.name === queue.assignedTo;
    return queue.targets?.includes(target.name) ?? target.takesGenericJobs;
  };
  if (draft.stateOf(queue) !== 'started') return [];
  return draft.catalog.queues.filter(
    (target) =>
      isExecutionQueue(target) &&
      target.kind === queue.kind &&
      draft.stateOf(target) === 'started' &&
      isFed(target),
  );
}

/** Batch jobs go where the load will be least. A print job prefers its submitter's node. */
function assignPendingJobs(draft: Draft): void {
  const { jobs } = draft;
  const counts = new Map<string, number>();
  const countOf = (name: string): number => counts.get(name) ?? 0;
  for (const name of jobs.filter(isCurrent).map(placeOf)) counts.set(name, countOf(name) + 1);
  const outlets = new Map(draft.catalog.queues.map((each) => [each.name, outletsOf(draft, each)]));
  const costOf = (job: JobRecord, { name, kind, node, jobLimit }: QueueRecord): number =>
    kind === 'print' ? Number(node !== job.origin) : (countOf(name) + 1) / jobLimit;

  for (const job of jobs.filter(({ state }) => state === 'pending').sort(byTurn)) {
    const best = (outlets.get(job.queue) ?? [])
      .filter(({ name, jobLimit }) => countOf(name) < jobLimit)
      .sort((one, other) => costOf(job, one) - costOf(job, other))
      .at(0);
    if (!best) continue;
    counts.set(best.name, countOf(best.name) + 1);
    draft.setJob({ ...job, state: 'starting', currentQueue: best.name });
  }
}

export function schedule(draft: Draft): void {
  for (const job of draft.jobs) {
    if (job.state === 'timed' && (job.afterMs ?? 0) <= draft.nowMs)
      draft.setJob({ ...job, state: 'pending', afterMs: undefined });
  }
  assignPendingJobs(draft);
  for (const job of draft.currentJobsOn(draft.node)) {
    if (job.state === 'starting' && draft.queue(placeOf(job)).state !== 'paused')
      draft.setJob({ ...job, state: 'executing', runCount: job.runCount + 1 });
  }
  for (const queue of draft.catalog.queues) {
    if (queue.state === 'stopping' && draft.currentJobs(queue).length === 0)
      draft.setQueue({ ...queue, state: 'stopped' });
  }
}
