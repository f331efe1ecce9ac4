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

  /** False if the buffer is full. */
  put(key: number): boolean {
    const { ring } = this;
    if (ring.count >= this.capacity) return false;
    ring.memory.writeByte(this.addressOf(ring.first + ring.count++), key);
    return true;
  }

  take(): number {
    const { ring } = this;
    const key = ring.memory.readByte(this.addressOf(ring.first));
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
