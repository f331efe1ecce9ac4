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

export type Shape = Readonly<Record<string, Codec<unknown>>>;
export type Values<S extends Shape> = { readonly [Name in keyof S]: Decoded<S[Name]> };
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

/** Undefined if the bytes are malformed. */
export function tryDecode<Value>(codec: Codec<Value>, bytes: Uint8Array): Value | undefined {
  try {
    return decode(codec, bytes);
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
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

/** A number from `least` to `most`, stored as its distance from `least` in a byte or a word. */
export function range(least: number, most: number): Codec<number> {
  const distance = checked(most - least > 0xff ? u16 : u8, (value) => value <= most - least);
  return {
    read: (cursor) => distance.read(cursor) + least,
    write: (cursor, value) => distance.write(cursor, value - least),
  };
}

const bit = range(0, 1);
export const bool: Codec<boolean> = {
  read: (cursor) => bit.read(cursor) === 1,
  write: (cursor, value) => u8.write(cursor, Number(value)),
};

/** Bytes, after their count. */
export function countedBytes(count: Codec<number>): Codec<Uint8Array> {
  return {
    read: (cursor) => cursor.bytes.subarray(take(cursor, count.read(cursor)), cursor.at),
    write(cursor, value): void {
      count.write(cursor, value.length);
      cursor.bytes.set(value, take(cursor, value.length));
    },
  };
}

export function countedText(count: Codec<number>): Codec<string> {
  const bytes = countedBytes(count);
  return {
    read: (cursor) => textOf(bytes.read(cursor)),
    write: (cursor, value) => bytes.write(cursor, bytesOf(value)),
  };
}

export const blob = countedBytes(u16);
export const text = countedText(u16);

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

export function optional<Value>(codec: Codec<Value>): Codec<Value | undefined> {
  return {
    read: (cursor) => (bool.read(cursor) ? codec.read(cursor) : undefined),
    write(cursor, value): void {
      bool.write(cursor, value !== undefined);
      if (value !== undefined) codec.write(cursor, value);
    },
  };
}

/** Items, after their count. */
export function list<Item>(item: Codec<Item>, count = u8): Codec<readonly Item[]> {
  return {
    read: (cursor) => Array.from({ length: count.read(cursor) }, () => item.read(cursor)),
    write(cursor, items): void {
      count.write(cursor, items.length);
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
