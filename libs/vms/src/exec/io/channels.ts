// A process's channels to devices. A channel number is its control block's distance below the end of
// the table in P1 space.
import { CCB, type Ccb, RSN, SS, UCB, type Ucb, VmsError } from '../../defs';
import type { Executive } from '../executive';
import { CHANNEL_TABLE_END } from '../memory/control-region';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';

export function channelAt(exec: Executive, channel: number): Ccb {
  return CCB.at(exec.control.memory, CHANNEL_TABLE_END - channel);
}

export function allChannels(exec: Executive): number[] {
  return Array.from(
    { length: exec.control.channelCount },
    (_, index) => (index + 1) * CCB.lengthBytes,
  );
}

export function unitOf(exec: Executive, channel: number): Ucb {
  return UCB.at(exec.memory, channelAt(exec, channel).ucb);
}

/** Ends the service unless the channel was assigned from the caller's mode or an outer one. */
export function verifyChannel({ exec, callerMode }: Frame, argument: number): number {
  const channel = argument & 0xfff0;
  if (channel === 0 || channel > exec.control.channelCount * CCB.lengthBytes)
    throw new VmsError(SS.IVCHAN);
  if (channelAt(exec, channel).modePlusOne <= callerMode) throw new VmsError(SS.NOPRIV);
  return channel;
}

export function assign(frame: Frame, ucb: Ucb, mode: number): number {
  const { exec } = frame;
  const channel = allChannels(exec).find(
    (candidate) => channelAt(exec, candidate).modePlusOne === 0,
  );
  if (channel === undefined) throw new VmsError(SS.NOIOCHAN);
  Object.assign(channelAt(exec, channel), { ucb: ucb.address, modePlusOne: mode + 1 });
  ucb.referenceCount++;
  return channel;
}

export function cancel({ exec, pcb }: Frame, channel: number): void {
  const ucb = unitOf(exec, channel);
  exec.devices.driverOf(ucb).cancel(ucb, pcb.pid, channel);
}

export function* deassign(frame: Frame, channel: number): Routine {
  const ccb = channelAt(frame.exec, channel);
  cancel(frame, channel);
  // At IPL 0, so that the special kernel ASTs which end the cancelled requests can be delivered.
  while (ccb.pendingCount > 0) yield* frame.waitForResource(RSN.ASTWAIT, 0);
  unitOf(frame.exec, channel).referenceCount--;
  ccb.modePlusOne = 0;
}
