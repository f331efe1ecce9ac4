// $ASSIGN, as system code in any access mode calls it.
import { succeeded, VmsError } from '../../defs';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';

/** Gives the channel, or throws the status. `mailbox` is the address of a descriptor. */
export function* assignChannel(
  frame: Frame,
  device: string,
  mode = 0,
  mailbox = 0,
): Routine<number> {
  const channel = new Uint16Array(1);
  const status = yield* frame.call(
    'SYS$ASSIGN',
    device,
    new Uint8Array(channel.buffer),
    mode,
    mailbox,
  );
  if (!succeeded(status)) throw new VmsError(status);
  return channel[0];
}
