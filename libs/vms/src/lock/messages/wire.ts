// The kinds of field that a lock message can have. Integers are little-endian, as on the VAX.
import {
  bytesOf,
  LOCK_MODE,
  LOCK_STATE,
  MAX_RESOURCE_NAME_BYTES,
  VALUE_BLOCK_BYTES,
} from '../../defs';

export class MalformedMessage extends Error {}

/** A place in a message's bytes. */
export class Cursor {
  offset = 0;

  constructor(readonly bytes: Uint8Array) {}

  /** Steps over so many bytes, and gives the offset of the first. */
  advance(sizeBytes: number): number {
    this.offset += sizeBytes;
    if (this.offset > this.bytes.length) throw new MalformedMessage();
    return this.offset - sizeBytes;
  }
}

export interface Wire<Value> {
  write(cursor: Cursor, value: Value): void;
  /** Throws a {@link MalformedMessage}. */
  read(cursor: Cursor): Value;
}

export type Layout = Readonly<Record<string, Wire<unknown>>>;
export type ValuesOf<L extends Layout> = {
  readonly [Name in keyof L]: L[Name] extends Wire<infer Value> ? Value : never;
};

function integer(sizeBytes: number, least = 0, most = 256 ** sizeBytes - 1): Wire<number> {
  return {
    write(cursor, value): void {
      const start = cursor.advance(sizeBytes);
      const stored = value - least;
      for (let at = 0; at < sizeBytes; at++) cursor.bytes[start + at] = stored >>> (8 * at);
    },
    read(cursor): number {
      const start = cursor.advance(sizeBytes);
      let stored = 0;
      for (let at = 0; at < sizeBytes; at++) stored |= cursor.bytes[start + at] << (8 * at);
      const value = (stored >>> 0) + least;
      if (value > most) throw new MalformedMessage();
      return value;
    },
  };
}

export const byte = integer(1);
export const word = integer(2);
export const long = integer(4);
export const lockMode = integer(1, LOCK_MODE.NL, LOCK_MODE.EX);
export const lockState = integer(1, LOCK_STATE.WAITING, LOCK_STATE.GRANTED);
export const accessMode = integer(1, 0, 3);

const bit = integer(1, 0, 1);
export const flag: Wire<boolean> = {
  write: (cursor, value) => bit.write(cursor, Number(value)),
  read: (cursor) => bit.read(cursor) === 1,
};

/** A count, and then that many bytes. */
export function byteString(leastBytes: number, mostBytes: number): Wire<Uint8Array> {
  const length = integer(mostBytes - leastBytes > 0xff ? 2 : 1, leastBytes, mostBytes);
  return {
    write(cursor, value): void {
      length.write(cursor, value.length);
      cursor.bytes.set(value, cursor.advance(value.length));
    },
    read(cursor): Uint8Array {
      const value = new Uint8Array(length.read(cursor));
      const start = cursor.advance(value.length);
      for (let at = 0; at < value.length; at++) value[at] = cursor.bytes[start + at];
      return value;
    },
  };
}

const nameBytes = byteString(1, MAX_RESOURCE_NAME_BYTES);
export const resourceName: Wire<string> = {
  write: (cursor, value) => nameBytes.write(cursor, bytesOf(value)),
  read: (cursor) =>
    nameBytes.read(cursor).reduce((text, code) => text + String.fromCharCode(code), ''),
};

export function record<L extends Layout>(layout: L): Wire<ValuesOf<L>> {
  const fields = Object.entries(layout);
  return {
    write(cursor, values): void {
      for (const [name, wire] of fields) wire.write(cursor, values[name]);
    },
    read(cursor): ValuesOf<L> {
      const values: Record<string, unknown> = {};
      for (const [name, wire] of fields) values[name] = wire.read(cursor);
      return values as ValuesOf<L>;
    },
  };
}

export function optional<Value>(wire: Wire<Value>): Wire<Value | undefined> {
  return {
    write(cursor, value): void {
      flag.write(cursor, value !== undefined);
      if (value !== undefined) wire.write(cursor, value);
    },
    read: (cursor) => (flag.read(cursor) ? wire.read(cursor) : undefined),
  };
}

export function list<Value>(wire: Wire<Value>, most: number): Wire<readonly Value[]> {
  const length = integer(1, 1, most);
  return {
    write(cursor, values): void {
      length.write(cursor, values.length);
      for (const value of values) wire.write(cursor, value);
    },
    read: (cursor) => Array.from({ length: length.read(cursor) }, () => wire.read(cursor)),
  };
}

export const valueBlock = record({
  bytes: byteString(VALUE_BLOCK_BYTES, VALUE_BLOCK_BYTES),
  sequence: long,
  isValid: flag,
});
