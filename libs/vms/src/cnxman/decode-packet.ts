// A packet as an onlooker on the CI would describe it, for message charts and tests.
import { PACKET, type Packet, SCS_KIND, splitMessages, unseal, wire } from '../scs';
import { FACILITY, MESSAGE, type Message } from './messages';

export type CarriedMessage =
  /** `bytes` are what the lock manager gave to `ClusterLink.send`. */
  | { readonly facility: 'lock'; readonly bytes: Uint8Array }
  | { readonly facility: 'server'; readonly bytes: Uint8Array }
  | { readonly facility: 'network'; readonly bytes: Uint8Array }
  | { readonly facility: 'cnxman'; readonly message: Message };

export interface DecodedPacket {
  readonly type: Packet['type'];
  /** True of every copy of a sequenced packet but the first. */
  readonly isResend: boolean;
  /** The same for all copies of a sequenced packet or a last gasp, between one pair of ports. */
  readonly id?: string;
  readonly messages: readonly CarriedMessage[];
}

/** Undefined if the packet is malformed. */
export function decodePacket(bytes: Uint8Array): DecodedPacket | undefined {
  try {
    const packet = unseal(PACKET, bytes);
    const { type } = packet;
    if (type === 'lastGasp') return { type, isResend: false, id: `${packet.from}`, messages: [] };
    if (type !== 'sequenced') return { type, isResend: false, messages: [] };
    const id = `${packet.from}.${packet.to}.${packet.sequence}`;
    const messages = packet.kind === SCS_KIND.MESSAGES ? splitMessages(packet.data) : [];
    return { type, isResend: packet.isResend, id, messages: messages.map(describe) };
  } catch (error) {
    if (error instanceof wire.MalformedError) return undefined;
    throw error;
  }
}

function describe(message: Uint8Array): CarriedMessage {
  if (message[0] === FACILITY.LOCK) return { facility: 'lock', bytes: message.subarray(1) };
  if (message[0] === FACILITY.SERVER) return { facility: 'server', bytes: message.subarray(1) };
  if (message[0] === FACILITY.NETWORK) return { facility: 'network', bytes: message.subarray(1) };
  return { facility: 'cnxman', message: wire.decode(MESSAGE, message, 1) };
}
