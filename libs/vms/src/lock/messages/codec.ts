// Lock messages to bytes and back.
import { wire } from '../../scs';
import { FORMATS, type LockMessage, type MessageKind } from './formats';

const BY_CODE = new Map(
  Object.entries(FORMATS).map(([kind, [code, shape]]) => [
    Number(code),
    { kind: kind as MessageKind, fields: wire.record<wire.Shape>(shape) },
  ]),
);

const MESSAGE: wire.Codec<LockMessage> = {
  read(cursor): LockMessage {
    const format = BY_CODE.get(wire.u8.read(cursor));
    if (!format) throw new wire.MalformedError('it is of no known kind');
    const message: Record<string, unknown> = format.fields.read(cursor);
    if (cursor.at < cursor.bytes.length) throw new wire.MalformedError('it goes on too long');
    message.kind = format.kind;
    return message as LockMessage;
  },
  write(cursor, message): void {
    const [code] = FORMATS[message.kind];
    wire.u8.write(cursor, code);
    BY_CODE.get(code)?.fields.write(cursor, message);
  },
};

export const encodeLockMessage = (message: LockMessage): Uint8Array =>
  wire.encode(MESSAGE, message);

/** Undefined unless the bytes are exactly one message, with every field in its range. */
export function decodeLockMessage(bytes: Uint8Array): LockMessage | undefined {
  try {
    return wire.decode(MESSAGE, bytes);
  } catch (error) {
    if (error instanceof wire.MalformedError) return undefined;
    throw error;
  }
}
