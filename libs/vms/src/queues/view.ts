// What follows from the queue file's records, for the job controller and for displays alike.
import { formatTime, timeFromUnixMs, UNITS_PER_MS } from '../exec';
import type { JobRecord, NodeRecord, QueueRecord, QueueState } from '../queue-records';

export const unixMsOf = (time: bigint): number => Number((time - timeFromUnixMs(0)) / UNITS_PER_MS);

/** As `2-MAR-1987 09:00`. */
export const minuteText = (unixMs: number): string =>
  formatTime(timeFromUnixMs(unixMs))?.slice(0, -':ss.cc'.length).trim() ?? '';

/** The queue that a job is shown in. */
export const placeOf = (job: JobRecord): string => job.currentQueue ?? job.queue;

/** Whether it counts against an execution queue's job limit. */
export const isCurrent = ({ state }: JobRecord): boolean =>
  state === 'starting' || state === 'executing';

export const blocksIn = ({ files }: JobRecord): number =>
  files.reduce((sum, { blocks }) => sum + blocks, 0);

/** The order in which waiting jobs are started. */
export const byTurn = (one: JobRecord, other: JobRecord): number =>
  other.priority - one.priority || one.entry - other.entry;

export const isExecutionQueue = ({ node, assignedTo }: QueueRecord): boolean =>
  node !== undefined && assignedTo === undefined;

/** A queue stops with its node, and so starts again when that node is back. */
export function stateOf(queue: QueueRecord, nodes: readonly NodeRecord[]): QueueState {
  const isServed = nodes.some(({ name, state }) => name === queue.node && state === 'up');
  return isServed || !isExecutionQueue(queue) ? queue.state : 'stopped';
}

/** As SHOW QUEUE says it. */
export function statusText(job: JobRecord, { kind }: QueueRecord): string {
  if (job.abort) return 'Aborting';
  return {
    holding: 'Holding',
    timed: `Holding until ${minuteText(job.afterMs ?? 0)}`,
    pending: 'Pending',
    starting: 'Starting',
    executing: kind === 'batch' ? 'Executing' : 'Printing',
    retained: 'Completed',
  }[job.state];
}

const STATE_ORDER = ['executing', 'starting', 'pending', 'timed', 'holding', 'retained'];

/** A queue's jobs, in the order in which they are shown. */
export function jobsIn(jobs: readonly JobRecord[], queue: QueueRecord): JobRecord[] {
  const rank = ({ state }: JobRecord): number => STATE_ORDER.indexOf(state);
  return jobs
    .filter((job) => placeOf(job) === queue.name)
    .sort((one, other) => rank(one) - rank(other) || byTurn(one, other));
}
