// What a DECnet packet says, in a sentence, for the message chart. Passwords and data are not told.
import { hex, nameOf, SS } from '../defs';
import { wire } from '../scs';
import { NSP_PACKET } from './packets';

/** Undefined if the packet is malformed. */
export function describeNetworkPacket(bytes: Uint8Array): string | undefined {
  const packet = wire.tryDecode(NSP_PACKET, bytes);
  switch (packet?.type) {
    case 'connect':
      return `may I have a link to ${packet.task || `object ${packet.object}`}?`;
    case 'confirm':
      return 'the link is open';
    case 'disconnect':
      return `the link is ended: ${nameOf(SS, packet.status) ?? hex(packet.status)}`;
    case 'data':
      return `here are ${packet.bytes.length} bytes`;
    case 'credit':
      return `I have room for ${packet.count} more`;
    default:
      return undefined;
  }
}
