// What follows when a job has stopped executing on this node: first in the queue file, and once that
// is written, on the disk.
import { RMS, succeeded, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { deleteFile, findFile, type FoundFile, parseSpec } from '../../files';
import type { JobFile } from '../../queue-records';
import type { Draft } from './draft';
import { carryOut, endJob } from './endings';
import { perform } from './requests';
import type { Run } from './runs';

function printLog(draft: Draft, { job, log }: Run): void {
  if (job.logQueue === undefined || !log?.file) return;
  const { username, account, uic } = job;
  perform(draft, {
    func: 'ENTER_FILE',
    requester: { username, account, uic, isOperator: false, mayRaisePriority: false },
    items: { QUEUE: job.logQueue, BATCH: false, JOB_NAME: job.name },
    files: [{ ...log.file, isDeletedAfter: !job.keepsLog }],
  });
}

export function recordEnd(draft: Draft, run: Run): void {
  const job = draft.findJob(run.job.entry);
  const isSameRun = job?.state === 'executing' && job.runCount === run.job.runCount;
  if (run.status === undefined || !isSameRun) return;
  if (job.abort && !run.isWhole) return carryOut(draft, job, job.abort);
  endJob(draft, job, run.status, !job.abort?.deletes);
  printLog(draft, run);
}

/** Throws if it has gone, or if another's file has its name now. */
export function* findJobFile(frame: Frame, { spec, owner }: JobFile): Routine<FoundFile> {
  const file = yield* findFile(frame, parseSpec(frame, spec));
  if (file.header.owner !== owner) throw new VmsError(RMS.FNF);
  return file;
}

function* deleteJobFile(frame: Frame, file: JobFile): Routine {
  yield* deleteFile(frame, yield* findJobFile(frame, file));
}

/** For work whose failure there is nobody to tell of, and which must not hold a job up. */
export function* ignoringErrors(work: Routine): Routine {
  try {
    yield* work;
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
  }
}

/** /DELETE and /NOKEEP, for a job that ran to its end. A file that cannot be deleted stays. */
export function* tidyUp(frame: Frame, { job, queue, log, isWhole, status = 0 }: Run): Routine {
  if (!isWhole || (queue.kind === 'print' && !succeeded(status))) return;
  const unwantedLog = log?.file && !job.keepsLog && job.logQueue === undefined ? [log.file] : [];
  for (const file of [...job.files.filter((each) => each.isDeletedAfter), ...unwantedLog])
    yield* ignoringErrors(deleteJobFile(frame, file));
}
