// The scheduler's entries in the system image: the halves of a context switch, NULL, and hibernation.
import { Mode, Scb } from '@vaxcluster/vax';
import { IPL, masksOf, type Pcb, PCB_STATUS_BITS, PRI, SS, STATE } from '../../defs';
import type { Executive } from '../executive';
import { targetProcess } from '../process/target';
import {
  type Facility,
  kernelService,
  procedure,
  type Routine,
  subroutine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import contextSwitch from './context-switch.mar';
import { SCHEDULER_CELLS } from './scheduler';

const { WAKEPEN } = masksOf(PCB_STATUS_BITS);

/** A wake is remembered, once, until the process next hibernates. */
export function wake(exec: Executive, pcb: Pcb): void {
  pcb.status |= WAKEPEN;
  if (pcb.state === STATE.HIB) exec.scheduler.endWait(pcb, PRI.RESAVL);
}

function hibernate(frame: Frame): number | void {
  const { pcb } = frame;
  if ((pcb.status & WAKEPEN) === 0) return frame.waitAndRetry(STATE.HIB);
  pcb.status &= ~WAKEPEN;
  return SS.NORMAL;
}

/** A real NULL process spins. Ours stops the processor, so that an idle node costs its host nothing. */
function* nullProcess(frame: Frame): Routine {
  const { scheduler } = frame.exec;
  for (;;) {
    if (scheduler.hasComputable) scheduler.requestReschedule();
    yield* frame.idle();
  }
}

export const schedulerFacility: Facility = {
  name: 'SCHEDULER',
  cells: [SCHEDULER_CELLS],
  sources: [contextSwitch],
  scbEntries: [[Scb.softwareInterrupt + 4 * IPL.SCHED, 'SCH$RESCHED', 'kernel']],
  routines: {
    SCH$REQUEUE: subroutine(({ exec, pcb }) => exec.scheduler.enqueue(pcb)),
    SCH$SELECT: subroutine(({ exec }) => exec.scheduler.selectNext()),
    EXE$NULLPROC: procedure(nullProcess, Mode.kernel),
    EXE$HIBER: kernelService(0, hibernate),
    EXE$WAKE: kernelService(2, (frame) => {
      wake(frame.exec, targetProcess(frame, 0));
      return SS.NORMAL;
    }),
  },
};
