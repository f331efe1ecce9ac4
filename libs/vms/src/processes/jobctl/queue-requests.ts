// The functions of $SNDJBC that act on queues, all of which need OPER. Each throws before it has
// changed anything.
import { JBC, SS, VmsError } from '../../defs';
import type { JobRecord, QueueRecord } from '../../queue-records';
import { isCurrent, isExecutionQueue, type Items, placeOf, type Request } from '../../queues';
import type { Draft } from './draft';
import { abort, interruption } from './endings';
import { deleteJob, destinationFor, retentionIn } from './job-requests';
import { newQueue, PRINTER } from './membership';

const MAX_QUEUES = 128;

function withSettings(queue: QueueRecord, items: Items): QueueRecord {
  if (queue.kind === 'print' && (items.JOB_LIMIT ?? 1) !== 1) throw new VmsError(JBC.INCQUETYP);
  return {
    ...queue,
    jobLimit: items.JOB_LIMIT ?? queue.jobLimit,
    basePriority: items.BASE_PRIORITY ?? queue.basePriority,
    takesGenericJobs: items.GENERIC_SELECTION ?? queue.takesGenericJobs,
    retention: retentionIn(items) ?? queue.retention,
  };
}

const moves = (items: Items): boolean =>
  (items.SCSNODE_NAME ?? items.DEVICE_NAME ?? items.GENERIC_QUEUE) !== undefined;

/** Where it runs, or what it feeds. That can change only while it is stopped. */
function withPlace(draft: Draft, queue: QueueRecord, items: Items): QueueRecord {
  const { GENERIC_TARGET: targets, SCSNODE_NAME, DEVICE_NAME } = items;
  if (moves(items) && draft.currentJobs(queue).length > 0) throw new VmsError(JBC.EXECUTING);
  if (items.BATCH !== undefined && items.BATCH !== (queue.kind === 'batch'))
    throw new VmsError(JBC.INCQUETYP);
  if (queue.kind === 'batch' && DEVICE_NAME !== undefined) throw new VmsError(JBC.INCQUETYP);
  const isPlaced = (SCSNODE_NAME ?? DEVICE_NAME) !== undefined;
  if (!(items.GENERIC_QUEUE ?? (queue.node === undefined && !isPlaced))) {
    const device = queue.kind === 'print' ? (DEVICE_NAME ?? queue.device ?? PRINTER) : undefined;
    return { ...queue, node: SCSNODE_NAME ?? queue.node ?? draft.node, device, targets: undefined };
  }
  if (isPlaced) throw new VmsError(JBC.INCQUETYP);
  for (const target of (targets ?? []).map((name) => draft.queue(name, JBC.NODSTQUE))) {
    if (target.kind !== queue.kind) throw new VmsError(JBC.INCDSTQUE);
    if (target.name === queue.name || target.node === undefined) throw new VmsError(JBC.INVDSTQUE);
  }
  const kept = items.GENERIC_QUEUE ? targets : queue.targets;
  return { ...queue, node: undefined, device: undefined, targets: kept };
}

/** A queue that is running already is left as it is, so that a start-up procedure can say this each time. */
function createQueue(draft: Draft, { items }: Request): void {
  if (items.QUEUE === undefined) throw new VmsError(JBC.MISREQPAR);
  const old = draft.findQueue(items.QUEUE);
  if (old && draft.stateOf(old) !== 'stopped') {
    if (items.CREATE_START) return;
    throw new VmsError(JBC.STARTED);
  }
  if (!old && draft.catalog.queues.length >= MAX_QUEUES) throw new VmsError(JBC.NOQUESPACE);
  const queue = old ?? {
    ...newQueue(items.QUEUE, items.BATCH ? 'batch' : 'print'),
    node: draft.node,
  };
  const state = items.CREATE_START ? 'started' : 'stopped';
  draft.setQueue({ ...withSettings(withPlace(draft, queue, items), items), state });
}

