// Binary formats, each described once for both writing and reading. Numbers are little-endian.
// Reading trusts nothing: whatever does not fit its description throws a MalformedError.
import { specialize } from '../defs';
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

export const u8: Codec<number> = {
  read: (cursor) => cursor.bytes[take(cursor, 1)],
  write: (cursor, value) => void (cursor.bytes[take(cursor, 1)] = value),
};

export const u16: Codec<number> = {
  read(cursor): number {
    const at = take(cursor, 2);
    return cursor.bytes[at] | (cursor.bytes[at + 1] << 8);
  },
  write(cursor, value): void {
    const at = take(cursor, 2);
    cursor.bytes[at] = value;
    cursor.bytes[at + 1] = value >> 8;
  },
};

export const u32: Codec<number> = {
  read: (cursor) => (u16.read(cursor) | (u16.read(cursor) << 16)) >>> 0,
  write(cursor, value): void {
    u16.write(cursor, value & 0xffff);
    u16.write(cursor, value >>> 16);
  },
};

export const u48: Codec<number> = {
  read: (cursor) => u32.read(cursor) + u16.read(cursor) * 2 ** 32,
  write(cursor, value): void {
    u32.write(cursor, value);
    u16.write(cursor, Math.floor(value / 2 ** 32));
  },
};

/** A number from `least` to `most`, stored as its distance from `least` in a byte or a word. */
export function range(least: number, most: number): Codec<number> {
  const distance = most - least > 0xff ? u16 : u8;
  return {
    read: (cursor) => atMost(most, distance.read(cursor) + least),
    write: (cursor, value) => distance.write(cursor, value - least),
  };
}

function atMost(most: number, value: number): number {
  if (value > most) throw new MalformedError('a field is out of range');
  return value;
}

export const bool: Codec<boolean> = {
  read: (cursor) => atMost(1, u8.read(cursor)) === 1,
  write: (cursor, value) => u8.write(cursor, value ? 1 : 0),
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
  return {
    read(cursor): string {
      let value = '';
      for (let at = take(cursor, count.read(cursor)); at < cursor.at; at++)
        value += String.fromCharCode(cursor.bytes[at]);
      return value;
    },
    write(cursor, value): void {
      count.write(cursor, value.length);
      const start = take(cursor, value.length);
      for (let index = 0; index < value.length; index++)
        cursor.bytes[start + index] = value.charCodeAt(index);
    },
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

/** What is read also has the properties of `labels`, which take no room. */
export function record<S extends Shape>(
  shape: S,
  labels: Readonly<Record<string, string>> = {},
): Codec<Values<S>> {
  const names = Object.keys(shape);
  const properties = [
    ...Object.entries(labels).map(([name, label]) => `${name}: '${label}'`),
    ...names.map((name) => `${name}: $${name}.read(cursor)`),
  ];
  const writes = names.map((name) => `$${name}.write(cursor, values.${name});`);
  return specialize(
    Object.fromEntries(names.map((name) => [`$${name}`, shape[name]])),
    `return {
      read: (cursor) => ({ ${properties.join()} }),
      write(cursor, values) { ${writes.join('')} },
    };`,
  );
}

/** One of several records, after a byte that gives its place in the table. Add only at the end. */
export function oneOf<V extends Record<string, Shape>>(variants: V): Codec<Variant<V>> {
  const types = Object.keys(variants);
  const records = types.map((type) => record(variants[type], { type }));
  return {
    read: (cursor) => records[atMost(types.length - 1, u8.read(cursor))].read(cursor) as Variant<V>,
    write(cursor, value): void {
      const index = types.indexOf(value.type as string);
      u8.write(cursor, index);
      records[index].write(cursor, value);
    },
  };
}
