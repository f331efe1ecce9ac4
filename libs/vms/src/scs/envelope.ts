// What every packet and cluster file starts with: a format version and a checksum of the rest.
import { type Codec, decode, encode, MalformedError, u32 } from './codec';

export const FORMAT_VERSION = 1;
export const ENVELOPE_BYTES = 5;

export class WrongVersionError extends MalformedError {}

export function seal<Value>(codec: Codec<Value>, value: Value): Uint8Array {
  const bytes = encode(codec, value, ENVELOPE_BYTES);
  bytes[0] = FORMAT_VERSION;
  u32.write({ bytes, at: 1 }, checksumOf(bytes));
  return bytes;
}

export function unseal<Value>(codec: Codec<Value>, bytes: Uint8Array): Value {
  const checksum = decode(u32, bytes, 1);
  if (bytes[0] !== FORMAT_VERSION) throw new WrongVersionError(`its version is ${bytes[0]}`);
  if (checksum !== checksumOf(bytes)) throw new MalformedError('its checksum is wrong');
  return decode(codec, bytes, ENVELOPE_BYTES);
}

/** The version of something whole that a later release has sealed. The envelope itself never changes. */
export function laterVersionOf(bytes: Uint8Array): number | undefined {
  const isLater = bytes.length >= ENVELOPE_BYTES && bytes[0] > FORMAT_VERSION;
  return isLater && decode(u32, bytes, 1) === checksumOf(bytes) ? bytes[0] : undefined;
}

/** Multiplies and stirs, a longword at a time. */
function checksumOf(bytes: Uint8Array): number {
  const { length } = bytes;
  let sum = length;
  let at = ENVELOPE_BYTES;
  for (; at + 4 <= length; at += 4) {
    sum = stir(
      sum ^ bytes[at] ^ (bytes[at + 1] << 8) ^ (bytes[at + 2] << 16) ^ (bytes[at + 3] << 24),
    );
  }
  for (; at < length; at++) sum = stir(sum ^ bytes[at]);
  return sum >>> 0;
}

function stir(value: number): number {
  const product = Math.imul(value, 0x9e3779b1);
  return product ^ (product >>> 15);
}
