// Local event flags: two clusters of 32, in the PCB. A process in LEF keeps the complement of the
// flags it wants in PCB$L_EFWM. Guarded by IPL$_SYNCH.
import { masksOf, type Pcb, PCB_STATUS_BITS, PRI, SS, STATE, VmsError } from '../../defs';
import type { Executive } from '../executive';
import { type Facility, kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';

const { WALL } = masksOf(PCB_STATUS_BITS);
const LOCAL_FLAGS = 64;
const ALL_FLAGS = 128;

// Only the low byte of an event flag number counts.
const clusterOf = (flag: number): number => (flag & 0xff) >>> 5;
const maskOf = (flag: number): number => 1 << (flag & 31);

/** Ends the service unless the flag is one that the process has. */
export function checkEventFlag(flag: number): void {
  if ((flag & 0xff) >= ALL_FLAGS) throw new VmsError(SS.ILLEFC);
  if ((flag & 0xff) >= LOCAL_FLAGS) throw new VmsError(SS.UNASEFC);
}

function readCluster(pcb: Pcb, cluster: number): number {
  return cluster === 0 ? pcb.eventFlags0 : pcb.eventFlags1;
}

function writeCluster(pcb: Pcb, cluster: number, flags: number): void {
  if (cluster === 0) pcb.eventFlags0 = flags;
  else pcb.eventFlags1 = flags;
}

export function clearEventFlag(pcb: Pcb, flag: number): void {
  const cluster = clusterOf(flag);
  writeCluster(pcb, cluster, readCluster(pcb, cluster) & ~maskOf(flag));
}

/** Sets a flag, and ends the process's wait if that was all it lacked. */
export function postEventFlag(
  exec: Executive,
  pcb: Pcb,
  flag: number,
  boostClass: number = PRI.IOCOM,
): void {
  const cluster = clusterOf(flag);
  writeCluster(pcb, cluster, readCluster(pcb, cluster) | maskOf(flag));
  if (pcb.state === STATE.LEF && isWaitSatisfied(pcb)) exec.scheduler.endWait(pcb, boostClass);
}

function isWaitSatisfied(pcb: Pcb): boolean {
  const wanted = ~pcb.waitMask;
  const present = readCluster(pcb, pcb.waitCluster) & wanted;
  return (pcb.status & WALL) === 0 ? present !== 0 : present === wanted;
}

function waitForFlags(frame: Frame, wanted: number, needsAll: boolean): number | void {
  const { pcb } = frame;
  const flag = frame.argument(0);
  checkEventFlag(flag);
  pcb.waitCluster = clusterOf(flag);
  pcb.waitMask = ~wanted;
  pcb.status = needsAll ? pcb.status | WALL : pcb.status & ~WALL;
  return isWaitSatisfied(pcb) ? SS.NORMAL : frame.waitAndRetry(STATE.LEF);
}

/** Acts on the flag that the first argument names, and tells how it stood before. */
function withFlag(frame: Frame, act: (flag: number, cluster: number) => void): number {
  const flag = frame.argument(0);
  checkEventFlag(flag);
  const cluster = readCluster(frame.pcb, clusterOf(flag));
  act(flag, cluster);
  return (cluster & maskOf(flag)) === 0 ? SS.WASCLR : SS.WASSET;
}

export const eventFlagFacility: Facility = {
  name: 'EVENT_FLAGS',
  routines: {
    EXE$SETEF: kernelService(1, (frame) =>
      withFlag(frame, (flag) => postEventFlag(frame.exec, frame.pcb, flag)),
    ),
    EXE$CLREF: kernelService(1, (frame) =>
      withFlag(frame, (flag) => clearEventFlag(frame.pcb, flag)),
    ),
    EXE$READEF: kernelService(2, (frame) =>
      withFlag(frame, (_, cluster) => frame.memory.writeLong(frame.argument(1), cluster)),
    ),
    EXE$WAITFR: kernelService(1, (frame) => waitForFlags(frame, maskOf(frame.argument(0)), false)),
    EXE$WFLOR: kernelService(2, (frame) => waitForFlags(frame, frame.argument(1), false)),
    EXE$WFLAND: kernelService(2, (frame) => waitForFlags(frame, frame.argument(1), true)),
  },
};
