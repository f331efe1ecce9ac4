// Carrying out a request on a draft of the queue file, and what to answer once that draft is written.
import { JBC, VmsError } from '../../defs';
import type { QueueFileContents } from '../../queue-records';
import { isCurrent, minuteText, placeOf, type Reply, type Request } from '../../queues';
import type { Draft } from './draft';
import { titleOf } from './endings';
import { isIn, JOB_REQUESTS } from './job-requests';
import { QUEUE_REQUESTS } from './queue-requests';

type Handler = (draft: Draft, request: Request) => number | void;

/** A name means the requester's own latest job of that name. A job that has lately ended is found too. */
function findAwaitedJob(draft: Draft, { items, requester }: Request): number {
  const { ENTRY_NUMBER, JOB_NAME, QUEUE } = items;
  if ((ENTRY_NUMBER ?? JOB_NAME) === undefined) throw new VmsError(JBC.MISREQPAR);
  if (QUEUE !== undefined) draft.queue(QUEUE);
  const ended = draft.catalog.endings.filter(({ entry }) => !draft.findJob(entry));
  const entries = [...draft.jobs.filter((job) => isIn(job, QUEUE)), ...ended]
    .filter(({ entry, name, username }) =>
      ENTRY_NUMBER === undefined
        ? name === JOB_NAME && username === requester.username
        : entry === ENTRY_NUMBER,
    )
    .map(({ entry }) => entry);
  if (entries.length === 0) throw new VmsError(JBC.NOSUCHJOB);
  return Math.max(...entries);
}

const HANDLERS: Partial<Record<Request['func'], Handler>> = {
  ...JOB_REQUESTS,
  ...QUEUE_REQUESTS,
  SYNCHRONIZE_JOB: findAwaitedJob,
};

export function perform(draft: Draft, request: Request): Reply {
  const { func, requester } = request;
  const isAlwaysServed = func === 'START_QUEUE_MANAGER' || func === 'STOP_QUEUE_MANAGER';
  if (func in QUEUE_REQUESTS && !requester.isOperator) return { status: JBC.NOPRIV };
  if (draft.findNode(draft.node)?.state !== 'up' && !isAlwaysServed)
    return { status: JBC.JOBQUEDIS };
  try {
    return { status: JBC.NORMAL, entry: HANDLERS[func]?.(draft, request) ?? undefined };
  } catch (error) {
    if (error instanceof VmsError) return { status: error.status };
    throw error;
  }
}

/** Says how the job stands, now that it has had its chance to start. */
export function withJobStatus(reply: Reply, { jobs }: QueueFileContents): Reply {
  const job = jobs.find(({ entry }) => entry === reply.entry);
  if (!job) return reply;
  const waiting =
    job.state === 'timed' ? `holding until ${minuteText(job.afterMs ?? 0)}` : job.state;
  const standing = isCurrent(job) ? `started on ${placeOf(job)}` : waiting;
  return { ...reply, text: `${titleOf(job)} ${standing}` };
}

/** The answer to SJC$_SYNCHRONIZE_JOB, which is none until the job has ended. */
export function endingOf(entry: number, { catalog, jobs }: QueueFileContents): Reply | undefined {
  const job = jobs.find((candidate) => candidate.entry === entry);
  if (job && job.state !== 'retained') return undefined;
  const ending = job ?? catalog.endings.filter((candidate) => candidate.entry === entry).at(-1);
  return { status: ending?.status ?? JBC.NOSUCHJOB, entry };
}
