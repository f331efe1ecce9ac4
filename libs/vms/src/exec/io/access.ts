// Who may use a unit. One that is not shareable belongs to one job at a time: for as long as it is
// allocated, or else has channels. Beyond that, the protection in its ORB decides.
import { type Pcb, PRV, SS, type Ucb, VmsError } from '../../defs';
import type { Executive } from '../executive';
import { DENY, isPermitted } from '../process/protection';
import type { Frame } from '../routines/frame';
import { DEV, isA } from './driver';

export function ownerOf(exec: Executive, ucb: Ucb): Pcb | undefined {
  return ucb.ownerPid === 0 ? undefined : exec.processes.withPid(ucb.ownerPid);
}

export function mayAccess(frame: Frame, ucb: Ucb, access: number): boolean {
  return isPermitted(frame, frame.exec.devices.rightsOf(ucb), access);
}

/** Ends the service unless the caller may have a channel to the unit. */
export function checkAvailable(frame: Frame, ucb: Ucb): void {
  if (!isA(ucb, DEV.AVL)) throw new VmsError(SS.DEVOFFLINE);
  const owner = ownerOf(frame.exec, ucb);
  if (owner) {
    if (owner.jib !== frame.pcb.jib && !frame.hasPrivilege(PRV.SHARE))
      throw new VmsError(SS.DEVALLOC);
  } else if (!mayAccess(frame, ucb, DENY.read) && !mayAccess(frame, ucb, DENY.write)) {
    throw new VmsError(SS.NOPRIV);
  }
}

export function allocateTo(ucb: Ucb, pcb: Pcb, mode: number): void {
  ucb.ownerPid = pcb.pid;
  ucb.allocationMode = mode;
  ucb.characteristics |= DEV.ALL;
}

export function deallocate(ucb: Ucb): void {
  ucb.characteristics &= ~DEV.ALL;
  if (ucb.referenceCount === 0) ucb.ownerPid = 0;
}

export function addReference({ exec, pcb }: Frame, ucb: Ucb): void {
  if (!isA(ucb, DEV.SHR) && !ownerOf(exec, ucb)) ucb.ownerPid = pcb.pid;
  ucb.referenceCount++;
}

export function dropReference(exec: Executive, ucb: Ucb): void {
  if (--ucb.referenceCount > 0) return;
  if (!isA(ucb, DEV.ALL)) ucb.ownerPid = 0;
  exec.devices.driverOf(ucb).close?.(ucb);
}
