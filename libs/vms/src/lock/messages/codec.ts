// Lock messages to bytes and back.
import { wire } from '../../scs';
import { FORMATS, type LockMessage } from './formats';

const CODECS = Object.entries(FORMATS).map(([kind, [code, shape]]) => ({
  kind,
  code,
  fields: wire.record<wire.Shape>(shape, { kind }),
}));
const BY_CODE = new Map<number, wire.Codec<unknown>>(
  CODECS.map((each) => [each.code, each.fields]),
);
const BY_KIND = new Map(CODECS.map((each) => [each.kind, each]));

const MESSAGE: wire.Codec<LockMessage> = {
  read(cursor): LockMessage {
    const message = BY_CODE.get(wire.u8.read(cursor))?.read(cursor);
    if (!message) throw new wire.MalformedError('it is of no known kind');
    if (cursor.at < cursor.bytes.length) throw new wire.MalformedError('it goes on too long');
    return message as LockMessage;
  },
  write(cursor, message): void {
    const { code, fields } = BY_KIND.get(message.kind) as (typeof CODECS)[number];
    wire.u8.write(cursor, code);
    fields.write(cursor, message);
  },
};

export const encodeLockMessage = (message: LockMessage): Uint8Array =>
  wire.encode(MESSAGE, message);

/** Undefined unless the bytes are exactly one message, with every field in its range. */
export const decodeLockMessage = (bytes: Uint8Array): LockMessage | undefined =>
  wire.tryDecode(MESSAGE, bytes);
