// The scheduler: which process has the processor, and why the others do not.
//
// Every PCB but the current one is in exactly one queue: a wait state's, or one of the 32 queues of
// computable processes. Priorities are stored upside down, 0 being the most urgent, so that the
// lowest set bit of SCH$GL_COMQS names the queue to take from. Guarded by IPL$_SYNCH.
import { Ipr } from '@vaxcluster/vax';
import {
  Bugcheck,
  byte,
  bytes,
  defineCells,
  DYN,
  hex,
  IPL,
  long,
  PCB,
  type Pcb,
  PRI,
  STATE,
  type View,
  WQH,
} from '../../defs';
import type { Executive } from '../executive';
import { initQueue, insertLast, isQueueEmpty, queueEntries, removeFromQueue } from '../queue';

const PRIORITY_LEVELS = 32;
const QUEUE_HEADER_BYTES = 8;
const LOWEST_REAL_TIME = 16;
/** By PRI$_ class. */
const BOOSTS = [0, 2, 3, 4, 6];

/** Converts a priority as displayed to the stored form, and back. */
export const flipPriority = (priority: number): number => PRIORITY_LEVELS - 1 - priority;

export const SCHEDULER_CELLS = defineCells({
  computableQueues: [bytes(PRIORITY_LEVELS * QUEUE_HEADER_BYTES), 'SCH$AQ_COMH'],
  waitQueues: [bytes(STATE.COM * WQH.lengthBytes), 'SCH$AQ_WQHDR'],
  currentPcb: [long, 'SCH$GL_CURPCB'],
  occupiedQueues: [long, 'SCH$GL_COMQS'],
  awaitedResources: [long, 'SCH$GL_RESMASK'],
  currentPriority: [byte, 'SCH$GB_PRI'],
});

export class Scheduler {
  private readonly cells: View<typeof SCHEDULER_CELLS>;

  constructor(private readonly exec: Executive) {
    this.cells = exec.cells(SCHEDULER_CELLS);
    for (let priority = 0; priority < PRIORITY_LEVELS; priority++) {
      initQueue(exec.memory, this.computableQueue(priority));
    }
    for (let state = STATE.COLPG; state < STATE.COM; state++) {
      initQueue(exec.memory, this.waitQueue(state).address);
      this.waitQueue(state).state = state;
    }
  }

  get current(): Pcb {
    return PCB.at(this.exec.memory, this.cells.currentPcb);
  }

  get hasComputable(): boolean {
    return this.cells.occupiedQueues !== 0;
  }

  isCurrent(pcb: Pcb): boolean {
    return pcb.address === this.cells.currentPcb;
  }

  /** Queues the current process in a wait state. SCH$WAIT must follow, at the IPL that this sets. */
  beginWait(state: number): void {
    const pcb = this.current;
    const queue = this.waitQueue(state);
    this.exec.cpu.writeIpr(Ipr.IPL, IPL.SYNCH);
    pcb.state = state;
    insertLast(this.exec.memory, queue.address, pcb.address);
    queue.count++;
    if (state === STATE.MWAIT) this.cells.awaitedResources |= 1 << pcb.waitMask;
    // A process that waits often would otherwise never reach the end of its quantum.
    const phd = this.exec.addressSpaces.headerOf(pcb);
    phd.quantum = Math.min(phd.quantum + this.exec.parameters.IOTA, 0);
  }

  /** Makes a waiting process computable, with the boost that the event earns. Others are left be. */
  endWait(pcb: Pcb, boostClass: number): void {
    if (pcb.state >= STATE.COM) return;
    removeFromQueue(this.exec.memory, pcb.address);
    this.waitQueue(pcb.state).count--;
    this.makeComputable(pcb, boostClass);
  }

  /** Ends one process's wait for a resource, if that is what it is waiting for. */
  endResourceWait(pcb: Pcb, resource: number): void {
    if (pcb.state === STATE.MWAIT && pcb.waitMask === resource) this.endWait(pcb, PRI.RESAVL);
  }

