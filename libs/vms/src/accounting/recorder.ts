// Writing accounting records. Whoever has something to account for writes the record, so none waits in
// memory for a crash to lose it. A record that cannot be written is reported to the operator.
import { type Acc, defineCells, long, type Pcb, VmsError } from '../defs';
import {
  type Facility,
  flipPriority,
  formatMessage,
  type Frame,
  hasStatus,
  PCB_STATUS,
  type Routine,
  tellOperator,
} from '../exec';
import { changeLog, withText } from '../files';
import {
  ACCOUNTING_FORMAT,
  ACCOUNTING_LOG,
  type AccountingRecord,
  accountingRecord,
  PROCESS_TYPES,
} from './records';

/** What SET ACCOUNTING turns on and off, by bit number. */
export const ACCOUNTING_CLASSES = ['PROCESS', ...PROCESS_TYPES, 'LOGIN_FAILURE', 'PRINT'] as const;
export type AccountingClass = (typeof ACCOUNTING_CLASSES)[number];

export const ACCOUNTING_CELLS = defineCells({
  disabledClasses: [long, 'EXE$GL_ACMDISABLED'],
  /** Why the last record could not be written, or 0. */
  lastFailure: [long, 'EXE$GL_ACMSTATUS'],
});

export const accountingMask = (names: readonly AccountingClass[]): number =>
  names.reduce((mask, name) => mask | (1 << ACCOUNTING_CLASSES.indexOf(name)), 0);

type Fields = Partial<AccountingRecord>;

function* write(frame: Frame, classes: readonly AccountingClass[], fields: Fields): Routine {
  const { exec } = frame;
  const cells = exec.cells(ACCOUNTING_CELLS);
  if ((cells.disabledClasses & accountingMask(classes)) !== 0) return;
  const line = ACCOUNTING_FORMAT.encode(accountingRecord({ endTime: exec.timers.now, ...fields }));
  try {
    yield* changeLog(frame, ACCOUNTING_LOG, (bytes) => withText(bytes, line));
    cells.lastFailure = 0;
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    if (error.status === cells.lastFailure) return;
    cells.lastFailure = error.status;
    tellOperator(exec, `Error writing ${ACCOUNTING_LOG.name}\r\n${formatMessage(error.status)}`);
  }
}

function processTypeOf(pcb: Pcb): (typeof PROCESS_TYPES)[number] {
  if (pcb.owner !== 0) return 'SUBPROCESS';
  if (hasStatus(pcb, PCB_STATUS.NETWRK)) return 'NETWORK';
  if (hasStatus(pcb, PCB_STATUS.BATCH)) return 'BATCH';
  return hasStatus(pcb, PCB_STATUS.INTER) ? 'INTERACTIVE' : 'DETACHED';
}

/** The names come from P1 space, where a kernel-mode program may have changed them. */
function describeProcess({ exec, pcb }: Frame): Fields {
  const { username, account, loginTime: startTime, permanentPrivileges } = exec.control;
  return {
    ...{ username, account, startTime, uic: pcb.uic, privileges: permanentPrivileges },
    ...{ pid: pcb.extendedPid, ownerPid: pcb.extendedOwner, terminal: pcb.terminal },
    priority: flipPriority(pcb.basePriority),
    ...exec.stateOf(accountingFacility).get(pcb.pid),
  };
}

function* accountProcess(frame: Frame, used: Acc): Routine {
  const { exec, pcb } = frame;
  const { finalStatus, cpuTicks, pageFaults, peakWorkingSet, peakPageFile } = used;
  const { directIoCount, bufferedIoCount } = used;
  const processType = processTypeOf(pcb);
  const fields = {
    ...describeProcess(frame),
    ...{ type: 'PROCESS', processType, finalStatus, cpuTicks, pageFaults, peakWorkingSet },
    ...{ peakPageFile, directIoCount, bufferedIoCount },
    imageCount: exec.addressSpaces.headerOf(pcb).imageCount,
  };
  exec.stateOf(accountingFacility).delete(pcb.pid);
  yield* write(frame, ['PROCESS', processType], fields);
}

export function accountLoginFailure(
  frame: Frame,
  failure: Pick<Fields, 'username' | 'source' | 'finalStatus'>,
): Routine {
  const fields = { ...describeProcess(frame), account: '<login>', ...failure, type: 'LOGFAIL' };
  return write(frame, ['LOGIN_FAILURE'], fields);
}

export type JobFields = Pick<Fields, 'jobName' | 'queue' | 'entry' | 'source'>;

export function accountPrintJob(
  frame: Frame,
  job: JobFields &
    Pick<Fields, 'username' | 'account' | 'uic' | 'pages' | 'startTime' | 'finalStatus'>,
): Routine {
  const { extendedPid: pid } = frame.pcb;
  return write(frame, ['PRINT'], { pid, startTime: frame.exec.timers.now, ...job, type: 'PRINT' });
}

/** Says what the current process is for. Its record will have this too. */
export function describeJob({ exec, pcb }: Frame, job: JobFields): void {
  const jobs = exec.stateOf(accountingFacility);
  for (const pid of jobs.keys()) if (!exec.processes.withPid(pid)) jobs.delete(pid);
  jobs.set(pcb.pid, { ...jobs.get(pcb.pid), ...job });
}

/** Its state is what {@link describeJob} was told, by internal PID. */
export const accountingFacility: Facility<Map<number, JobFields>> = {
  name: 'ACCOUNTING',
  cells: [ACCOUNTING_CELLS],
  start(exec) {
    exec.processes.accountants.push((used, _, frame) => accountProcess(frame, used));
    return new Map();
  },
};
