// A lookaside list: a queue of free packets of one size, so that allocation needs no search.
import { Bugcheck, hex, POOL_HEADER } from '../../defs';
import type { Executive } from '../executive';
import type { Extent } from '../memory/system-space';
import { initQueue, insertAfter, queueEntries, removeFirst } from '../queue';
import { packetBytesOf, type PacketKind, PoolRegion } from './pool-region';

/** Left in a free packet's size and type fields, to catch a second deallocation. */
const FREE_MARK = 0xdeadfeed;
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
    if (memory.readLong(packet + MARK_OFFSET) === FREE_MARK)
      throw new Bugcheck('DOUBLDEALO', hex(packet));
    memory.writeLong(packet + MARK_OFFSET, FREE_MARK);
    insertAfter(memory, this.header, packet);
  }

  protected freeBlocks(): number[] {
    return queueEntries(this.exec.memory, this.header).map(() => this.packetBytes);
  }
}
