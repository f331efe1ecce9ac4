// The job controller's reads and writes of the queue file.
//
// A write is made whole, and only on the revision from which it was worked out. That is all that keeps
// the controllers from undoing each other's work, and it also fences a node that has been removed: the
// survivors' first write makes anything that it still had under way stale. While the file is away the
// controller waits, and a write that got no answer is offered again until its fate is known.
import { delay, type Frame, intervalOfMs, type Routine } from '../../exec';
import type { QueueFile, QueueFileFault } from '../../host';
import type { NodeRecord, QueueFileChange, QueueFileContents } from '../../queue-records';
import { EMPTY_QUEUE_FILE, placeOf } from '../../queues';
import type { Draft } from './draft';

const RETRY_MS = 250;
/** Time for a node that remembers a later revision to put that back instead. */
const RESTORE_MS = 1000;

/** The queue file cannot be used, and trying again at once would not help. */
export class Refusal extends Error {}

const isFault = (outcome: object | string): outcome is QueueFileFault =>
  typeof outcome === 'object' && 'fault' in outcome;

function changeBetween(before: QueueFileContents, after: QueueFileContents): QueueFileChange {
  const unchanged = new Set(before.jobs);
  const kept = new Set(after.jobs.map(({ entry }) => entry));
  return {
    baseRevision: before.catalog.revision,
    catalog: after.catalog,
    jobs: after.jobs.filter((job) => !unchanged.has(job)),
    removedEntries: before.jobs.map(({ entry }) => entry).filter((entry) => !kept.has(entry)),
  };
}

/** No write of ours leaves a job without its queue, but a store that evicts keys can. */
function checked(contents: QueueFileContents): QueueFileContents {
  const names = new Set(contents.catalog.queues.map(({ name }) => name));
  for (const job of contents.jobs) {
    const queues = [job.queue, placeOf(job), job.abort?.requeueTo ?? job.queue];
    const missing = queues.find((name) => !names.has(name));
    if (missing) throw new Refusal(`it has entry ${job.entry}, but not its queue, ${missing}`);
  }
  return contents;
}

export class QueueFileAccess {
  /** The latest revision that this node has seen. */
  known = EMPTY_QUEUE_FILE;

  /** `ring` wakes the controller, from outside the machine. */
  constructor(
    private readonly file: QueueFile,
    private readonly ring: () => void,
  ) {}

  /** A file that has lost revisions would run finished jobs again, so they are put back from memory. */
  *refresh(frame: Frame): Routine {
    for (;;) {
      const found = yield* this.ask<QueueFileContents>(frame, (answer) => this.file.read(answer));
      if (found.catalog.revision >= this.known.catalog.revision) {
        this.known = checked(found);
        return;
      }
      yield* this.write(frame, changeBetween(found, this.known));
      yield* delay(frame, intervalOfMs(RESTORE_MS));
    }
  }

  /** False if another controller wrote first. `known` is up to date either way. */
  *commit(frame: Frame, draft: Draft, writer: NodeRecord): Routine<boolean> {
    const revision = this.known.catalog.revision + 1;
    draft.update({ revision });
    draft.setNode({ ...writer, lastWrite: revision });
    const { contents } = draft;
    if ((yield* this.write(frame, changeBetween(this.known, contents))) === 'written') {
      this.known = contents;
      return true;
    }
    yield* this.refresh(frame);
    return this.known.catalog.nodes.some(
      ({ name, csid, lastWrite }) =>
        name === writer.name && csid === writer.csid && lastWrite === revision,
    );
  }

  private write(frame: Frame, change: QueueFileChange): Routine<'written' | 'stale'> {
    return this.ask(frame, (answer) => this.file.write(change, answer));
  }

  private *ask<Result extends object | string>(
    frame: Frame,
    begin: (answer: (outcome: Result | QueueFileFault) => void) => void,
  ): Routine<Result> {
    for (;;) {
      const outcomes: (Result | QueueFileFault)[] = [];
      // A slice that began with quorum may have been frozen since.
      while (!frame.exec.blockUnlessQuorate()) yield* frame.pause();
      let isWaiting = false;
      begin((outcome) => {
        outcomes.push(outcome);
        if (isWaiting) this.ring();
      });
      isWaiting = true;
      while (outcomes.length === 0) yield* frame.call('SYS$HIBER');
      const [outcome] = outcomes;
      if (!isFault(outcome)) return outcome;
      if (outcome.fault === 'refused') throw new Refusal(outcome.reason);
      yield* delay(frame, intervalOfMs(RETRY_MS));
    }
  }
}
