// A queue of PCBs for each of the 32 priorities, and a summary longword with a bit for each queue that
// is not empty. Its lowest set bit names the most urgent, however many processes there are.
import { type Memory, PCB, type Pcb } from '../../defs';
import { initQueue, insertLast, isQueueEmpty, queueEntries, removeFromQueue } from '../queue';

const PRIORITY_LEVELS = 32;
const HEADER_BYTES = 8;
export const QUEUE_ARRAY_BYTES = PRIORITY_LEVELS * HEADER_BYTES;
/** As displayed. */
export const LOWEST_REAL_TIME = 16;

/** Converts a priority as displayed to the stored form, and back. */
export const flipPriority = (priority: number): number => PRIORITY_LEVELS - 1 - priority;
export const isRealTime = (pcb: Pcb): boolean => flipPriority(pcb.priority) >= LOWEST_REAL_TIME;

export class PriorityQueues {
  constructor(
    private readonly memory: Memory,
    private readonly headers: number,
    private readonly summary: number,
  ) {
    for (let priority = 0; priority < PRIORITY_LEVELS; priority++)
      initQueue(memory, this.header(priority));
  }

  /** As stored, and 32 if every queue is empty. */
  get firstPriority(): number {
    const occupied = this.memory.readLong(this.summary);
    return occupied === 0 ? PRIORITY_LEVELS : 31 - Math.clz32(occupied & -occupied);
  }

  get first(): Pcb | undefined {
    const { memory, firstPriority } = this;
    if (firstPriority === PRIORITY_LEVELS) return undefined;
    return PCB.at(memory, memory.readLong(this.header(firstPriority)));
  }

  all(): Pcb[] {
    const { memory } = this;
    return Array.from({ length: PRIORITY_LEVELS }, (_, priority) =>
      queueEntries(memory, this.header(priority)),
    )
      .flat()
      .map((address) => PCB.at(memory, address));
  }

  add({ address, priority }: Pcb): void {
    const { memory, summary } = this;
    insertLast(memory, this.header(priority), address);
    memory.writeLong(summary, memory.readLong(summary) | (1 << priority));
  }

  remove({ address, priority }: Pcb): void {
    const { memory, summary } = this;
    removeFromQueue(memory, address);
    if (isQueueEmpty(memory, this.header(priority))) {
      memory.writeLong(summary, memory.readLong(summary) & ~(1 << priority));
    }
  }

  private header(priority: number): number {
    return this.headers + priority * HEADER_BYTES;
  }
}
