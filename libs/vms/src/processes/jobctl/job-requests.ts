// The functions of $SNDJBC that act on jobs. Each throws before it has changed anything.
import { JBC, VmsError } from '../../defs';
import { splitSpec } from '../../files';
import type { JobRecord, JobState, QueueRecord, Retention } from '../../queue-records';
import {
  isCurrent,
  type Items,
  PARAMETER_ITEMS,
  placeOf,
  type Request,
  type Requester,
} from '../../queues';
import type { Draft } from './draft';
import { abort } from './endings';

const MAX_JOBS = 2000;
/** VMS's DEFQUEPRI and MAXQUEPRI. */
const USUAL_PRIORITY = 100;
const DEFAULT_PRINT_QUEUE = 'SYS$PRINT';

export function retentionIn(items: Items): Retention | undefined {
  if (items.RETAIN_ALL_JOBS) return 'all';
  if (items.RETAIN_ERROR_JOBS) return 'errors';
  return items.RETAIN_JOBS === false ? 'none' : undefined;
}

/** An item's value, or nothing if it is SJC$_NO_X, or else what it was. */
function revised<Value>(item: Value | false | undefined, old?: Value): Value | undefined {
  return item === false ? undefined : (item ?? old);
}

function parametersIn(items: Items, old: readonly string[]): readonly string[] {
  const given = PARAMETER_ITEMS.map((name) => items[name]);
  const count = given.map((text) => text !== undefined).lastIndexOf(true) + 1;
  if (count === 0 && items.PARAMETERS !== false) return old;
  return given.slice(0, count).map((text) => text ?? '');
}

function logQueueIn(draft: Draft, items: Items, old: string | undefined): string | undefined {
  if (items.LOG_SPOOL === false) return undefined;
  if (items.LOG_QUEUE === undefined) return old ?? (items.LOG_SPOOL && DEFAULT_PRINT_QUEUE);
  if (draft.queue(items.LOG_QUEUE).kind !== 'print') throw new VmsError(JBC.INCQUETYP);
  return items.LOG_QUEUE;
}

/** A priority that the requester may not have is lowered without complaint. */
function withItems(draft: Draft, job: JobRecord, { items, requester }: Request): JobRecord {
  const afterMs = revised(items.AFTER_TIME, job.afterMs);
  const isHeld = items.HOLD ?? job.state === 'holding';
  const unheld: JobState = afterMs === undefined ? 'pending' : 'timed';
  const highest = requester.mayRaisePriority ? Infinity : Math.max(USUAL_PRIORITY, job.priority);
  return {
    ...job,
    ...{ afterMs, state: isHeld ? 'holding' : unheld },
    name: items.JOB_NAME ?? job.name,
    priority: Math.min(items.PRIORITY ?? job.priority, highest),
    parameters: parametersIn(items, job.parameters),
    notifies: items.NOTIFY ?? job.notifies,
    isRestartable: items.RESTART ?? job.isRestartable,
    restartValue: items.CHECKPOINT_DATA === false ? undefined : job.restartValue,
    retention: retentionIn(items) ?? job.retention,
    log: items.LOG_SPECIFICATION ?? job.log,
    keepsLog: !(items.LOG_DELETE ?? !job.keepsLog),
    logQueue: logQueueIn(draft, items, job.logQueue),
    cpuLimit: revised(items.CPU_LIMIT, job.cpuLimit),
    copies: items.JOB_COPIES ?? job.copies,
    note: revised(items.NOTE, job.note),
    hasFlagPages: items.FILE_FLAG ?? job.hasFlagPages,
    hasPageHeaders: items.PAGE_HEADER ?? job.hasPageHeaders,
    isDoubleSpaced: items.DOUBLE_SPACE ?? job.isDoubleSpaced,
  };
}

/** SJC$_BATCH or SJC$_NO_BATCH says which kind of queue the job is meant for. */
function queueForNewJob(draft: Draft, { items }: Request): QueueRecord {
  const queue = draft.queue(items.QUEUE);
  if (items.BATCH !== undefined && items.BATCH !== (queue.kind === 'batch'))
    throw new VmsError(JBC.INCQUETYP);
  if (draft.jobs.length >= MAX_JOBS) throw new VmsError(JBC.NOQUESPACE);
  return queue;
}

