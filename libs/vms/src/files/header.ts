// A file's header: its owner, its protection and the shape of its records. On the host it is lines of
// `name=value`, with only what differs from the defaults, so most files need none.
import {
  bytesOf,
  DUMP_FILE_NAME,
  FILE_ORGANIZATION,
  formatUic,
  masksOf,
  nameOf,
  RECORD_ATTRIBUTE_BITS,
  RECORD_FORMAT,
} from '../defs';
import { decodeText } from '../text';
import {
  accessLetters,
  CATEGORIES,
  DEFAULT_PROTECTION,
  parseUic,
  type Security,
  withProtectionCode,
} from './protection';

export const BLOCK_BYTES = 512;
export const RECORD_ATTRIBUTE = masksOf(RECORD_ATTRIBUTE_BITS);
const BINARY_TYPES = /\.(OBJ|STB|EXE|OLB|MLB|DMP|DIR)$/;
/** A dump holds every user's memory. */
const SYSTEM_AND_OWNER_ONLY = 0xff00;

/** The values are those of the FAB's fields of the same names. */
export interface RecordAttributes {
  readonly organization: number;
  readonly recordFormat: number;
  readonly recordAttributes: number;
  /** 0 means no limit but RMS's own. */
  readonly maxRecordSize: number;
  /** 0 means no limit. */
  readonly maxRecordNumber: number;
}

export interface FileHeader extends Security, RecordAttributes {}

export const TEXT_ATTRIBUTES: RecordAttributes = {
  organization: FILE_ORGANIZATION.SEQ,
  recordFormat: RECORD_FORMAT.STMLF,
  recordAttributes: RECORD_ATTRIBUTE.CR,
  maxRecordSize: 0,
  maxRecordNumber: 0,
};

const BINARY_ATTRIBUTES: RecordAttributes = {
  ...TEXT_ATTRIBUTES,
  recordFormat: RECORD_FORMAT.FIX,
  recordAttributes: 0,
  maxRecordSize: BLOCK_BYTES,
};

/** Takes the record attributes, and nothing else, from a header or a FAB. */
export function attributesOf(source: RecordAttributes): RecordAttributes {
  const { organization, recordFormat, recordAttributes, maxRecordSize, maxRecordNumber } = source;
  return { organization, recordFormat, recordAttributes, maxRecordSize, maxRecordNumber };
}

/** Such a file is plain bytes, as an image is. */
export const isBinary = (attributes: RecordAttributes): boolean =>
  Object.entries(BINARY_ATTRIBUTES).every(
    ([name, value]) => attributes[name as keyof RecordAttributes] === value,
  );

/** For a NAME.TYPE in a directory that `owner` owns. */
export function defaultHeader(name: string, owner: number): FileHeader {
  const attributes = BINARY_TYPES.test(name) ? BINARY_ATTRIBUTES : TEXT_ATTRIBUTES;
  const protection = name === DUMP_FILE_NAME ? SYSTEM_AND_OWNER_ONLY : DEFAULT_PROTECTION;
  return { owner, protection, ...attributes };
}

interface Notation {
  write(value: number): string;
  read(text: string): number | undefined;
}

const decimal: Notation = {
  write: String,
  read: (text) => (/^\d{1,10}$/.test(text) ? Number(text) : undefined),
};

const named = (table: Readonly<Record<string, number>>): Notation => ({
  write: (value) => nameOf(table, value) ?? '',
  read: (text) => (Object.hasOwn(table, text) ? table[text] : undefined),
});

const NOTATIONS: Readonly<Record<keyof FileHeader, Notation>> = {
  owner: { write: formatUic, read: parseUic },
  protection: {
    write: (value) =>
      accessLetters(value)
        .map((letters, category) => `${CATEGORIES[category][0]}:${letters}`)
        .join(),
    read: (text) => withProtectionCode(DEFAULT_PROTECTION, text),
  },
  organization: named(FILE_ORGANIZATION),
  recordFormat: named(RECORD_FORMAT),
  recordAttributes: decimal,
  maxRecordSize: decimal,
  maxRecordNumber: decimal,
};
const FIELDS = Object.keys(NOTATIONS) as (keyof FileHeader)[];

export function encodeHeader(header: FileHeader, defaults: FileHeader): Uint8Array {
  const lines = FIELDS.filter((field) => header[field] !== defaults[field]).map(
    (field) => `${field}=${NOTATIONS[field].write(header[field])}\n`,
  );
  return bytesOf(lines.join(''));
}

/** A line that makes no sense is passed over, so a damaged header never puts a file out of reach. */
export function decodeHeader(bytes: Uint8Array, defaults: FileHeader): FileHeader {
  const header = { ...defaults };
  for (const line of decodeText(bytes)) {
    const field = FIELDS.find((name) => line.startsWith(`${name}=`));
    if (field) header[field] = NOTATIONS[field].read(line.slice(field.length + 1)) ?? header[field];
  }
  return header;
}
