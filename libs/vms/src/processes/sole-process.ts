// A system process of which each node has one, and which runs in user mode. The system can start it,
// and so can RUN/DETACHED with its image, for whoever has CMKRNL.
import { Mode } from '@vaxcluster/vax';
import { PRV, SS, VmsError } from '../defs';
import {
  entryPoint,
  type Executive,
  type Frame,
  procedure,
  type Routine,
  type RoutineDefinition,
  SYSTEM_IDENTITY,
} from '../exec';

export interface SoleProcess {
  readonly name: string;
  /** Of its routines' symbols. Its image calls PREFIX$START. */
  readonly prefix: string;
  readonly priority: number;
  readonly uic: number;
  /** Where the executive looks for its internal PID. */
  pidCell(exec: Executive): { pid: number };
  run(frame: Frame): Routine;
}

function isRunning(exec: Executive, process: SoleProcess): boolean {
  const { pid } = process.pidCell(exec);
  return pid !== 0 && exec.processes.withPid(pid) !== undefined;
}

/** Does nothing if it is running. Without room for it, the node goes on, and the console says so. */
export function startSoleProcess(exec: Executive, process: SoleProcess): void {
  const { name, prefix, priority, uic } = process;
  if (isRunning(exec, process)) return;
  try {
    const options = { ...SYSTEM_IDENTITY, name, priority, uic, start: `${prefix}$CREATED` };
    process.pidCell(exec).pid = exec.processes.create(options).pid;
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    exec.terminals.print(`%RUN-F-CREPRC, there is no room for the process ${name}`);
  }
}

export function routinesOf(process: SoleProcess): Record<string, RoutineDefinition> {
  const { name, prefix } = process;
  function* run(frame: Frame): Routine<number> {
    const { exec, pcb } = frame;
    const cell = process.pidCell(exec);
    if (!frame.hasPrivilege(PRV.CMKRNL)) return SS.NOPRIV;
    if (cell.pid !== pcb.pid && isRunning(exec, process)) return SS.DUPLNAM;
    cell.pid = pcb.pid;
    yield* process.run(frame);
    return SS.NORMAL;
  }
  return {
    [`${prefix}$START`]: procedure(run),
    [`${prefix}$CREATED`]: procedure((frame) => {
      frame.exec.control.imageName = `DUA0:[SYSEXE]${name}.EXE;1`;
      frame.emptyStack();
      frame.leaveFor(`${prefix}$MAIN`, Mode.user);
    }, Mode.kernel),
    [`${prefix}$MAIN`]: entryPoint(function* (frame) {
      yield* frame.call('SYS$EXIT', yield* frame.call(`${prefix}$START`));
    }, Mode.user),
  };
}

/** If the image exits and its process lives on, the executive must not go on waking that. */
export function forgetAtRundown(exec: Executive, process: SoleProcess): void {
  const cell = process.pidCell(exec);
  exec.onRundown(({ pcb }) => {
    if (cell.pid === pcb.pid) cell.pid = 0;
  });
}
