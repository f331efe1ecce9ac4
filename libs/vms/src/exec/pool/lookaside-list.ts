// A lookaside list: a queue of free packets of one size, so that allocation needs no search.
import { Bugcheck, hex, POOL_HEADER } from '../../defs';
import type { Executive } from '../executive';
import type { Extent } from '../memory/system-space';
import { initQueue, insertAfter, queueEntries, removeFirst } from '../queue';
import { packetBytesOf, type PacketKind, PoolRegion } from './pool-region';

/** Left around a free packet's type, to catch a second deallocation. The type says what it last was. */
const FREE_MARK = 0x7e00feed;
const TYPE_MASK = 0x00ff0000;
const [MARK_OFFSET] = POOL_HEADER.size;

export class LookasideList extends PoolRegion {
  readonly packetBytes: number;
  /** A smaller request would waste too much of a packet. */
  readonly leastBytes: number;
  private readonly header: number;

  constructor(exec: Executive, kind: PacketKind, extent: Extent) {
    super(exec, extent, exec.symbol(`MMG$GL_${kind}NEXT`));
    this.packetBytes = packetBytesOf(exec.parameters, kind);
    this.leastBytes = kind === 'LRP' ? exec.parameters.LRPMIN : 0;
    this.header = exec.symbol(`IOC$GL_${kind}FL`);
    initQueue(exec.memory, this.header);
    this.preallocate(exec.parameters[`${kind}COUNT`], this.packetBytes);
  }

  allocate(): number | undefined {
    const { memory } = this.exec;
    const packet = removeFirst(memory, this.header) ?? this.extend(this.packetBytes);
    if (packet !== undefined) memory.writeLong(packet + MARK_OFFSET, 0);
    return packet;
  }

  deallocate(packet: number): void {
    const { memory } = this.exec;
    const old = memory.readLong(packet + MARK_OFFSET);
    if ((old & ~TYPE_MASK) === FREE_MARK) throw new Bugcheck('DOUBLDEALO', hex(packet));
    memory.writeLong(packet + MARK_OFFSET, FREE_MARK | (old & TYPE_MASK));
    insertAfter(memory, this.header, packet);
  }

  protected freeBlocks(): number[] {
    return queueEntries(this.exec.memory, this.header).map(() => this.packetBytes);
  }
}
