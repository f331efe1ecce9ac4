// Event flags, in four clusters of 32. Clusters 0 and 1 are in the PCB; 2 and 3 are common event blocks
// that the PCB points to. A waiting process keeps the complement of the flags it wants in PCB$L_EFWM.
// Guarded by IPL$_SYNCH.
import {
  CEB,
  EVT,
  masksOf,
  PCB,
  type Pcb,
  PCB_STATUS_BITS,
  PRI,
  SS,
  STATE,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { queueEntries } from '../queue';
import { type Facility, kernelService, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';

const { WALL } = masksOf(PCB_STATUS_BITS);
export const FIRST_COMMON_CLUSTER = 2;
export const CLUSTER_COUNT = 4;

// Only the low byte of an event flag number counts.
export const clusterOf = (flag: number): number => (flag & 0xff) >>> 5;
const maskOf = (flag: number): number => 1 << (flag & 31);

/** The PCB's longword for a cluster: its flags if it is local, and otherwise the address of its CEB. */
export const clusterField = (pcb: Pcb, cluster: number): number =>
  pcb.address + PCB.offset.eventFlags0 + 4 * cluster;

/** Where a cluster's flags are, or 0 if the process has no such cluster. */
function flagsAddress(pcb: Pcb, cluster: number): number {
  if (cluster < FIRST_COMMON_CLUSTER) return clusterField(pcb, cluster);
  const ceb = cluster < CLUSTER_COUNT ? pcb.memory.readLong(clusterField(pcb, cluster)) : 0;
  return ceb === 0 ? 0 : ceb + CEB.offset.flags;
}

function statusOfFlag(flag: number, pcb: Pcb): number {
  const cluster = clusterOf(flag);
  if (cluster >= CLUSTER_COUNT) return SS.ILLEFC;
  return flagsAddress(pcb, cluster) !== 0 ? SS.NORMAL : SS.UNASEFC;
}

/** Ends the service unless the flag is one that the process has. */
export function checkEventFlag(flag: number, pcb: Pcb): void {
  const status = statusOfFlag(flag, pcb);
  if (status !== SS.NORMAL) throw new VmsError(status);
}

export function clearEventFlag(pcb: Pcb, flag: number): void {
  const address = flagsAddress(pcb, clusterOf(flag));
  if (address !== 0) pcb.memory.writeLong(address, pcb.memory.readLong(address) & ~maskOf(flag));
}

/** Sets a flag, and ends each wait that lacked only that. The process may have left its cluster since. */
export function postEventFlag(
  exec: Executive,
  pcb: Pcb,
  flag: number,
  boostClass: number = PRI.IOCOM,
): void {
  const { memory, scheduler } = exec;
  const cluster = clusterOf(flag);
  const address = flagsAddress(pcb, cluster);
  if (address === 0) return;
  memory.writeLong(address, memory.readLong(address) | maskOf(flag));
  if (cluster < FIRST_COMMON_CLUSTER) {
    const isWaiting = pcb.state === STATE.LEF || pcb.state === STATE.LEFO;
    if (isWaiting && isWaitSatisfied(pcb)) scheduler.reportEvent(pcb, EVT.EVENT, boostClass);
    return;
  }
  for (const entry of queueEntries(memory, address - CEB.offset.flags + CEB.offset.waitQueue)) {
    const waiter = PCB.at(memory, entry);
    if (isWaitSatisfied(waiter)) scheduler.reportEvent(waiter, EVT.EVENT, boostClass);
  }
}

function isWaitSatisfied(pcb: Pcb): boolean {
  const wanted = ~pcb.waitMask;
  const present = pcb.memory.readLong(flagsAddress(pcb, pcb.waitCluster)) & wanted;
  return (pcb.status & WALL) === 0 ? present !== 0 : present === wanted;
}

function waitForFlags(frame: Frame, wanted: number, needsAll: boolean): number | void {
  const { pcb } = frame;
  const flag = frame.argument(0);
  checkEventFlag(flag, pcb);
  pcb.waitCluster = clusterOf(flag);
  pcb.waitMask = ~wanted;
  pcb.status = needsAll ? pcb.status | WALL : pcb.status & ~WALL;
  if (isWaitSatisfied(pcb)) return SS.NORMAL;
  frame.waitAndRetry(clusterOf(flag) < FIRST_COMMON_CLUSTER ? STATE.LEF : STATE.CEF);
}

/** Acts on a flag, and tells how it stood before. */
function withFlag(pcb: Pcb, flag: number, act: (flag: number, cluster: number) => void): number {
  const status = statusOfFlag(flag, pcb);
  if (status !== SS.NORMAL) return status;
  const cluster = pcb.memory.readLong(flagsAddress(pcb, clusterOf(flag)));
  act(flag, cluster);
  return (cluster & maskOf(flag)) === 0 ? SS.WASCLR : SS.WASSET;
}

/** Takes an internal PID in R1, a boost class in R2 and the flag in R3. Gives the PCB in R4. */
function postFromKernel({ exec, registers }: Frame): number {
  const pcb = exec.processes.withPid(registers[1] >>> 0);
  if (!pcb) return SS.NONEXPR;
  registers[4] = pcb.address;
  return withFlag(pcb, registers[3], (flag) => postEventFlag(exec, pcb, flag, registers[2]));
}

const clear = (pcb: Pcb, flag: number): number =>
  withFlag(pcb, flag, () => clearEventFlag(pcb, flag));

export const eventFlagFacility: Facility = {
  name: 'EVENT_FLAGS',
  routines: {
    EXE$SETEF: kernelService(1, (frame) =>
      withFlag(frame.pcb, frame.argument(0), (flag) => postEventFlag(frame.exec, frame.pcb, flag)),
    ),
    EXE$CLREF: kernelService(1, (frame) => clear(frame.pcb, frame.argument(0))),
    EXE$READEF: kernelService(2, (frame) =>
      withFlag(frame.pcb, frame.argument(0), (_, cluster) =>
        frame.memory.writeLong(frame.argument(1), cluster),
      ),
    ),
    EXE$WAITFR: kernelService(1, (frame) => waitForFlags(frame, maskOf(frame.argument(0)), false)),
    EXE$WFLOR: kernelService(2, (frame) => waitForFlags(frame, frame.argument(1), false)),
    EXE$WFLAND: kernelService(2, (frame) => waitForFlags(frame, frame.argument(1), true)),
    SCH$POSTEF: subroutine(postFromKernel),
    /** Takes the flag in R3. */
    SCH$CLREF: subroutine(({ pcb, registers }) => clear(pcb, registers[3])),
  },
};
