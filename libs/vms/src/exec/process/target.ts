// Which process a process control service is aimed at, and whether the caller may touch it.
import { type Pcb, PRV, SS, VmsError } from '../../defs';
import type { Frame } from '../routines/frame';

const MAX_NAME_LENGTH = 15;

/** The name of a process or a common event flag cluster. */
export function readShortName(frame: Frame, descriptor: number): string {
  const name = frame.memory.readString(descriptor);
  if (name.length === 0 || name.length > MAX_NAME_LENGTH) throw new VmsError(SS.IVLOGNAM);
  return name;
}

export function mayTouch(frame: Frame, target: Pcb): boolean {
  const { uic, jib } = frame.pcb;
  if (target.uic === uic || target.jib === jib || frame.hasPrivilege(PRV.WORLD)) return true;
  return target.group === frame.pcb.group && frame.hasPrivilege(PRV.GROUP);
}

/** Reads the `pidadr, prcnam` arguments that start at `index`. With neither, the caller is meant. */
export function targetProcess(frame: Frame, index: number): Pcb {
  const { exec, memory, pcb } = frame;
  const [pidAddress, nameDescriptor] = [frame.argument(index), frame.argument(index + 1)];
  const pid = pidAddress === 0 ? 0 : memory.readLong(pidAddress);
  let target: Pcb | undefined = pcb;
  if (pid !== 0) target = exec.processes.withExtendedPid(pid);
  else if (nameDescriptor !== 0)
    target = exec.processes.withName(readShortName(frame, nameDescriptor), pcb.group);

  if (!target) throw new VmsError(SS.NONEXPR);
  if (!mayTouch(frame, target)) throw new VmsError(SS.NOPRIV);
  if (pidAddress !== 0 && pid === 0) memory.writeLong(pidAddress, target.extendedPid);
  return target;
}
