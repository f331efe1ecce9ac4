// A process's channels to devices. A channel number is its control block's distance below the end of
// the table in P1 space.
import { Mode } from '@vaxcluster/vax';
import { CCB, type Ccb, RSN, SS, UCB, type Ucb, VmsError } from '../../defs';
import type { Executive } from '../executive';
import { CHANNEL_TABLE_END } from '../memory/control-region';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { withMutex } from '../sched/mutexes';
import { addReference, dropReference } from './access';
import { closeOn } from './channel-files';
import { IO_MUTEX } from './devices';

const STEP = CCB.lengthBytes;

export function channelAt(exec: Executive, channel: number): Ccb {
  return CCB.at(exec.control.memory, CHANNEL_TABLE_END - channel);
}

export function unitOf(exec: Executive, channel: number): Ucb {
  return UCB.at(exec.memory, channelAt(exec, channel).ucb);
}

/** Ends the service unless the channel was assigned from the caller's mode or an outer one. */
export function verifyChannel(exec: Executive, argument: number, callerMode: number): number {
  const channel = argument & 0xfff0;
  if (channel === 0 || channel > exec.control.channelCount * STEP) throw new VmsError(SS.IVCHAN);
  if (channelAt(exec, channel).modePlusOne <= callerMode) throw new VmsError(SS.NOPRIV);
  return channel;
}

/** The last channel is kept from programs, so that DCL can still use its terminal after Ctrl/Y. */
export function freeChannel({ exec, callerMode }: Frame): number {
  const count = exec.control.channelCount - (callerMode === Mode.user ? 1 : 0);
  for (let channel = STEP; channel <= count * STEP; channel += STEP) {
    if (channelAt(exec, channel).modePlusOne === 0) return channel;
  }
  throw new VmsError(SS.NOIOCHAN);
}

/** `mailbox` is for the driver's messages. A unit has one such at a time. */
export function assign(frame: Frame, channel: number, ucb: Ucb, mode: number, mailbox?: Ucb): void {
  const ccb = channelAt(frame.exec, channel);
  ccb.ucb = ucb.address;
  ccb.modePlusOne = mode + 1;
  ccb.hasMailbox = mailbox !== undefined && ucb.associatedMailbox === 0;
  addReference(frame, ucb);
  if (!mailbox || !ccb.hasMailbox) return;
  ucb.associatedMailbox = mailbox.address;
  addReference(frame, mailbox);
}

export function cancel({ exec, pcb }: Frame, channel: number): void {
  const ucb = unitOf(exec, channel);
  exec.devices.driverOf(ucb).cancel?.(ucb, pcb.pid, channel);
}

export function* deassign(frame: Frame, channel: number): Routine {
  const { exec } = frame;
  const ccb = channelAt(exec, channel);
  cancel(frame, channel);
  // At IPL 0, so that the special kernel ASTs which end the cancelled requests can be delivered.
  while (ccb.pendingCount > 0) yield* frame.waitForResource(RSN.ASTWAIT, 0);
  if (ccb.window !== 0) yield* closeOn(frame, ccb);
  // One of the kernel ASTs that came meanwhile may have done the rest.
  if (ccb.modePlusOne !== 0) yield* withMutex(frame, IO_MUTEX, 'write', () => release(exec, ccb));
}

function release(exec: Executive, ccb: Ccb): void {
  const ucb = UCB.at(exec.memory, ccb.ucb);
  if (ccb.hasMailbox) {
    dropReference(exec, UCB.at(exec.memory, ucb.associatedMailbox));
    ucb.associatedMailbox = 0;
  }
  ccb.modePlusOne = 0;
  dropReference(exec, ucb);
}

/** Deassigns the channels of `mode` and the outer modes. */
export function* deassignAll(frame: Frame, mode: number): Routine {
  const { exec } = frame;
  for (let channel = exec.control.channelCount * STEP; channel > 0; channel -= STEP) {
    if (channelAt(exec, channel).modePlusOne > mode) yield* deassign(frame, channel);
  }
}
