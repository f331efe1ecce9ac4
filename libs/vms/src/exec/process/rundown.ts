// Rundown: taking from the current process all that it got in one access mode and the outer modes, the
// image included. Each facility does its own part, as a step that it has registered.
import { Ipr, Mode } from '@vaxcluster/vax';
import { CTL, CTL_ADDRESS, IPL } from '../../defs';
import { flushAsts } from '../ast/delivery';
import { STACK_BASES } from '../memory/control-region';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { PCB_STATUS } from './status-bits';

const { FORCPEN, PWRAST, SSRWAIT, WAKEPEN } = PCB_STATUS;

/** There is a list for each mode but kernel. */
export function exitHandlerList(mode: number): number {
  return CTL_ADDRESS + CTL.offset.exitHandlers + 4 * (mode - Mode.executive);
}

/** Special kernel ASTs get to run first, since they finish requests and may queue other ASTs. */
export function* discardAsts(frame: Frame, mode: number): Routine {
  frame.exec.cpu.writeIpr(Ipr.SIRR, IPL.ASTDEL);
  yield* frame.pause();
  yield* flushAsts(frame, mode);
}

export function* runDown(frame: Frame, mode: number): Routine {
  const { exec, pcb } = frame;
  const { control } = exec;
  const phd = exec.addressSpaces.headerOf(pcb);
  phd.imageCount++;
  for (const step of exec.rundownSteps) {
    const routine = step(frame, mode);
    if (routine) yield* routine;
  }
  yield* discardAsts(frame, mode);

  exec.addressSpaces.deleteImagePages(pcb);
  exec.cpu.writeIpr(Ipr.USP, STACK_BASES[Mode.user]);
  control.memory.writeLong(exitHandlerList(Mode.user), 0);
  control.imageName = '';
  pcb.status &= ~(WAKEPEN | FORCPEN | PWRAST | (mode === Mode.kernel ? 0 : SSRWAIT));
  phd.imagePrivileges = 0n;
  pcb.privileges = phd.privileges = control.permanentPrivileges;
}
