// The kinds of field a block can have. Each knows its size and how to read and write itself.
import { type Memory, readQuad, writeQuad } from './memory';
import { bytesOf, textOf } from './text';

export interface FieldKind<Value> {
  /** The letter in the field's symbol: the L of PCB$L_PID. */
  readonly letter: string;
  readonly sizeBytes: number;
  /** Set for a kind that is read and written as it is, by the Memory methods of that name. */
  readonly unit?: 'Byte' | 'Word' | 'Long';
  read(memory: Memory, address: number): Value;
  write(memory: Memory, address: number, value: Value): void;
}

/** A block's place in some memory. Two views are of the same block if their addresses are equal. */
export interface Located {
  readonly memory: Memory;
  readonly address: number;
}

function kind<Value>(
  letter: string,
  sizeBytes: number,
  read: FieldKind<Value>['read'],
  write: FieldKind<Value>['write'],
): FieldKind<Value> {
  return { letter, sizeBytes, read, write };
}

function unsigned(unit: 'Byte' | 'Word' | 'Long', sizeBytes: number): FieldKind<number> {
  return {
    letter: unit[0],
    sizeBytes,
    unit,
    read: (memory, address) => memory[`read${unit}`](address),
    write: (memory, address, value) => memory[`write${unit}`](address, value),
  };
}

export const byte = unsigned('Byte', 1);
export const word = unsigned('Word', 2);
export const long = unsigned('Long', 4);

export const signedByte = kind<number>(
  'B',
  1,
  (memory, address) => (memory.readByte(address) << 24) >> 24,
  (memory, address, value) => memory.writeByte(address, value),
);

export const signedWord = kind<number>(
  'W',
  2,
  (memory, address) => (memory.readWord(address) << 16) >> 16,
  (memory, address, value) => memory.writeWord(address, value),
);

export const signedLong = kind<number>(
  'L',
  4,
  (memory, address) => memory.readLong(address) | 0,
  (memory, address, value) => memory.writeLong(address, value),
);

export const quad = kind('Q', 8, readQuad, writeQuad);

/** A quadword of milliseconds, which a number holds exactly. */
export const moment = kind<number>(
  'Q',
  8,
  (memory, address) => memory.readLong(address + 4) * 2 ** 32 + memory.readLong(address),
  (memory, address, value) => {
    memory.writeLong(address, value >>> 0);
    memory.writeLong(address + 4, Math.floor(value / 2 ** 32));
  },
);

export const flag = kind<boolean>(
  'B',
  1,
  (memory, address) => memory.readByte(address) !== 0,
  (memory, address, value) => memory.writeByte(address, Number(value)),
);

/** Plain bytes: a value block, a queue header, a table. */
export function bytes(sizeBytes: number, letter = 'T'): FieldKind<Uint8Array> {
  return kind(
    letter,
    sizeBytes,
    (memory, address) => memory.readBytes(address, sizeBytes),
    (memory, address, value) => memory.writeBytes(address, value.subarray(0, sizeBytes)),
  );
}

/** A length byte and then the text, in `sizeBytes` bytes altogether. */
export function counted(sizeBytes: number): FieldKind<string> {
  const room = sizeBytes - 1;
  return kind(
    'T',
    sizeBytes,
    (memory, address) =>
      textOf(memory.readBytes(address + 1, Math.min(memory.readByte(address), room))),
    (memory, address, value) => {
      const text = value.slice(0, room);
      memory.writeBytes(address, bytesOf(String.fromCharCode(text.length) + text));
    },
  );
}

/** Text filled out with spaces, which a read leaves off. */
export function padded(sizeBytes: number): FieldKind<string> {
  return kind(
    'T',
    sizeBytes,
    (memory, address) => textOf(memory.readBytes(address, sizeBytes)).replace(/[ \0]+$/, ''),
    (memory, address, value) =>
      memory.writeBytes(address, bytesOf(value.padEnd(sizeBytes).slice(0, sizeBytes))),
  );
}
