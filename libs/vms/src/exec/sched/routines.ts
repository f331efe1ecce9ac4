// The scheduler's entries in the system image: the halves of a context switch, NULL, hibernation, and
// the subroutines that kernel-mode programs call at IPL$_SYNCH, with a PCB in R4.
import { Mode, Scb } from '@vaxcluster/vax';
import {
  Bugcheck,
  DYN,
  EVT,
  hex,
  IPL,
  masksOf,
  PCB,
  type Pcb,
  PCB_STATUS_BITS,
  PRI,
  SS,
  STATE,
} from '../../defs';
import type { Executive } from '../executive';
import { targetProcess } from '../process/target';
import {
  entryPoint,
  type Facility,
  kernelService,
  procedure,
  type Routine,
  subroutine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import contextSwitch from './context-switch.mar';
import { endQuantum } from './quantum';
import { SCHEDULER_CELLS } from './scheduler';

const { WAKEPEN } = masksOf(PCB_STATUS_BITS);

/** A wake is remembered, once, until the process next hibernates. */
export function wake(exec: Executive, pcb: Pcb): void {
  pcb.status |= WAKEPEN;
  exec.scheduler.reportEvent(pcb, EVT.WAKE, PRI.RESAVL);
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

function pcbInR4({ exec, registers }: Frame): Pcb {
  const pcb = PCB.at(exec.memory, registers[4] >>> 0);
  if (pcb.type !== DYN.PCB) throw new Bugcheck('NOTPCB', hex(pcb.address));
  return pcb;
}

/** The event is in the byte after the JSB, and the boost class in R2. */
function reportEvent(frame: Frame): void {
  const eventAddress = frame.pop();
  frame.push(eventAddress + 1);
  frame.exec.scheduler.reportEvent(
    pcbInR4(frame),
    frame.memory.readByte(eventAddress),
    frame.registers[2],
  );
}

/** Takes a boost class in R2. A wait queue's count is the caller's to lower, as SCH$UNWAIT does. */
function changeToComputable(frame: Frame): void {
  const { scheduler } = frame.exec;
  const pcb = pcbInR4(frame);
  if (pcb.state === STATE.CUR) return;
  scheduler.unlink(pcb);
  scheduler.makeComputable(pcb, frame.registers[2]);
}

/** Takes the resource in R0. The return address and a PSL beneath it are where the process goes on. */
function waitForResource(frame: Frame): void {
  frame.pcb.waitMask = frame.registers[0];
  frame.exec.scheduler.beginWait(STATE.MWAIT);
  frame.jump('SCH$WAITL');
}

/** Takes an internal PID in R1, and gives the PCB in R4. */
function wakeByPid({ exec, registers }: Frame): number {
  const pcb = exec.processes.withPid(registers[1] >>> 0);
  if (!pcb) return SS.NONEXPR;
  registers[4] = pcb.address;
  wake(exec, pcb);
  return SS.NORMAL;
}

export const schedulerFacility: Facility = {
  name: 'SCHEDULER',
  cells: [SCHEDULER_CELLS],
  sources: [contextSwitch],
  scbEntries: [[Scb.softwareInterrupt + 4 * IPL.SCHED, 'SCH$RESCHED', 'kernel']],
  routines: {
    SCH$REQUEUE: subroutine(({ exec, pcb }) => exec.scheduler.enqueue(pcb)),
    SCH$SELECT: subroutine(({ exec }) => exec.scheduler.selectNext()),
    SCH$RSE: subroutine(reportEvent),
    SCH$UNWAIT: subroutine((frame) => frame.exec.scheduler.uncountWaiter(pcbInR4(frame))),
    SCH$CHSE: subroutine(changeToComputable),
    SCH$QEND: subroutine((frame) => endQuantum(frame.exec, pcbInR4(frame))),
    SCH$WAKE: subroutine(wakeByPid),
    SCH$RWAIT: entryPoint(waitForResource),
    /** Takes the resource in R0. */
    SCH$RAVAIL: subroutine(({ exec, registers }) =>
      exec.scheduler.declareAvailable(registers[0] >>> 0),
    ),
    EXE$NULLPROC: procedure(nullProcess, Mode.kernel),
    EXE$HIBER: kernelService(0, hibernate),
    EXE$WAKE: kernelService(2, (frame) => {
      wake(frame.exec, targetProcess(frame, 0));
      return SS.NORMAL;
    }),
  },
};
