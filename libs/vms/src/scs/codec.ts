// Binary formats, each described once for both writing and reading. Numbers are little-endian.
// Reading trusts nothing: whatever does not fit its description throws a MalformedError.
import { bytesOf, textOf } from '../defs';
import { CI_MAX_PACKET_BYTES } from '../host';

export class MalformedError extends Error {}

interface Cursor {
  readonly bytes: Uint8Array;
  at: number;
}

export interface Codec<Value> {
  read(cursor: Cursor): Value;
  write(cursor: Cursor, value: Value): void;
}
export type Decoded<C> = C extends Codec<infer Value> ? Value : never;

type Shape = Readonly<Record<string, Codec<unknown>>>;
type Values<S extends Shape> = { readonly [Name in keyof S]: Decoded<S[Name]> };
type Variant<V extends Record<string, Shape>> = {
  [Type in keyof V]: { readonly type: Type } & Values<V[Type]>;
}[keyof V];

const scratch = new Uint8Array(CI_MAX_PACKET_BYTES);

/** Leaves `headerBytes` in front for the caller to fill in. */
export function encode<Value>(codec: Codec<Value>, value: Value, headerBytes = 0): Uint8Array {
  const cursor = { bytes: scratch, at: headerBytes };
  codec.write(cursor, value);
  return scratch.slice(0, cursor.at);
}

/** Bytes in the result are views of `bytes`, not copies. */
export function decode<Value>(codec: Codec<Value>, bytes: Uint8Array, at = 0): Value {
  return codec.read({ bytes, at });
}

/** Moves past `count` bytes, and gives the position of the first. */
function take(cursor: Cursor, count: number): number {
  if (cursor.at + count > cursor.bytes.length) throw new MalformedError('it ends too soon');
  return (cursor.at += count) - count;
}

function unsigned(sizeBytes: number): Codec<number> {
  return {
    read(cursor): number {
      const start = take(cursor, sizeBytes);
      let value = 0;
      for (let at = start + sizeBytes - 1; at >= start; at--)
        value = value * 256 + cursor.bytes[at];
      return value;
    },
    write(cursor, value): void {
      const start = take(cursor, sizeBytes);
      for (let at = start, left = value; at < cursor.at; at++, left = Math.floor(left / 256)) {
        cursor.bytes[at] = left;
      }
    },
  };
}

export const u8 = unsigned(1);
export const u16 = unsigned(2);
export const u32 = unsigned(4);
export const u48 = unsigned(6);

export const bool: Codec<boolean> = {
  read: (cursor) => u8.read(cursor) !== 0,
  write: (cursor, value) => u8.write(cursor, Number(value)),
};

/** Bytes, after a word that counts them. */
export const blob: Codec<Uint8Array> = {
  read: (cursor) => cursor.bytes.subarray(take(cursor, u16.read(cursor)), cursor.at),
  write(cursor, value) {
    u16.write(cursor, value.length);
    cursor.bytes.set(value, take(cursor, value.length));
  },
};

export const text: Codec<string> = {
  read: (cursor) => textOf(blob.read(cursor)),
  write: (cursor, value) => blob.write(cursor, bytesOf(value)),
};

export function checked<Value>(
  codec: Codec<Value>,
  isValid: (value: Value) => boolean,
): Codec<Value> {
  return {
    read(cursor): Value {
      const value = codec.read(cursor);
      if (!isValid(value)) throw new MalformedError('a field is out of range');
      return value;
    },
    write: (cursor, value) => codec.write(cursor, value),
  };
}

/** Up to 255 items, after a byte that counts them. */
export function list<Item>(item: Codec<Item>): Codec<readonly Item[]> {
  return {
    read: (cursor) => Array.from({ length: u8.read(cursor) }, () => item.read(cursor)),
    write(cursor, items): void {
      u8.write(cursor, items.length);
      for (const value of items) item.write(cursor, value);
    },
  };
}

export function record<S extends Shape>(shape: S): Codec<Values<S>> {
  const fields = Object.entries(shape);
  return {
    read(cursor): Values<S> {
      const values: Record<string, unknown> = {};
      for (const [name, codec] of fields) values[name] = codec.read(cursor);
      return values as Values<S>;
    },
    write(cursor, values): void {
      for (const [name, codec] of fields) codec.write(cursor, values[name]);
    },
  };
}

/** One of several records, after a byte that gives its place in the table. Add only at the end. */
export function oneOf<V extends Record<string, Shape>>(variants: V): Codec<Variant<V>> {
  const types = Object.keys(variants);
  const records = types.map((type) => record(variants[type]));
  const tag = checked(u8, (index) => index < types.length);
  return {
    read(cursor): Variant<V> {
      const index = tag.read(cursor);
      const values: Record<string, unknown> = records[index].read(cursor);
      values.type = types[index];
      return values as Variant<V>;
    },
    write(cursor, value): void {
      const index = types.indexOf(value.type as string);
      tag.write(cursor, index);
      records[index].write(cursor, value);
    },
  };
}
