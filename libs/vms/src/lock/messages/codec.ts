// Lock messages to bytes and back.
import { FORMATS, type LockMessage, type MessageKind } from './formats';
import { byte, Cursor, type Layout, MalformedMessage, record } from './wire';

const MAX_MESSAGE_BYTES = 4096;

const CODECS = Object.entries(FORMATS).map(([kind, [code, layout]]) => ({
  kind: kind as MessageKind,
  code,
  fields: record<Layout>(layout),
}));
const BY_CODE = new Map(CODECS.map((codec) => [Number(codec.code), codec]));

const scratch = new Uint8Array(MAX_MESSAGE_BYTES);

export function encodeLockMessage(message: LockMessage): Uint8Array {
  const [code] = FORMATS[message.kind];
  const cursor = new Cursor(scratch);
  byte.write(cursor, code);
  BY_CODE.get(code)?.fields.write(cursor, message);
  return scratch.slice(0, cursor.offset);
}

/** Undefined unless the bytes are exactly one message, with every field in its range. */
export function decodeLockMessage(bytes: Uint8Array): LockMessage | undefined {
  const cursor = new Cursor(bytes);
  try {
    const codec = BY_CODE.get(byte.read(cursor));
    if (!codec) return undefined;
    const message: Record<string, unknown> = codec.fields.read(cursor);
    message.kind = codec.kind;
    return cursor.offset === bytes.length ? (message as LockMessage) : undefined;
  } catch (error) {
    if (error instanceof MalformedMessage) return undefined;
    throw error;
  }
}