  /** Ends every wait for a resource. */
  declareAvailable(resource: number): void {
    const { memory } = this.exec;
    if ((this.cells.awaitedResources & (1 << resource)) === 0) return;
    this.cells.awaitedResources &= ~(1 << resource);
    for (const address of queueEntries(memory, this.waitQueue(STATE.MWAIT).address)) {
      this.endResourceWait(PCB.at(memory, address), resource);
    }
  }

  /** Queues a process that is in no queue, and asks for a reschedule if it should preempt. */
  makeComputable(pcb: Pcb, boostClass: number): void {
    const base = flipPriority(pcb.basePriority);
    const boosted = Math.max(flipPriority(pcb.priority), base + BOOSTS[boostClass]);
    pcb.priority = flipPriority(boosted >= LOWEST_REAL_TIME ? base : boosted);
    this.enqueue(pcb);
    if (pcb.priority <= this.cells.currentPriority) this.requestReschedule();
  }

  setBasePriority(pcb: Pcb, priority: number): void {
    const wasQueued = pcb.state === STATE.COM;
    if (wasQueued) this.dequeue(pcb);
    pcb.basePriority = pcb.priority = flipPriority(priority);
    if (wasQueued) this.enqueue(pcb);
    this.requestReschedule();
  }

  requestReschedule(): void {
    this.exec.cpu.writeIpr(Ipr.SIRR, IPL.SCHED);
  }

  /** Starts a new quantum. A real-time process keeps the processor; any other goes to the back. */
  endQuantum(): void {
    const pcb = this.current;
    this.exec.addressSpaces.headerOf(pcb).quantum = -this.exec.parameters.QUANTUM;
    if (flipPriority(pcb.priority) < LOWEST_REAL_TIME) this.requestReschedule();
  }

  /** Puts a preempted process at the back of its priority's queue. */
  enqueue(pcb: Pcb): void {
    pcb.state = STATE.COM;
    insertLast(this.exec.memory, this.computableQueue(pcb.priority), pcb.address);
    this.cells.occupiedQueues |= 1 << pcb.priority;
  }

  /** Makes the most urgent computable process current, ready for LDPCTX. NULL is always there. */
  selectNext(): void {
    const { cells } = this;
    const { memory, cpu } = this.exec;
    const occupied = cells.occupiedQueues;
    if (occupied === 0) throw new Bugcheck('QUEUEMPTY', 'no computable process');
    const priority = 31 - Math.clz32(occupied & -occupied);
    const pcb = PCB.at(memory, memory.readLong(this.computableQueue(priority)));
    if (pcb.type !== DYN.PCB) throw new Bugcheck('NOTPCB', hex(pcb.address));

    this.dequeue(pcb);
    pcb.state = STATE.CUR;
    // A boost wears off by one step each time the process gets the processor.
    if (pcb.priority < pcb.basePriority) pcb.priority++;
    cells.currentPcb = pcb.address;
    cells.currentPriority = pcb.priority;
    cpu.writeIpr(Ipr.PCBB, pcb.hardwarePcb);
  }

  private dequeue(pcb: Pcb): void {
    const { memory } = this.exec;
    removeFromQueue(memory, pcb.address);
    if (isQueueEmpty(memory, this.computableQueue(pcb.priority))) {
      this.cells.occupiedQueues &= ~(1 << pcb.priority);
    }
  }

  private computableQueue(priority: number): number {
    return (
      this.cells.address + SCHEDULER_CELLS.offset.computableQueues + priority * QUEUE_HEADER_BYTES
    );
  }

  private waitQueue(state: number): View<typeof WQH> {
    const first = this.cells.address + SCHEDULER_CELLS.offset.waitQueues;
    return WQH.at(this.exec.memory, first + state * WQH.lengthBytes);
  }
}
