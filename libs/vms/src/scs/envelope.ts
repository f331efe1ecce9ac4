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

/** FNV-1a. */
function checksumOf(bytes: Uint8Array): number {
  let sum = 0x811c9dc5 | 0;
  for (let at = ENVELOPE_BYTES; at < bytes.length; at++) {
    sum = Math.imul(sum ^ bytes[at], 0x01000193);
  }
  return sum >>> 0;
}
