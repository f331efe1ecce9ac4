// The places in the system image of JOB_CONTROL, its batch processes and its symbionts.
import { Mode } from '@vaxcluster/vax';
import { Bugcheck } from '../../defs';
import {
  entryPoint,
  type Facility,
  type Frame,
  procedure,
  type Routine,
  type RoutineDefinition,
  scbHandler,
  wake,
} from '../../exec';
import { queuesFacility } from '../../queues';
import { cardReaderFacility } from '../symbionts/card-reader';
import { readDecks } from '../symbionts/input-symbiont';
import { servePrinter } from '../symbionts/print-symbiont';
import { runBatchJob } from './batch-job';
import { INTERRUPT, JobController } from './controller';

type Main = (frame: Frame, controller: JobController) => Routine;

/** A process starts in kernel mode. These go on in supervisor mode, out of the reach of $FORCEX. */
function processRoutines(
  start: string,
  main: Main,
): Record<string, RoutineDefinition<JobController>> {
  return {
    [start]: procedure((frame) => {
      frame.emptyStack();
      frame.leaveFor(`${start}_MAIN`, Mode.supervisor);
    }, Mode.kernel),
    [`${start}_MAIN`]: entryPoint(main, Mode.supervisor),
  };
}

const control: Main = function* (frame, controller) {
  const { queueFile } = frame.exec.host;
  if (queueFile) yield* controller.serve(frame, queueFile);
};

const batch: Main = function* (frame, controller) {
  const run = controller.runs.of(frame.pcb);
  if (run) yield* runBatchJob(frame, controller, run);
};

/** By now the process's subprocesses have gone and its files are closed. */
function* noteDeletion({ exec, pcb }: Frame, controller: JobController): Routine {
  // Without a controller this node's jobs would never end. After a crash the others take them over.
  if (pcb.pid === exec.stateOf(queuesFacility).controller?.pid)
    throw new Bugcheck('INCONSTATE', 'JOB_CONTROL has been deleted');
  if (controller.runs.symbionts.forget(pcb)) controller.wake();
  const run = controller.runs.of(pcb);
  if (run) yield* controller.runs.report(run, exec.control.finalStatus);
}

const jobControlFacility: Facility<JobController> = {
  name: 'JOBCTL',
  routines: {
    ...processRoutines('JBC$START', control),
    ...processRoutines('JBC$START_BATCH', batch),
    ...processRoutines('SMB$START_PRINT', (frame, { runs }) => servePrinter(frame, runs)),
    ...processRoutines('SMB$START_INPUT', readDecks),
    JBC$INT: scbHandler(INTERRUPT.scbOffset, 'interrupt', (_, controller) =>
      controller.takeInterrupt(),
    ),
    JBC$ATTENTION_AST: procedure(({ exec, pcb }) => wake(exec, pcb), Mode.supervisor),
    JBC$FLUSH_LOG_AST: procedure(
      (frame, { runs }) => runs.of(frame.pcb)?.log?.flush(frame),
      Mode.supervisor,
    ),
  },
  start(exec) {
    const controller = new JobController(exec, exec.stateOf(queuesFacility));
    exec.onRundown((frame, mode) =>
      mode === Mode.kernel ? noteDeletion(frame, controller) : undefined,
    );
    return controller;
  },
};

/** They go after the file system, whose rundown closes a job's files before its end is reported. */
export const JOB_FACILITIES: readonly Facility[] = [jobControlFacility, cardReaderFacility];
