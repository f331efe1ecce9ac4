// What $GETQUI can tell of a queue, a job or a file. An item that does not apply has no value.
import { QUI_BITS, type QUI_ITEM } from '../defs';
import { type ItemValue, timeFromUnixMs } from '../exec';
import type { JobRecord } from '../queue-records';
import type { Subject } from './inquiry';
import { blocksIn, isCurrent, placeOf, stateOf } from './view';

type Reader = (subject: Subject) => ItemValue | undefined;

function maskOf<Name extends string>(
  bits: Readonly<Record<Name, number>>,
  truths: Readonly<Record<Name, boolean>>,
): number {
  const names = Object.keys(bits) as Name[];
  return names.reduce((mask, name) => mask | (Number(truths[name]) << bits[name]), 0);
}

/** For what only a job's owner and operators may know. */
function own(read: (job: JobRecord) => ItemValue | undefined): Reader {
  return ({ job, isInaccessible }) => (job && !isInaccessible ? read(job) : undefined);
}

const timeOf = (unixMs?: number): bigint | undefined =>
  unixMs === undefined ? undefined : timeFromUnixMs(unixMs);
const parameter = (index: number): Reader => own(({ parameters }) => parameters.at(index));

const jobStatus: Reader = ({ job, isInaccessible = false }) =>
  job &&
  maskOf(QUI_BITS.JOB_STATUS, {
    JOB_ABORTING: job.abort !== undefined,
    JOB_EXECUTING: job.state === 'executing',
    JOB_HOLDING: job.state === 'holding',
    JOB_INACCESSIBLE: isInaccessible,
    JOB_PENDING: job.state === 'pending',
    JOB_RESTARTING: job.runCount > Number(job.state === 'executing' || job.state === 'retained'),
    JOB_RETAINED: job.state === 'retained',
    JOB_STARTING: job.state === 'starting',
    JOB_TIMED: job.state === 'timed',
  });

const queueStatus: Reader = ({ queue, view }) => {
  const state = stateOf(queue, view.catalog.nodes);
  const isBusy = view.jobs.some((job) => isCurrent(job) && placeOf(job) === queue.name);
  return maskOf(QUI_BITS.QUEUE_STATUS, {
    QUEUE_IDLE: state === 'started' && !isBusy,
    QUEUE_PAUSED: state === 'paused',
    QUEUE_STOPPED: state === 'stopped',
    QUEUE_STOPPING: state === 'stopping',
  });
};

export const QUEUE_ITEMS: Readonly<Record<keyof typeof QUI_ITEM, Reader>> = {
  ASSIGNED_QUEUE_NAME: ({ queue }) => queue.assignedTo,
  BASE_PRIORITY: ({ queue }) => queue.basePriority,
  DEVICE_NAME: ({ queue }) => queue.device && `${queue.device}:`,
  GENERIC_TARGET: ({ queue }) => queue.targets?.join(','),
  JOB_LIMIT: ({ queue }) => queue.jobLimit,
  QUEUE_FLAGS: ({ queue }) =>
    maskOf(QUI_BITS.QUEUE_FLAGS, {
      QUEUE_BATCH: queue.kind === 'batch',
      QUEUE_GENERIC: queue.node === undefined,
      QUEUE_GENERIC_SELECTION: queue.takesGenericJobs,
      QUEUE_RETAIN_ALL: queue.retention === 'all',
      QUEUE_RETAIN_ERROR: queue.retention === 'errors',
    }),
  QUEUE_NAME: ({ queue }) => queue.name,
  QUEUE_STATUS: queueStatus,
  SCSNODE_NAME: ({ queue }) => queue.node,

  ACCOUNT_NAME: own(({ account }) => account),
  AFTER_TIME: ({ job }) => timeOf(job?.afterMs),
  CHECKPOINT_DATA: own(({ restartValue }) => restartValue),
  CONDITION_VECTOR: ({ job }) => job?.status,
  CPU_LIMIT: own(({ cpuLimit }) => cpuLimit),
  ENTRY_NUMBER: ({ job }) => job?.entry,
  JOB_COPIES: own(({ copies }) => copies),
  JOB_FLAGS: own((job) =>
    maskOf(QUI_BITS.JOB_FLAGS, {
      JOB_LOG_DELETE: !job.keepsLog,
      JOB_LOG_NULL: job.log === false,
      JOB_LOG_SPOOL: job.logQueue !== undefined,
      JOB_NOTIFY: job.notifies,
      JOB_RESTART: job.isRestartable,
    }),
  ),
  JOB_NAME: ({ job }) => job?.name,
  JOB_SIZE: ({ job }) => job && blocksIn(job),
  JOB_STATUS: jobStatus,
  LOG_QUEUE: own(({ logQueue }) => logQueue),
  LOG_SPECIFICATION: own(({ log }) => log || undefined),
  NOTE: own(({ note }) => note),
  PARAMETER_1: parameter(0),
  PARAMETER_2: parameter(1),
  PARAMETER_3: parameter(2),
  PARAMETER_4: parameter(3),
  PARAMETER_5: parameter(4),
  PARAMETER_6: parameter(5),
  PARAMETER_7: parameter(6),
  PARAMETER_8: parameter(7),
  PRIORITY: ({ job }) => job?.priority,
  SUBMISSION_TIME: ({ job }) => timeOf(job?.submittedMs),
  UIC: ({ job }) => job?.uic,
  USERNAME: ({ job }) => job?.username,

  FILE_COPIES: ({ file }) => file?.copies,
  FILE_SPECIFICATION: ({ file }) => file?.spec,
};
