// The searches of $GETQUI. Finding a queue by wildcard sets a context in which its jobs are found one
// by one, and finding a job sets one for its files.
import { JBC, masksOf, matchesWildcard, QUI_BITS, type QUI_FUNCTION, VmsError } from '../defs';
import { hasWildcard } from '../files';
import type { JobFile, JobRecord, QueueFileContents, QueueRecord } from '../queue-records';
import type { Requester } from './exchange';
import { jobsIn, placeOf } from './view';

const SEARCH = masksOf(QUI_BITS.SEARCH_FLAGS);

export interface Inquiry {
  readonly func: keyof typeof QUI_FUNCTION;
  readonly name: string;
  readonly number: number;
  readonly flags: number;
}

/** Where one process's search has got to. */
export interface SearchContext {
  queue?: string;
  /** The jobs of that queue that have been given, the latest last. */
  entries?: number[];
  fileCount?: number;
}

export interface Subject {
  readonly view: QueueFileContents;
  readonly queue: QueueRecord;
  readonly job?: JobRecord;
  readonly file?: JobFile;
  /** It is another user's job, and the asker has no OPER privilege. */
  readonly isInaccessible?: boolean;
}

const mayInspect = (job: JobRecord, { username, isOperator }: Requester): boolean =>
  isOperator || job.username === username;

function moveTo(context: SearchContext, queue?: string, entries: number[] = []): void {
  Object.assign(context, { queue, entries, fileCount: 0 });
}

function subjectFor(view: QueueFileContents, requester: Requester, entry?: number): Subject {
  const job = view.jobs.find((candidate) => candidate.entry === entry);
  const queue = job && view.catalog.queues.find(({ name }) => name === placeOf(job));
  if (!queue) throw new VmsError(JBC.NOSUCHJOB);
  return { view, queue, job, isInaccessible: !mayInspect(job, requester) };
}

function findQueue(view: QueueFileContents, inquiry: Inquiry, context: SearchContext): Subject {
  const { name, flags } = inquiry;
  const isWild = hasWildcard(name) || (flags & SEARCH.SEARCH_WILDCARD) !== 0;
  const after = isWild ? context.queue : undefined;
  const kinds = flags & (SEARCH.SEARCH_BATCH | SEARCH.SEARCH_SYMBIONT);
  const unwanted = { [SEARCH.SEARCH_BATCH]: 'print', [SEARCH.SEARCH_SYMBIONT]: 'batch' }[kinds];
  const queue = view.catalog.queues.find(
    (each) =>
      each.name > (after ?? '') && each.kind !== unwanted && matchesWildcard(each.name, name),
  );
  moveTo(context, isWild ? queue?.name : undefined);
  if (!queue) throw new VmsError(after === undefined ? JBC.NOSUCHQUE : JBC.NOMOREQUE);
  return { view, queue };
}

function nextJob(
  view: QueueFileContents,
  requester: Requester,
  { flags }: Inquiry,
  context: SearchContext,
): Subject {
  const queue = view.catalog.queues.find(({ name }) => name === context.queue);
  if (!queue) throw new VmsError(JBC.NOQUECTX);
  const given = new Set(context.entries);
  const wantsAll = (flags & SEARCH.SEARCH_ALL_JOBS) !== 0;
  const job = jobsIn(view.jobs, queue).find(
    ({ entry, username }) => !given.has(entry) && (wantsAll || username === requester.username),
  );
  if (!job) throw new VmsError(given.size === 0 ? JBC.NOSUCHJOB : JBC.NOMOREJOB);
  moveTo(context, queue.name, [...given, job.entry]);
  return subjectFor(view, requester, job.entry);
}

function nextFile(view: QueueFileContents, requester: Requester, context: SearchContext): Subject {
  const { entries = [], fileCount = 0 } = context;
  if (entries.length === 0) throw new VmsError(JBC.NOJOBCTX);
  const subject = subjectFor(view, requester, entries.at(-1));
  if (subject.isInaccessible) throw new VmsError(JBC.NOPRIV);
  const file = subject.job?.files.at(fileCount);
  if (!file) throw new VmsError(JBC.NOMOREFILE);
  context.fileCount = fileCount + 1;
  return { ...subject, file };
}

/** Throws a JBC$_ status if there is nothing, or nothing more, to find. */
export function inquire(
  view: QueueFileContents,
  requester: Requester,
  inquiry: Inquiry,
  context: SearchContext,
): Subject | undefined {
  const { func, flags, number } = inquiry;
  if (func === 'CANCEL_OPERATION') return void moveTo(context);
  if (func === 'TRANSLATE_QUEUE') return findQueue(view, { ...inquiry, flags: 0 }, {});
  if ((flags & SEARCH.SEARCH_THIS_JOB) !== 0) {
    const own = subjectFor(view, requester, requester.entry);
    return { ...own, file: own.job?.files[0] };
  }
  if (func === 'DISPLAY_QUEUE') return findQueue(view, inquiry, context);
  if (func === 'DISPLAY_JOB') return nextJob(view, requester, inquiry, context);
  if (func === 'DISPLAY_FILE') return nextFile(view, requester, context);
  const subject = subjectFor(view, requester, number);
  if ((flags & SEARCH.SEARCH_WILDCARD) !== 0) moveTo(context, undefined, [number]);
  return subject;
}
