// Little-endian fields, as the object, image and library formats lay them out.
import { bytesOf, textOf } from '../defs';
import { CorruptFileError } from './diagnostic';

export class ByteWriter {
  private buffer = new Uint8Array(64);
  length = 0;

  /** The low `size` bytes of a value, for a size of at most four. */
  integer(value: number, size: number): this {
    this.reserve(size);
    for (let index = 0; index < size; index++) this.buffer[this.length++] = value >> (8 * index);
    return this;
  }

  byte(value: number): this {
    return this.integer(value, 1);
  }

  word(value: number): this {
    return this.integer(value, 2);
  }

  long(value: number): this {
    return this.integer(value, 4);
  }

  bytes(bytes: Uint8Array): this {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  text(text: string): this {
    return this.bytes(bytesOf(text));
  }

  /** Text after a byte that holds its length. */
  counted(text: string): this {
    return this.byte(text.length).text(text);
  }

  padTo(length: number, fill = 0): this {
    while (this.length < length) this.byte(fill);
    return this;
  }

  /** Hands over what was written, and starts afresh. */
  take(): Uint8Array {
    const bytes = this.buffer.slice(0, this.length);
    this.length = 0;
    return bytes;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

/** Never reads past the end: that is how most damage to a file shows. */
export class ByteReader {
  position = 0;

  constructor(
    private readonly buffer: Uint8Array,
    private readonly what: string,
  ) {}

  get remaining(): number {
    return this.buffer.length - this.position;
  }

  get atEnd(): boolean {
    return this.remaining <= 0;
  }

  seek(position: number): this {
    this.position = position;
    return this;
  }

  signed(size: number): number {
    const unusedBits = 32 - 8 * size;
    return (this.unsigned(size) << unusedBits) >> unusedBits;
  }

  unsigned(size: number): number {
    const start = this.advance(size);
    let value = 0;
    for (let index = size - 1; index >= 0; index--) {
      value = value * 256 + this.buffer[start + index];
    }
    return value;
  }

  byte(): number {
    return this.unsigned(1);
  }

  word(): number {
    return this.unsigned(2);
  }

  long(): number {
    return this.unsigned(4);
  }

  bytes(count: number): Uint8Array {
    return this.buffer.subarray(this.advance(count), this.position);
  }

  text(length: number): string {
    return textOf(this.bytes(length));
  }

  counted(): string {
    return this.text(this.byte());
  }

  private advance(count: number): number {
    const start = this.position;
    if (start + count > this.buffer.length) throw new CorruptFileError(`${this.what} is cut short`);
    this.position += count;
    return start;
  }
}