function enterFile(draft: Draft, request: Request): number {
  const { items, requester, files = [] } = request;
  const queue = queueForNewJob(draft, request);
  const { account, uic } = requester;
  const plain: JobRecord = {
    ...{ entry: 0, name: splitSpec(files[0].spec).name, queue: queue.name, state: 'pending' },
    ...{ username: items.USERNAME ?? requester.username, account, uic, origin: draft.node },
    ...{ submittedMs: draft.nowMs, priority: USUAL_PRIORITY, files, parameters: [], runCount: 0 },
    ...{ notifies: false, isRestartable: queue.kind === 'print', retention: 'none' },
    ...{ log: '', keepsLog: true },
    ...{ copies: 1, hasFlagPages: false, hasPageHeaders: false, isDoubleSpaced: false },
  };
  const job = withItems(draft, plain, request);
  const entry = items.ENTRY_NUMBER ?? draft.takeEntryNumber();
  draft.setJob({ ...job, entry });
  return entry;
}

function createJob(draft: Draft, request: Request): number {
  queueForNewJob(draft, request);
  return draft.takeEntryNumber();
}

function requireOwner(job: JobRecord, { username, isOperator }: Requester): void {
  if (job.username !== username && !isOperator) throw new VmsError(JBC.NOPRIV);
}

export const isIn = (job: JobRecord, queue: string | undefined): boolean =>
  queue === undefined || queue === job.queue || queue === placeOf(job);

/** An entry number is enough. A queue that is named as well must have the job. */
function namedJob(draft: Draft, { items, requester }: Request): JobRecord {
  if (items.ENTRY_NUMBER === undefined) throw new VmsError(JBC.MISREQPAR);
  if (items.QUEUE !== undefined) draft.queue(items.QUEUE);
  const job = draft.findJob(items.ENTRY_NUMBER);
  if (!job || !isIn(job, items.QUEUE)) throw new VmsError(JBC.NOSUCHJOB);
  requireOwner(job, requester);
  return job;
}

export function destinationFor(draft: Draft, source: QueueRecord, items: Items): QueueRecord {
  const destination = draft.queue(items.DESTINATION_QUEUE, JBC.NODSTQUE);
  if (destination.kind !== source.kind) throw new VmsError(JBC.INCDSTQUE);
  return destination;
}

function nextQueueOf(draft: Draft, job: JobRecord, items: Items): string {
  if (items.DESTINATION_QUEUE === undefined) return job.queue;
  return destinationFor(draft, draft.queue(job.queue), items).name;
}

/** A retained job runs again if it is released, which only a restartable one may be. */
function alterJob(draft: Draft, request: Request): number {
  const { items } = request;
  const job = namedJob(draft, request);
  if (isCurrent(job)) throw new VmsError(JBC.EXECUTING);
  const altered = { ...withItems(draft, job, request), queue: nextQueueOf(draft, job, items) };
  const staysRetained = job.state === 'retained' && items.HOLD === undefined;
  if (!staysRetained && job.runCount > 0 && !altered.isRestartable)
    throw new VmsError(JBC.NORESTART);
  draft.setJob(
    staysRetained
      ? { ...altered, state: 'retained' }
      : { ...altered, currentQueue: undefined, status: undefined },
  );
  return job.entry;
}

export function deleteJob(draft: Draft, job: JobRecord): void {
  const status = job.state === 'executing' ? JBC.JOBABORT : JBC.JOBDELETE;
  if (job.state === 'retained') draft.removeJob(job);
  else abort(draft, job, { status, deletes: true });
}

/** Without an entry number it means a print queue's current job. */
function abortJob(draft: Draft, request: Request): void {
  const { items, requester } = request;
  const queue = items.ENTRY_NUMBER === undefined ? draft.queue(items.QUEUE) : undefined;
  if (queue?.kind === 'batch') throw new VmsError(JBC.MISREQPAR);
  const job = queue ? draft.currentJobs(queue).at(0) : namedJob(draft, request);
  if (!job || !isCurrent(job)) throw new VmsError(JBC.NOSUCHJOB);
  requireOwner(job, requester);
  if (!items.REQUEUE) return abort(draft, job, { status: JBC.JOBABORT });
  if (!job.isRestartable) throw new VmsError(JBC.NORESTART);
  const requeueTo = nextQueueOf(draft, job, items);
  abort(draft, job, { status: JBC.JOBREQUEUE, requeueTo, holds: items.HOLD });
}

function checkpoint(draft: Draft, { items, requester }: Request): void {
  const job = draft.findJob(requester.entry);
  if (job?.state !== 'executing') throw new VmsError(JBC.NOSUCHJOB);
  draft.setJob({ ...job, restartValue: revised(items.CHECKPOINT_DATA) });
}

/** A number is the entry to tell the requester about. */
export const JOB_REQUESTS = {
  ENTER_FILE: enterFile,
  CREATE_JOB: createJob,
  ALTER_JOB: alterJob,
  DELETE_JOB: (draft: Draft, request: Request): void => deleteJob(draft, namedJob(draft, request)),
  ABORT_JOB: abortJob,
  BATCH_CHECKPOINT: checkpoint,
};
