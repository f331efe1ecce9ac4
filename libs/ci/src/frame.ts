// A frame is a batch of packets as one message on a carrier. Numbers are little-endian.
//
//   frame    "CI"  version:1  packetCount:2  packet...
//   packet   source:1  destination:1  length:2  bytes
//
// A frame is taken whole or not at all. One that is not taken is counted, and never throws.
import { isWellFormed, type Packet } from './packet';

const FRAME_VERSION = 1;
export const MAX_FRAME_BYTES = 131_072;

const MAGIC = 0x4943;
const VERSION_OFFSET = 2;
const COUNT_OFFSET = 3;
const FRAME_HEADER_BYTES = 5;
const PACKET_HEADER_BYTES = 4;

export type FrameDefect = 'malformed' | 'oversized' | 'wrongVersion';
export type FrameCounts = Record<'accepted' | FrameDefect, number>;

/** Packs well-formed packets, in order, into as few frames as will hold them. */
export function encodeFrames(packets: readonly Packet[]): Uint8Array[] {
  const frames: Uint8Array[] = [];
  let batch: Packet[] = [];
  let sizeBytes = FRAME_HEADER_BYTES;
  for (const packet of packets) {
    const packetBytes = PACKET_HEADER_BYTES + packet.bytes.length;
    if (sizeBytes + packetBytes > MAX_FRAME_BYTES) {
      frames.push(encodeFrame(batch, sizeBytes));
      [batch, sizeBytes] = [[], FRAME_HEADER_BYTES];
    }
    batch.push(packet);
    sizeBytes += packetBytes;
  }
  if (batch.length > 0) frames.push(encodeFrame(batch, sizeBytes));
  return frames;
}

function encodeFrame(packets: readonly Packet[], sizeBytes: number): Uint8Array {
  const frame = Buffer.allocUnsafe(sizeBytes);
  frame.writeUInt16LE(MAGIC, 0);
  frame.writeUInt8(FRAME_VERSION, VERSION_OFFSET);
  let offset = frame.writeUInt16LE(packets.length, COUNT_OFFSET);
  for (const { source, destination, bytes } of packets) {
    offset = frame.writeUInt8(source, offset);
    offset = frame.writeUInt8(destination, offset);
    offset = frame.writeUInt16LE(bytes.length, offset);
    frame.set(bytes, offset);
    offset += bytes.length;
  }
  return frame;
}

/** The frame's packets, which share its memory, or what is wrong with it. */
export function decodeFrame(frame: Uint8Array): Packet[] | FrameDefect {
  if (frame.length > MAX_FRAME_BYTES) return 'oversized';
  if (frame.length <= VERSION_OFFSET || wordAt(frame, 0) !== MAGIC) return 'malformed';
  if (frame[VERSION_OFFSET] !== FRAME_VERSION) return 'wrongVersion';

  const packets: Packet[] = [];
  let offset = FRAME_HEADER_BYTES;
  while (offset + PACKET_HEADER_BYTES <= frame.length) {
    const start = offset + PACKET_HEADER_BYTES;
    const length = wordAt(frame, offset + 2);
    if (start + length > frame.length) return 'malformed';
    const bytes = new Uint8Array(frame.buffer, frame.byteOffset + start, length);
    packets.push({ source: frame[offset], destination: frame[offset + 1], bytes });
    offset = start + length;
  }
  const isWhole = offset === frame.length && packets.length === wordAt(frame, COUNT_OFFSET);
  return isWhole && packets.every(isWellFormed) ? packets : 'malformed';
}

function wordAt(bytes: Uint8Array, offset: number): number {
  return bytes[offset] | (bytes[offset + 1] << 8);
}

/** Decodes frames, and keeps count of those it takes and those it drops. */
export class FrameReader {
  readonly counts: FrameCounts = { accepted: 0, malformed: 0, oversized: 0, wrongVersion: 0 };

  read(frame: Uint8Array): Packet[] {
    const decoded = decodeFrame(frame);
    const isDefect = typeof decoded === 'string';
    this.counts[isDefect ? decoded : 'accepted']++;
    return isDefect ? [] : decoded;
  }
}
