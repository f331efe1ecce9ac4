// SYSINIT, the first process to touch the disk, and the watch that is kept on STARTUP, which it creates.
// Logins are enabled when STARTUP ends, however it ends, or when it has had long enough.
import { Mode } from '@vaxcluster/vax';
import {
  defineCells,
  long,
  masksOf,
  PRC_FLAG_BITS,
  SS,
  succeeded,
  TQE,
  TQE_TYPE,
  VmsError,
} from '../defs';
import {
  dropUnheardNotices,
  entryPoint,
  type Executive,
  type Facility,
  formatMessage,
  type Frame,
  procedure,
  type Routine,
  subroutine,
  SYSTEM_IDENTITY,
} from '../exec';
import { mountClusterDisk, setDefaultDirectory } from '../files';
import { check, explaining, linesOf, quotaList } from '../rtl';
import { writeCurrent } from '../sysgen';
import { takeSystemLocks } from './system-locks';

const PATIENCE_SECONDS = 10;
const PRC = masksOf(PRC_FLAG_BITS);
const CONSOLE = '_OPA0:';

const STARTUP_CELLS = defineCells({
  /** The extended PID, until the process has gone. */
  pid: [long, 'EXE$GL_STARTUP_PID'],
  timer: [long, 'EXE$GL_STARTUP_TQE'],
});

/** No failure here stops the boot. Tells whether the step succeeded. */
function* attempt(exec: Executive, message: string, step: Routine): Routine<boolean> {
  try {
    yield* explaining(message, step);
    return true;
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    for (const line of linesOf(error)) exec.terminals.print(line);
    return false;
  }
}

function* mount(frame: Frame): Routine {
  const { boot } = frame.exec;
  mountClusterDisk(frame.exec);
  boot.trace('%SYSINIT-I-MOUNTED, system disk DUA0: mounted');
  if (!boot.edited) return;
  yield* writeCurrent(frame, boot.edited);
  boot.trace("%SYSINIT-I-WRITECUR, SYSBOOT's parameters are now the current ones");
}

function* createStartup(frame: Frame): Routine {
  const { exec } = frame;
  const { STARTUP, DEFPRI } = exec.parameters;
  const cells = exec.cells(STARTUP_CELLS);
  const pid = new Uint32Array(1);
  setDefaultDirectory(frame, '[SYSEXE]');
  cells.timer = exec.timers.repeat('SIP$OVERDUE', 1000 * PATIENCE_SECONDS).address;
  const files = ['SYS$SYSTEM:LOGINOUT', STARTUP, CONSOLE, CONSOLE];
  const flags = PRC.DETACH | PRC.NOACNT | PRC.NOUAF;
  const rest = [0, quotaList(SYSTEM_IDENTITY.quotas), 'STARTUP', DEFPRI, 0, 0, flags];
  check(yield* frame.call('SYS$CREPRC', new Uint8Array(pid.buffer), ...files, ...rest));
  cells.pid = pid[0];
  exec.boot.trace(`%SYSINIT-I-CREATED, process STARTUP created for ${STARTUP}`);
}

function* sysinit(frame: Frame): Routine {
  const { exec } = frame;
  if (exec.parameters.STARTUP_P1 !== 'MIN')
    yield* attempt(exec, '%SYSINIT-E-LOCKS, cannot take the system locks', takeSystemLocks(frame));
  yield* attempt(exec, '%SYSINIT-E-SYSDISK, error using the system disk', mount(frame));
  if (!(yield* attempt(exec, '%SYSINIT-E-STARTUP, cannot create STARTUP', createStartup(frame))))
    endStartup(exec);
  yield* frame.call('SYS$EXIT', SS.NORMAL);
}

function overdue({ exec: { terminals, memory }, registers }: Frame): void {
  TQE.at(memory, registers[5] >>> 0).requestType = TQE_TYPE.SSSNGL;
  terminals.print(
    `%STARTUP-W-OVERDUE, STARTUP is still running after ${PATIENCE_SECONDS} s; logins are enabled`,
  );
  terminals.print(
    '-STARTUP-I-REMEDY, STOP STARTUP ends it; with STARTUP_P1 "MIN" a boot skips SYSTARTUP.COM',
  );
  terminals.endStartup();
}

function endStartup(exec: Executive): void {
  const cells = exec.cells(STARTUP_CELLS);
  if (cells.timer !== 0) {
    const tqe = TQE.at(exec.memory, cells.timer);
    if (tqe.requestType === TQE_TYPE.SSREPT) exec.timers.remove(tqe);
    exec.pool.deallocate(tqe);
  }
  cells.pid = cells.timer = 0;
  exec.boot.trace('%STARTUP-I-LOGINS, logins are enabled');
  exec.terminals.endStartup();
  dropUnheardNotices(exec);
}

function noteDeletion({ exec, pcb }: Frame, mode: number): void {
  if (mode !== Mode.kernel || pcb.extendedPid !== exec.cells(STARTUP_CELLS).pid) return;
  const { finalStatus } = exec.control;
  if (!succeeded(finalStatus)) {
    exec.terminals.print(`%STARTUP-W-ABORTED, ${exec.parameters.STARTUP} did not finish`);
    exec.terminals.print(formatMessage(finalStatus).replace('%', '-'));
  }
  endStartup(exec);
}

export const sysinitFacility: Facility = {
  name: 'SYSINIT',
  cells: [STARTUP_CELLS],
  routines: {
    SIP$START: procedure((frame) => {
      frame.emptyStack();
      frame.leaveFor('SIP$MAIN', Mode.supervisor);
    }, Mode.kernel),
    SIP$MAIN: entryPoint(sysinit, Mode.supervisor),
    SIP$OVERDUE: subroutine(overdue),
  },
  start: (exec) => exec.onRundown(noteDeletion),
};
