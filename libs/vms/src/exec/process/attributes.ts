// The services that change a process's name, priority and privileges.
//
// There are five privilege masks. The current one, which is the one that is checked, is in both the PCB
// and the header. Image rundown resets it to the permanent mask in P1 space. The authorized mask, and
// while an image runs the image mask, say what $SETPRV may turn on.
import { Mode } from '@vaxcluster/vax';
import { PRV, readQuad, SS, writeQuad } from '../../defs';
import { type Facility, kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { flipPriority } from '../sched/priority-queues';
import { hasStatus, PCB_STATUS } from './status-bits';
import { readShortName, targetProcess } from './target';

function setProcessName(frame: Frame): number {
  const { exec, pcb } = frame;
  const name = frame.argument(0) === 0 ? '' : readShortName(frame, frame.argument(0));
  if (name !== '' && name !== pcb.name && exec.processes.withName(name, pcb.group))
    return SS.DUPLNAM;
  pcb.name = name;
  return SS.NORMAL;
}

function setPriority(frame: Frame): number {
  const [, , requested, previous] = frame.arguments();
  const target = targetProcess(frame, 0);
  if (hasStatus(target, PCB_STATUS.NODELET)) return SS.NOPRIV;
  if (previous !== 0) frame.memory.writeLong(previous, flipPriority(target.basePriority));
  const highest = frame.hasPrivilege(PRV.ALTPRI) ? 31 : flipPriority(target.authorizedPriority);
  frame.exec.scheduler.setBasePriority(target, Math.min(requested & 31, highest));
  return SS.NORMAL;
}

function setPrivileges(frame: Frame): number {
  const [enable, maskAddress, permanent, previous] = frame.arguments();
  const { exec, pcb, memory } = frame;
  const phd = exec.addressSpaces.headerOf(pcb);
  const requested = maskAddress === 0 ? 0n : readQuad(memory, maskAddress);
  if (previous !== 0) writeQuad(memory, previous, pcb.privileges);

  const mayHaveAny =
    frame.callerMode <= Mode.executive ||
    ((phd.authorizedPrivileges >> BigInt(PRV.SETPRV)) & 1n) === 1n;
  const isEnabling = (enable & 1) === 1;
  const change = (mask: bigint, allowed: bigint): bigint =>
    isEnabling ? mask | (mayHaveAny ? requested : requested & allowed) : mask & ~requested;
  pcb.privileges = phd.privileges = change(
    pcb.privileges,
    phd.authorizedPrivileges | phd.imagePrivileges,
  );
  if ((permanent & 1) === 1) {
    exec.control.permanentPrivileges = change(
      exec.control.permanentPrivileges,
      phd.authorizedPrivileges,
    );
  }
  return isEnabling && (pcb.privileges & requested) !== requested ? SS.NOTALLPRIV : SS.NORMAL;
}

export const attributeFacility: Facility = {
  name: 'PROCESS_ATTRIBUTES',
  routines: {
    EXE$SETPRN: kernelService(1, setProcessName),
    EXE$SETPRI: kernelService(4, setPriority),
    EXE$SETPRV: kernelService(4, setPrivileges),
  },
};
