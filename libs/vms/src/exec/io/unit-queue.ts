// A unit that does one thing at a time: its queue of requests, its wait for an interrupt, and the
// timeout in case that never comes. Guarded by the unit's fork IPL.
import { FKB, IRP, type Irp, SS, type Ucb } from '../../defs';
import type { Executive } from '../executive';
import { insertInOrder, removeFirst, removeFromQueue } from '../queue';
import { completeRequest } from './completion';
import { idbOf } from './controllers';
import { isFrom, UCB_STATUS } from './driver';
import { fork } from './fork';
import { currentRequest, queueOf, requestsIn } from './requests';

const { TIM, INT, CANCEL, TIMOUT, BSY } = UCB_STATUS;

/** Requests wait in order of their processes' base priorities. */
export function queueForUnit(exec: Executive, ucb: Ucb, irp: Irp): void {
  const { memory } = exec;
  const comesFirst = (other: number): boolean => IRP.at(memory, other).priority <= irp.priority;
  insertInOrder(memory, queueOf(ucb), irp.address, comesFirst);
  ucb.queueLength++;
  if ((ucb.status & BSY) === 0) startNext(exec, ucb);
}

export function finishCurrent(
  exec: Executive,
  ucb: Ucb,
  status: number,
  byteCount = 0,
  detail = 0,
): void {
  completeRequest(exec, IRP.at(exec.memory, ucb.currentIrp), status, byteCount, detail);
  ucb.queueLength--;
  startNext(exec, ucb);
}

function startNext(exec: Executive, ucb: Ucb): void {
  ucb.status &= ~(BSY | CANCEL | TIMOUT | TIM | INT);
  ucb.currentIrp = removeFirst(exec.memory, queueOf(ucb)) ?? 0;
  const irp = currentRequest(ucb);
  idbOf(ucb).owner = irp ? ucb.address : 0;
  if (!irp) return;
  Object.assign(ucb, { buffer: irp.buffer, byteOffset: irp.byteOffset, byteCount: irp.byteCount });
  ucb.status |= BSY;
  ucb.retriesLeft = ucb.retryLimit;
  exec.devices.driverOf(ucb).startIo?.(ucb, irp);
}

/** Ends the channel's waiting requests. One in progress is only marked, for its driver to end. */
export function cancelQueued(exec: Executive, ucb: Ucb, pid: number, channel: number): void {
  ucb.queueLength -= cancelIn(exec, queueOf(ucb), pid, channel);
  const current = currentRequest(ucb);
  if (current && isFrom(current, pid, channel)) ucb.status |= CANCEL;
}

/** Gives how many requests it ended. */
export function cancelIn(exec: Executive, queue: number, pid: number, channel: number): number {
  const requests = requestsIn(exec, queue).filter((irp) => isFrom(irp, pid, channel));
  for (const irp of requests) {
    removeFromQueue(exec.memory, irp.address);
    completeRequest(exec, irp, SS.CANCEL);
  }
  return requests.length;
}

/** The scan comes only once a second, so the time allowed is up to a second longer than this. */
export function armTimeout(exec: Executive, ucb: Ucb, seconds: number): void {
  ucb.dueSecond = Math.min(exec.timers.upSeconds + seconds + 1, 0xffffffff);
  ucb.status = (ucb.status | TIM) & ~TIMOUT;
}

export function expectInterrupt(exec: Executive, ucb: Ucb, timeoutSeconds: number): void {
  armTimeout(exec, ucb, timeoutSeconds);
  ucb.status |= INT;
}

/** At device IPL: has UCB$L_FPC called at fork IPL. False if no interrupt was expected. */
export function takeInterrupt(exec: Executive, ucb: Ucb): boolean {
  if ((ucb.status & INT) === 0) return false;
  ucb.status &= ~(INT | TIM);
  fork(exec, FKB.at(exec.memory, ucb.address));
  return true;
}

export function scanForTimeouts(exec: Executive): void {
  const { devices, timers } = exec;
  for (const ucb of devices.units((driver) => driver.timeOut !== undefined)) {
    if ((ucb.status & TIM) === 0 || ucb.dueSecond > timers.upSeconds) continue;
    ucb.status = (ucb.status & ~(TIM | INT)) | TIMOUT;
    devices.driverOf(ucb).timeOut?.(ucb);
  }
}
