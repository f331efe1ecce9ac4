// A node's processes as plain data, for displays outside it. Taking it changes nothing.
import { type Executive, flipPriority, PCB_STATUS } from '../../exec';
import { MS_PER_TICK, stateName } from './show-system';

export interface ProcessSnapshot {
  readonly extendedPid: number;
  readonly name: string;
  readonly username: string;
  readonly terminal: string;
  readonly state: string;
  readonly priority: number;
  /** 0 while its header is swapped out. */
  readonly cpuMs: number;
}

export function snapshotProcesses({ processes, addressSpaces }: Executive): ProcessSnapshot[] {
  return processes.all().map((pcb) => {
    const isResident = (pcb.status & PCB_STATUS.RES) !== 0;
    return {
      extendedPid: pcb.extendedPid,
      name: pcb.name,
      username: processes.jobOf(pcb).username,
      terminal: pcb.terminal,
      state: stateName(pcb),
      priority: flipPriority(pcb.priority),
      cpuMs: isResident ? addressSpaces.headerOf(pcb).cpuTicks * MS_PER_TICK : 0,
    };
  });
}
