// A wait for a length of time, for routines that run in a process.
import { succeeded, VmsError } from '../../defs';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';

/** One of the flags that VMS keeps for itself. It also serves as the timer's request id. */
export const DELAY_FLAG = 30;

/** Waits for a (negative) interval. `isCutShort` is asked after each {@link endDelay}. */
export function* delay(frame: Frame, interval: bigint, isCutShort = (): boolean => false): Routine {
  const { timers } = frame.exec;
  const dueTime = timers.now - interval;
  const time = new Uint8Array(BigInt64Array.of(dueTime).buffer);
  while (timers.now < dueTime && !isCutShort()) {
    const status = yield* frame.call('SYS$SETIMR', DELAY_FLAG, time, 0, DELAY_FLAG);
    if (!succeeded(status)) throw new VmsError(status);
    if (!isCutShort()) yield* frame.call('SYS$WAITFR', DELAY_FLAG);
    if (isCutShort()) yield* frame.call('SYS$CANTIM', DELAY_FLAG, 0);
  }
}

/** From an AST: makes the delay that it interrupted look again at whether to go on. */
export function* endDelay(frame: Frame): Routine {
  yield* frame.call('SYS$SETEF', DELAY_FLAG);
}