function startQueue(draft: Draft, { items }: Request): void {
  const queue = draft.queue(items.QUEUE);
  const state = draft.stateOf(queue);
  if (state === 'started' || (moves(items) && state !== 'stopped')) throw new VmsError(JBC.STARTED);
  const placed = withSettings(withPlace(draft, queue, items), items);
  const started: QueueRecord = { ...placed, state: 'started' };
  if (draft.stateOf(started) !== 'started') throw new VmsError(SS.UNREACHABLE);
  draft.setQueue(started);
}

function pauseQueue(draft: Draft, { items }: Request): void {
  const queue = draft.queue(items.QUEUE);
  if (queue.state !== 'stopped') draft.setQueue({ ...queue, state: 'paused' });
}

function stopQueue(draft: Draft, { items }: Request): void {
  draft.setQueue({ ...draft.queue(items.QUEUE), state: 'stopping' });
}

function interrupt(draft: Draft, jobs: readonly JobRecord[]): void {
  for (const job of jobs) abort(draft, job, interruption(job, JBC.QUERESET));
}

function resetQueue(draft: Draft, request: Request): void {
  stopQueue(draft, request);
  interrupt(draft, draft.currentJobs(draft.queue(request.items.QUEUE)));
}

/** Its jobs go with it. One of them that is running elsewhere, or another queue that feeds it, prevents that. */
function deleteQueue(draft: Draft, { items }: Request): void {
  const queue = draft.queue(items.QUEUE);
  const { name } = queue;
  if (draft.stateOf(queue) !== 'stopped') throw new VmsError(JBC.STARTED);
  const { queues } = draft.catalog;
  const jobs = draft.jobs.filter((job) => job.queue === name || placeOf(job) === name);
  const isReferenced =
    queues.some(({ targets, assignedTo }) => targets?.includes(name) || assignedTo === name) ||
    jobs.some(isCurrent) ||
    draft.jobs.some((job) => job.abort?.requeueTo === name);
  if (isReferenced) throw new VmsError(JBC.REFERENCED);
  for (const job of jobs) deleteJob(draft, job);
  draft.update({ queues: queues.filter((other) => other !== queue) });
}

function assignQueue(draft: Draft, { items }: Request): void {
  const queue = draft.queue(items.QUEUE);
  const destination = destinationFor(draft, queue, items);
  if (queue.node === undefined) throw new VmsError(JBC.INCQUETYP);
  if (destination === queue || !isExecutionQueue(destination)) throw new VmsError(JBC.INVDSTQUE);
  if (draft.currentJobs(queue).length > 0) throw new VmsError(JBC.EXECUTING);
  draft.setQueue({ ...queue, assignedTo: destination.name });
}

function deassignQueue(draft: Draft, { items }: Request): void {
  const queue = draft.queue(items.QUEUE);
  if (queue.assignedTo === undefined) throw new VmsError(JBC.NOTASSIGN);
  draft.setQueue({ ...queue, assignedTo: undefined });
}

function mergeQueue(draft: Draft, { items }: Request): void {
  const source = draft.queue(items.QUEUE);
  const { name: queue } = destinationFor(draft, source, items);
  for (const job of draft.jobs)
    if (job.queue === source.name && job.currentQueue === undefined)
      draft.setJob({ ...job, queue });
}

function switchManager(draft: Draft, state: 'up' | 'stopped'): void {
  const node = draft.findNode(draft.node);
  if (node && node.state !== state) draft.setNode({ ...node, state });
  if (state === 'stopped') interrupt(draft, draft.currentJobsOn(draft.node));
}

export const QUEUE_REQUESTS = {
  CREATE_QUEUE: createQueue,
  START_QUEUE: startQueue,
  ALTER_QUEUE: (draft: Draft, { items }: Request): void =>
    draft.setQueue(withSettings(draft.queue(items.QUEUE), items)),
  PAUSE_QUEUE: pauseQueue,
  STOP_QUEUE: stopQueue,
  RESET_QUEUE: resetQueue,
  DELETE_QUEUE: deleteQueue,
  ASSIGN_QUEUE: assignQueue,
  DEASSIGN_QUEUE: deassignQueue,
  MERGE_QUEUE: mergeQueue,
  START_QUEUE_MANAGER: (draft: Draft): void => switchManager(draft, 'up'),
  STOP_QUEUE_MANAGER: (draft: Draft): void => switchManager(draft, 'stopped'),
};
