// The bits of PCB$L_STS.
import { JOB_MODE, masksOf, type Pcb, PCB_STATUS_BITS, SS } from '../../defs';
import type { Frame } from '../routines/frame';

export const PCB_STATUS = masksOf(PCB_STATUS_BITS);

export const hasStatus = (pcb: Pcb, mask: number): boolean => (pcb.status & mask) !== 0;

/** In PCB$T_TERMINAL of a process that runs DCL away from any terminal. */
export const NO_TERMINAL = 'NLA0:';

export const hasTerminal = ({ terminal }: Pcb): boolean => ![NO_TERMINAL, ''].includes(terminal);

/** A service that sets a bit from its first argument, and tells how it stood before. */
export function switchStatusBit(frame: Frame, mask: number): number {
  const { pcb } = frame;
  const wasSet = hasStatus(pcb, mask);
  pcb.status = (frame.argument(0) & 1) === 1 ? pcb.status | mask : pcb.status & ~mask;
  return wasSet ? SS.WASSET : SS.WASCLR;
}

/** JPI$_MODE. That of a job's first process is also the job's type. */
export function modeOf(pcb: Pcb): number {
  if (hasStatus(pcb, PCB_STATUS.NETWRK)) return JOB_MODE.NETWORK;
  if (hasStatus(pcb, PCB_STATUS.BATCH)) return JOB_MODE.BATCH;
  return hasStatus(pcb, PCB_STATUS.INTER) ? JOB_MODE.INTERACTIVE : JOB_MODE.OTHER;
}
