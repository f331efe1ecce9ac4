// What one process can do to another short of deleting it, each by way of an AST: suspend it, force its
// image to exit, or tell it that the power has come back.
import { Mode } from '@vaxcluster/vax';
import { ACB, DYN, EVT, type Pcb, PRI, SS, STATE } from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import {
  type Facility,
  kernelService,
  procedure,
  type Routine,
  subroutine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { hasStatus, PCB_STATUS, switchStatusBit } from './status-bits';
import { targetProcess } from './target';

const { DELPEN, FORCPEN, NODELET, PWRAST, RESPEN, SSRWAIT, SUSPEN } = PCB_STATUS;

/** Sends the AST, unless the bit shows that one is on its way already. */
function sendOnce(
  frame: Frame,
  pending: number,
  mode: number,
  routine: string,
  parameter = 0,
): number {
  const target = targetProcess(frame, 0);
  if (hasStatus(target, NODELET)) return SS.NOPRIV;
  if (hasStatus(target, DELPEN)) return SS.NONEXPR;
  if (hasStatus(target, pending)) return SS.NORMAL;
  if (!frame.exec.asts.send(target, mode, routine, parameter)) return SS.INSFMEM;
  target.status |= pending;
  return SS.NORMAL;
}

/** A resume that comes first is remembered, and cancels the next suspension. */
export function resume(exec: Executive, pcb: Pcb): void {
  pcb.status |= RESPEN;
  exec.scheduler.reportEvent(pcb, EVT.RESUME, PRI.RESAVL);
}

/** Waits at IPL$_ASTDEL, so that no AST is delivered. */
function* suspendSelf(frame: Frame): Routine {
  const { pcb } = frame;
  while (!hasStatus(pcb, RESPEN | DELPEN)) yield* frame.wait(STATE.SUSP);
  pcb.status &= ~(RESPEN | SUSPEN);
}

function declarePowerAst(frame: Frame): number {
  const { control } = frame.exec;
  control.powerAstMode = frame.maximizedMode(frame.argument(1));
  control.powerAst = frame.argument(0);
  frame.pcb.status |= PWRAST;
  return SS.NORMAL;
}

/** Takes the length of the outage in R0. Each AST's address is in P1 space, so a special AST fetches it. */
function announcePower({ exec, registers }: Frame): void {
  for (const pcb of exec.processes.all()) {
    const acb = hasStatus(pcb, PWRAST) ? exec.pool.tryAllocate(ACB, DYN.ACB) : undefined;
    if (!acb) continue;
    pcb.status &= ~PWRAST;
    const kernelAst = exec.symbol('EXE$POWERAST_KAST');
    Object.assign(acb, {
      modeAndFlags: ACB_FLAGS.KAST,
      pid: pcb.pid,
      astParameter: registers[0],
      kernelAst,
    });
    exec.asts.queue(acb, PRI.RESAVL);
  }
}

function queuePowerAst({ exec, registers }: Frame): void {
  const acb = ACB.at(exec.memory, registers[5] >>> 0);
  acb.modeAndFlags = exec.control.powerAstMode;
  acb.ast = exec.control.powerAst;
  exec.asts.queue(acb);
}

export const controlFacility: Facility = {
  name: 'PROCESS_CONTROL',
  routines: {
    EXE$SUSPND: kernelService(2, (frame) =>
      sendOnce(frame, SUSPEN, Mode.kernel, 'EXE$SUSPEND_SELF'),
    ),
    EXE$SUSPEND_SELF: procedure(suspendSelf, Mode.kernel),
    EXE$RESUME: kernelService(2, (frame) => {
      resume(frame.exec, targetProcess(frame, 0));
      return SS.NORMAL;
    }),
    EXE$FORCEX: kernelService(3, (frame) =>
      sendOnce(frame, FORCPEN, Mode.user, 'EXE$FORCED_EXIT', frame.argument(2)),
    ),
    EXE$SETRWM: kernelService(1, (frame) => switchStatusBit(frame, SSRWAIT)),
    EXE$SETPRA: kernelService(2, declarePowerAst),
    EXE$POWERAST: subroutine(announcePower),
    EXE$POWERAST_KAST: subroutine(queuePowerAst),
  },
};
