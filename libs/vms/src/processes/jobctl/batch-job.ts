// The life of a batch process. It logs in as the job's user with no password, opens the log, and has
// DCL run the job's procedures.
import { Mode } from '@vaxcluster/vax';
import { describeJob } from '../../accounting';
import { logIn, startupOf } from '../../authorization';
import { startBatchDcl } from '../../dcl';
import { VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { findFile, isDiskFile, parseSpec, splitSpec } from '../../files';
import type { JobRecord } from '../../queue-records';
import { holdStream, openStream, putRecords, type Stream } from '../../rtl';
import type { JobController } from './controller';
import { ignoringErrors } from './job-ends';
import type { BatchLog, Run } from './runs';

const NULL_DEVICE = '_NLA0:';
/** What a job has written reaches the disk this much later, so that a crash loses little of its log. */
const FLUSH_MS = 1000;
/** A log is written whole each time, so a long one is written less often. */
const BYTES_PER_FURTHER_MS = 256;

function logName({ name, files }: JobRecord): string {
  return /^[\w$-]+$/.test(name) ? name : splitSpec(files[0].spec).name;
}

function* openLog(frame: Frame, controller: JobController, run: Run): Routine<Stream> {
  const { job } = run;
  const text = job.log === false ? NULL_DEVICE : job.log;
  const spec = parseSpec(frame, text, `${logName(job)}.LOG`);
  const stream = yield* openStream(frame, spec, 'write');
  if (!isDiskFile(spec)) return stream;
  const { owner } = (yield* findFile(frame, parseSpec(frame, stream.name))).header;
  const log: BatchLog = {
    file: { spec: stream.name, owner, blocks: 1, copies: 1, isDeletedAfter: false },
    *flush(astFrame) {
      if (stream.flush) yield* ignoringErrors(stream.flush(astFrame));
    },
  };
  run.log = log;
  let sizeBytes = 0;
  return {
    ...stream,
    *put(writer, line) {
      yield* putRecords(writer, stream, [line]);
      sizeBytes += line.length + 1;
      if (log.flushAtMs !== undefined) return;
      log.flushAtMs = controller.nowMs + FLUSH_MS + Math.floor(sizeBytes / BYTES_PER_FURTHER_MS);
      controller.wake();
    },
  };
}

function* prepare(frame: Frame, controller: JobController, run: Run): Routine {
  const { exec, pcb } = frame;
  const { job, queue } = run;
  pcb.terminal = NULL_DEVICE.slice(1);
  for (const name of ['SYS$INPUT', 'SYS$COMMAND', 'SYS$OUTPUT', 'SYS$ERROR'])
    exec.logicalNames.define('process', name, NULL_DEVICE, Mode.executive);
  describeJob(frame, { jobName: job.name, queue: queue.name, entry: job.entry });
  const log = yield* openLog(frame, controller, run);
  const translation = holdStream(frame, log);
  for (const name of ['SYS$OUTPUT', 'SYS$ERROR'])
    exec.logicalNames.define('process', name, translation, Mode.executive);
}

export function* runBatchJob(frame: Frame, controller: JobController, run: Run): Routine {
  const { exec, pcb } = frame;
  const { job } = run;
  const phd = exec.addressSpaces.headerOf(pcb);
  try {
    const user = yield* logIn(frame, { username: job.username, kind: 'batch' });
    if (job.cpuLimit) phd.cpuLimit = Math.min(job.cpuLimit, phd.cpuLimit || Infinity);
    yield* prepare(frame, controller, run);
    yield* startBatchDcl(frame, startupOf(frame, user), {
      procedures: job.files.map(({ spec }) => spec),
      parameters: job.parameters,
      isRestart: job.runCount > 1,
      restartValue: job.restartValue,
      onLogout: () => (run.isWhole = true),
    });
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    yield* frame.call('SYS$EXIT', error.status);
  }
}
