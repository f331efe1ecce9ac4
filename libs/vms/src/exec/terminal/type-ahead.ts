// The type-ahead buffer: a ring in pool that holds, unechoed, what no read has yet asked for.
import { DYN, TYPAHD, type TerminalUcb, type View } from '../../defs';
import type { Executive } from '../executive';

export class TypeAhead {
  private readonly ring: View<typeof TYPAHD>;

  constructor(exec: Executive, ucb: TerminalUcb) {
    this.ring = exec.pool.allocate(TYPAHD, DYN.TYPAHD, exec.parameters.TTY_TYPAHDSZ);
    ucb.typeAhead = this.ring.address;
  }

  get isEmpty(): boolean {
    return this.ring.count === 0;
  }

  get count(): number {
    return this.ring.count;
  }

  /** 0 if there is none. */
  get firstKey(): number {
    return this.isEmpty ? 0 : this.ring.memory.readByte(this.addressOf(this.ring.first));
  }

  /** False if the buffer is full. */
  put(key: number): boolean {
    const { ring } = this;
    if (ring.count >= this.capacity) return false;
    ring.memory.writeByte(this.addressOf(ring.first + ring.count++), key);
    return true;
  }

  take(): number {
    const { ring } = this;
    const key = this.firstKey;
    ring.first = (ring.first + 1) % this.capacity;
    ring.count--;
    return key;
  }

  purge(): void {
    this.ring.count = 0;
  }

  private get capacity(): number {
    return this.ring.size - TYPAHD.lengthBytes;
  }

  private addressOf(position: number): number {
    return this.ring.address + TYPAHD.lengthBytes + (position % this.capacity);
  }
}
