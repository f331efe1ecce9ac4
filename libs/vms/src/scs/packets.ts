// The packets that CI ports exchange. `from` and `to` are incarnations: boot times, which tell a
// system from whatever had its port before or has it afterwards. A stamp is a time on the sender's
// clock. An echo hands a stamp back, which proves that the one who echoes was alive after that time.
import { NODE_NAME_PATTERN } from '../defs';
import {
  blob,
  bool,
  checked,
  type Decoded,
  decode,
  oneOf,
  record,
  text,
  u16,
  u32,
  u48,
  u8,
} from './codec';
import { ENVELOPE_BYTES } from './envelope';

export const nodeName = checked(text, (name) => NODE_NAME_PATTERN.test(name));

/** What a sequenced packet carries. Only MESSAGES costs a credit. */
export const SCS_KIND = { CONNECT: 0, ACCEPT: 1, CREDIT: 2, MESSAGES: 3 } as const;
/** The most data in one sequenced packet. */
export const MAX_DATA_BYTES = 8192;
/** Within MESSAGES, each message follows a word that gives its length. */
export const LENGTH_BYTES = 2;

const POLL = { from: u48, serial: u32, stamp: u48, replies: blob, status: blob };
const HANDSHAKE = {
  from: u48,
  to: u48,
  stamp: u48,
  echo: u48,
  systemId: u16,
  name: nodeName,
  model: u16,
};

export const PACKET = oneOf({
  /** Broadcast several times a second. Having no news, it waits for the receiver's own timer. */
  poll: POLL,
  urgentPoll: POLL,
  start: HANDSHAKE,
  stack: HANDSHAKE,
  ack: HANDSHAKE,
  sequenced: {
    from: u48,
    to: u48,
    expected: u32,
    sequence: u32,
    isResend: bool,
    kind: checked(u8, (kind) => kind <= SCS_KIND.MESSAGES),
    credit: u8,
    data: checked(blob, (data) => data.length <= MAX_DATA_BYTES),
  },
  received: { from: u48, to: u48, expected: u32 },
  lastGasp: { from: u48, takesVotesAlong: bool },
  loopback: {},
});
export type Packet = Decoded<typeof PACKET>;
export type PacketOf<Type extends Packet['type']> = Extract<Packet, { type: Type }>;
export type Poll = PacketOf<'poll' | 'urgentPoll'>;
export type Handshake = PacketOf<'start' | 'stack' | 'ack'>;

/** A poll's `replies` has one of these for each port, from 0 up to the last that its sender knows. */
export const POLL_REPLY = record({
  to: u48,
  echo: u48,
  expected: u32,
  deafPaths: u8,
  isEnded: bool,
});
export type PollReply = Decoded<typeof POLL_REPLY>;
export const POLL_REPLY_BYTES = 18;

export const isRoutinePoll = (bytes: Uint8Array): boolean => bytes[ENVELOPE_BYTES] === 0;

export function splitMessages(data: Uint8Array): Uint8Array[] {
  const messages: Uint8Array[] = [];
  for (let at = 0; at < data.length;) {
    const message = decode(blob, data, at);
    messages.push(message);
    at += LENGTH_BYTES + message.length;
  }
  return messages;
}
