// The queue file of a cluster that runs in one process. It lasts as long as the object.
import type { QueueFile, QueueFileFault } from '../host';
import type { QueueFileChange, QueueFileContents } from '../queue-records';

export const EMPTY_QUEUE_FILE: QueueFileContents = {
  catalog: {
    revision: 0,
    clusterId: 0,
    generation: 0,
    nodes: [],
    queues: [],
    lastEntry: 0,
    endings: [],
  },
  jobs: [],
};

function changed({ jobs }: QueueFileContents, change: QueueFileChange): QueueFileContents {
  const byEntry = new Map([...jobs, ...change.jobs].map((job) => [job.entry, job]));
  for (const entry of change.removedEntries) byEntry.delete(entry);
  return {
    catalog: change.catalog,
    jobs: [...byEntry.values()].sort((one, other) => one.entry - other.entry),
  };
}

export class MemoryQueueFile implements QueueFile {
  private contents = EMPTY_QUEUE_FILE;
  private readonly listeners = new Map<string, () => void>();

  read(answer: (outcome: QueueFileContents | QueueFileFault) => void): void {
    answer(this.load());
  }

  write(
    change: QueueFileChange,
    answer: (outcome: 'written' | 'stale' | QueueFileFault) => void,
  ): void {
    const before = this.load();
    if ('fault' in before) return answer(before);
    if (before.catalog.revision !== change.baseRevision) return answer('stale');
    const fault = this.save(changed(before, change));
    answer(fault ?? 'written');
    if (!fault) for (const listener of this.listeners.values()) listener();
  }

  watch(node: string, listener: () => void): void {
    this.listeners.set(node, listener);
  }

  protected load(): QueueFileContents | QueueFileFault {
    return this.contents;
  }

  protected save(contents: QueueFileContents): QueueFileFault | undefined {
    this.contents = contents;
    return undefined;
  }
}
