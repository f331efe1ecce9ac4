// The cluster's queues as plain data, for the console and tests.
import type { Executive } from '../exec';
import type { JobState, QueueKind, QueueState } from '../queue-records';
import type { Exchange } from './exchange';
import { queuesFacility } from './facility';
import { jobsIn, stateOf, statusText } from './view';

export interface JobSnapshot {
  readonly entry: number;
  readonly name: string;
  readonly username: string;
  readonly state: JobState;
  /** As SHOW QUEUE says it. */
  readonly status: string;
  readonly priority: number;
  readonly isRestartable: boolean;
  readonly runCount: number;
}

export interface QueueSnapshot {
  readonly name: string;
  readonly kind: QueueKind;
  /** A generic queue has none. */
  readonly node?: string;
  readonly targets: readonly string[];
  readonly state: QueueState;
  readonly jobLimit: number;
  readonly jobs: readonly JobSnapshot[];
}

/** As this node's job controller last read them. Undefined until it has. */
export function snapshotQueues(exec: Executive): QueueSnapshot[] | undefined {
  // A node that is still booting has no state for the facility.
  const view = (exec.stateOf(queuesFacility) as Exchange | undefined)?.view;
  return view?.catalog.queues.map((queue) => ({
    name: queue.name,
    kind: queue.kind,
    node: queue.node,
    targets: queue.assignedTo === undefined ? (queue.targets ?? []) : [queue.assignedTo],
    state: stateOf(queue, view.catalog.nodes),
    jobLimit: queue.jobLimit,
    jobs: jobsIn(view.jobs, queue).map((job) => {
      const { entry, name, username, state, priority, isRestartable, runCount } = job;
      const status = statusText(job, queue);
      return { entry, name, username, state, status, priority, isRestartable, runCount };
    }),
  }));
}
