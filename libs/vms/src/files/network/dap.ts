// The data access protocol: what RMS asks of a FAL on another node, and what FAL answers.
//
// A request or a reply is a heading and then any amount of data, cut into as many messages as it needs.
// Each of those bears the request's serial number, so what is left of one that Ctrl/Y cut short is
// known for what it is, and passed over.
import { FILE_ORGANIZATION, nameOf, RECORD_FORMAT, SS, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { type LogicalLink, MAX_MESSAGE_BYTES } from '../../net';
import { splitMessages, wire } from '../../scs';
import type { RecordAttributes } from '../header';
import type { Sharing } from '../locks';
import { MAX_RECORD_BYTES } from '../records';

const { bool, checked, oneOf, optional, record, text, u16, u32, u48, u8 } = wire;

const MAX_TRANSFER_BYTES = 65 * 2 ** 20;
/** A serial number, and whether this is the last piece. */
const PIECE_HEADER_BYTES = 2;
const PIECE_BYTES = MAX_MESSAGE_BYTES - PIECE_HEADER_BYTES;

function word<Word extends string>(...words: readonly Word[]): wire.Codec<Word> {
  return checked(text, (value) => words.includes(value as Word)) as wire.Codec<Word>;
}

/** Any program can call a FAL, so what RMS would have refused is refused here too. */
function arePossible({ organization, recordFormat, maxRecordSize }: RecordAttributes): boolean {
  const needsSize = organization === FILE_ORGANIZATION.REL || recordFormat === RECORD_FORMAT.FIX;
  const areKnown = nameOf(FILE_ORGANIZATION, organization) && nameOf(RECORD_FORMAT, recordFormat);
  return (
    Boolean(areKnown) && maxRecordSize <= MAX_RECORD_BYTES && !(needsSize && maxRecordSize === 0)
  );
}

const recordNumber = checked(u32, (number) => (number | 0) > 0);

const ATTRIBUTES = {
  organization: u8,
  recordFormat: u8,
  recordAttributes: u8,
  maxRecordSize: u16,
  maxRecordNumber: u32,
};
const SECURITY = { owner: u32, protection: u16 };
const NEW_FILE = {
  attributes: optional(checked(record(ATTRIBUTES), arePossible)),
  protection: optional(u16),
};
const INTENT = {
  writes: bool,
  sharing: word<Sharing>('none', 'read', 'write'),
  hasManyStreams: optional(bool),
};
const LOCKING = record({
  lock: optional(word('none', 'read', 'write', 'exclusive')),
  isManual: optional(bool),
  readsRegardless: optional(bool),
  waitMs: optional(u32),
});
const LOCATING = {
  stream: u16,
  key: optional(record({ number: recordNumber, orNext: optional(bool) })),
  locking: LOCKING,
};

/** `stream` is the client's own number for each of its record streams. */
export const REQUEST = oneOf({
  search: { spec: text },
  directoryExists: { spec: text },
  read: { spec: text },
  create: { spec: text, ...NEW_FILE },
  /** Fails if the file is no longer what the last `read` gave. */
  rewrite: { spec: text },
  erase: { spec: text },
  rename: { spec: text, to: text },
  protect: { spec: text, ...SECURITY },
  open: { spec: text, isNew: bool, ...INTENT, ...NEW_FILE },
  flush: {},
  close: { deletes: bool },
  get: LOCATING,
  find: LOCATING,
  put: {
    stream: u16,
    placing: record({
      number: optional(recordNumber),
      replaces: optional(bool),
      truncates: optional(bool),
    }),
    locking: LOCKING,
  },
  position: { stream: u16, act: word('rewind', 'moveToEnd') },
  change: { stream: u16, act: word('append', 'update', 'remove', 'truncate') },
  unlock: { stream: u16, number: optional(u32) },
});
export type Request = wire.Decoded<typeof REQUEST>;

export const HEADER = record({ ...ATTRIBUTES, ...SECURITY });

/** `value` is a record's number, a yes or no, or the parameter of an error. */
export const REPLY = record({ status: u32, value: u32, spec: text, header: optional(HEADER) });
export type Reply = wire.Decoded<typeof REPLY>;

/** The data of the reply to `search` is these, each after a word that gives its length. */
export const DIRECTORY_ENTRY = record({
  spec: text,
  header: HEADER,
  sizeBytes: u48,
  revisionLow: u32,
  revisionHigh: u32,
  isDirectory: bool,
  isBuiltIn: bool,
});

/** Throws SS$_PROTOCOL at nonsense. */
export function directoryEntriesIn(data: Uint8Array): wire.Decoded<typeof DIRECTORY_ENTRY>[] {
  try {
    return splitMessages(data).map((bytes) => wire.decode(DIRECTORY_ENTRY, bytes));
  } catch (error) {
    throw error instanceof wire.MalformedError ? new VmsError(SS.PROTOCOL) : error;
  }
}

export interface Envelope<Heading> {
  readonly serial: number;
  readonly heading: Heading;
  readonly data: Uint8Array;
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function* send<Heading>(
  frame: Frame,
  link: LogicalLink,
  codec: wire.Codec<Heading>,
  { serial, heading, data }: Envelope<Heading>,
): Routine {
  const whole = concatenate([wire.encode(wire.blob, wire.encode(codec, heading)), data]);
  for (let at = 0; at < whole.length; at += PIECE_BYTES) {
    const header = Uint8Array.of(serial, Number(at + PIECE_BYTES >= whole.length));
    yield* link.send(frame, concatenate([header, whole.subarray(at, at + PIECE_BYTES)]));
  }
}

/** The next whole request, or the reply with this serial number. Throws SS$_PROTOCOL at nonsense. */
export function* receive<Heading>(
  frame: Frame,
  link: LogicalLink,
  codec: wire.Codec<Heading>,
  wanted?: number,
): Routine<Envelope<Heading>> {
  let [pieces, sizeBytes, serial]: [Uint8Array[], number, number?] = [[], 0, wanted];
  for (let isWhole = false; !isWhole;) {
    const message = yield* link.receive(frame);
    if (message[0] !== serial && wanted !== undefined) continue;
    if (message[0] !== serial) [pieces, sizeBytes, serial] = [[], 0, message[0]];
    pieces.push(message.slice(PIECE_HEADER_BYTES));
    isWhole = message[1] !== 0;
    if ((sizeBytes += message.length) > MAX_TRANSFER_BYTES) throw new VmsError(SS.PROTOCOL);
  }
  const whole = concatenate(pieces);
  const encoded = wire.tryDecode(wire.blob, whole);
  const heading = encoded && wire.tryDecode(codec, encoded);
  if (!encoded || !heading) throw new VmsError(SS.PROTOCOL);
  return { serial: serial ?? 0, heading, data: whole.subarray(encoded.length + 2) };
}
