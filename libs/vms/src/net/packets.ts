// What the two ends of a logical link tell each other. `from` and `to` are each end's number for it.
import { nodeName, wire } from '../scs';

const { blob, checked, oneOf, optional, text, u16, u8 } = wire;

export const MAX_MESSAGE_BYTES = 4096;
export const MAX_ACCESS_CONTROL_LENGTH = 127;
export const TASK_NAME = /^[\w$-]{0,39}$/;

const ENDS = { from: u16, to: u16 };

export const NSP_PACKET = oneOf({
  connect: {
    ...ENDS,
    node: nodeName,
    caller: checked(text, ({ length }) => length <= 12),
    object: u8,
    task: checked(text, (name) => TASK_NAME.test(name)),
    accessControl: optional(checked(text, ({ length }) => length <= MAX_ACCESS_CONTROL_LENGTH)),
  },
  confirm: ENDS,
  /** Refuses a link, or ends one. `to` is 0 from a caller that has had no answer yet. */
  disconnect: { ...ENDS, status: u16 },
  data: { ...ENDS, bytes: checked(blob, ({ length }) => length <= MAX_MESSAGE_BYTES) },
  credit: { ...ENDS, count: u8 },
});
export type NspPacket = wire.Decoded<typeof NSP_PACKET>;
