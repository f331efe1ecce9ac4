// The next revision of the queue file, while the job controller is working it out. Records are never
// edited, only replaced, so what has changed is whatever is no longer the same object.
import { JBC, VmsError } from '../../defs';
import type {
  Catalog,
  JobRecord,
  NodeRecord,
  QueueFileContents,
  QueueRecord,
  QueueState,
} from '../../queue-records';
import { isCurrent, placeOf, stateOf } from '../../queues';

export class Draft {
  catalog: Catalog;
  isChanged = false;
  private readonly byEntry: Map<number, JobRecord>;

  /** `node` is the name of the node whose controller is writing. */
  constructor(
    base: QueueFileContents,
    readonly node: string,
    readonly nowMs: number,
  ) {
    this.catalog = base.catalog;
    this.byEntry = new Map(base.jobs.map((job) => [job.entry, job]));
  }

  get jobs(): JobRecord[] {
    return [...this.byEntry.values()];
  }

  get contents(): QueueFileContents {
    return { catalog: this.catalog, jobs: this.jobs.sort((one, other) => one.entry - other.entry) };
  }

  findQueue(name: string | undefined): QueueRecord | undefined {
    return this.catalog.queues.find((queue) => queue.name === name);
  }

  /** Throws `missingStatus` if there is no such queue. */
  queue(name: string | undefined, missingStatus: number = JBC.NOSUCHQUE): QueueRecord {
    const queue = this.findQueue(name);
    if (!queue) throw new VmsError(name === undefined ? JBC.MISREQPAR : missingStatus);
    return queue;
  }

  stateOf(queue: QueueRecord): QueueState {
    return stateOf(queue, this.catalog.nodes);
  }

  findJob(entry: number | undefined): JobRecord | undefined {
    return entry === undefined ? undefined : this.byEntry.get(entry);
  }

  /** Those that are starting or executing there. */
  currentJobs({ name }: QueueRecord): JobRecord[] {
    return this.jobs.filter((job) => isCurrent(job) && placeOf(job) === name);
  }

  currentJobsOn(node: string): JobRecord[] {
    return this.jobs.filter((job) => isCurrent(job) && this.queue(placeOf(job)).node === node);
  }

  findNode(name: string): NodeRecord | undefined {
    return this.catalog.nodes.find((node) => node.name === name);
  }

  update(fields: Partial<Catalog>): void {
    this.catalog = { ...this.catalog, ...fields };
    this.isChanged = true;
  }

  setNode(node: NodeRecord): void {
    this.update({ nodes: replacing(this.catalog.nodes, node) });
  }

  setQueue(queue: QueueRecord): void {
    this.update({ queues: replacing(this.catalog.queues, queue) });
  }

  setJob(job: JobRecord): void {
    this.byEntry.set(job.entry, job);
    this.isChanged = true;
  }

  removeJob({ entry }: JobRecord): void {
    this.byEntry.delete(entry);
    this.isChanged = true;
  }

  takeEntryNumber(): number {
    this.update({ lastEntry: this.catalog.lastEntry + 1 });
    return this.catalog.lastEntry;
  }
}

/** Keeps the list in order of name. */
function replacing<Named extends { name: string }>(list: readonly Named[], item: Named): Named[] {
  return [...list.filter(({ name }) => name !== item.name), item].sort((one, other) =>
    one.name < other.name ? -1 : 1,
  );
}
