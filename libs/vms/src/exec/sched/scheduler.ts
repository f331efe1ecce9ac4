// The scheduler: which process has the processor, and why the others do not.
//
// Every PCB but the current one is in exactly one queue: a wait state's, a common event cluster's, or
// one of the queues of computable processes, resident (COM) or outswapped (COMO). Priorities are stored
// upside down, 0 being the most urgent. Guarded by IPL$_SYNCH.
import { Ipr } from '@vaxcluster/vax';
import {
  Bugcheck,
  bytes,
  byte,
  CEB,
  defineCells,
  DYN,
  EVT,
  hex,
  IPL,
  long,
  masksOf,
  PCB,
  type Pcb,
  PCB_STATUS_BITS,
  PRI,
  STATE,
  type View,
  WQH,
} from '../../defs';
import type { Executive } from '../executive';
import { initQueue, insertLast, queueEntries, removeFromQueue } from '../queue';
import {
  flipPriority,
  LOWEST_REAL_TIME,
  PriorityQueues,
  QUEUE_ARRAY_BYTES,
} from './priority-queues';

const { PSWAPM, RES } = masksOf(PCB_STATUS_BITS);
/** By PRI$_ class. */
const BOOSTS = [0, 2, 3, 4, 6];
const RESOURCE_LIMIT = 32;

const statesOf = (...states: number[]): number =>
  states.reduce((set, state) => set | (1 << state), 0);
const { COLPG, MWAIT, CEF, PFW, LEF, LEFO, HIB, HIBO, SUSP, SUSPO, FPG, COM, COMO } = STATE;

/** The wait states that each event ends. Only suspension is deaf to an AST. */
const SIGNIFICANT_IN: Readonly<Record<number, number>> = {
  [EVT.AST]: statesOf(COLPG, MWAIT, CEF, PFW, LEF, LEFO, HIB, HIBO, FPG),
  [EVT.EVENT]: statesOf(CEF, LEF, LEFO),
  [EVT.WAKE]: statesOf(HIB, HIBO),
  [EVT.RESUME]: statesOf(SUSP, SUSPO),
  [EVT.PFCOM]: statesOf(PFW),
  [EVT.FPGA]: statesOf(FPG),
  [EVT.COLPGA]: statesOf(COLPG),
};

/** These have an outswapped twin, one number higher. The other states serve for both. */
const TWINNED = statesOf(LEF, HIB, SUSP, COM);

const waitHeader = bytes(WQH.lengthBytes);

export const SCHEDULER_CELLS = defineCells({
  computableQueues: [long, 'SCH$AQ_COMH'],
  computableTails: [bytes(QUEUE_ARRAY_BYTES - 4), 'SCH$AQ_COMT'],
  outswappedQueues: [long, 'SCH$AQ_COMOH'],
  outswappedTails: [bytes(QUEUE_ARRAY_BYTES - 4), 'SCH$AQ_COMOT'],
  // An array indexed by state. There is no state 0, and CEF's entry is unused.
  waitQueues: [waitHeader, 'SCH$AQ_WQHDR'],
  collidedPage: [waitHeader, 'SCH$GQ_COLPGWQ'],
  miscellaneous: [bytes(2 * WQH.lengthBytes), 'SCH$GQ_MWAIT'],
  pageFault: [waitHeader, 'SCH$GQ_PFWQ'],
  localFlags: [waitHeader, 'SCH$GQ_LEFWQ'],
  localFlagsOutswapped: [waitHeader, 'SCH$GQ_LEFOWQ'],
  hibernating: [waitHeader, 'SCH$GQ_HIBWQ'],
  hibernatingOutswapped: [waitHeader, 'SCH$GQ_HIBOWQ'],
  suspended: [waitHeader, 'SCH$GQ_SUSP'],
  suspendedOutswapped: [waitHeader, 'SCH$GQ_SUSPO'],
  freePage: [waitHeader, 'SCH$GQ_FPGWQ'],
  currentPcb: [long, 'SCH$GL_CURPCB'],
  occupiedQueues: [long, 'SCH$GL_COMQS'],
  occupiedOutswappedQueues: [long, 'SCH$GL_COMOQS'],
  awaitedResources: [long, 'SCH$GL_RESMASK'],
  currentPriority: [byte, 'SCH$GB_PRI'],
  switchCount: [long, 'PMS$GL_SWITCH'],
});

export class Scheduler {
  /** Memory management's part: called when an outswapped process becomes computable. */
  wakeSwapper = (): void => undefined;
  /** Memory management's part of a normal process's quantum end. */
  onQuantumEnd: (pcb: Pcb) => void = () => undefined;
  private readonly cells: View<typeof SCHEDULER_CELLS>;
  private readonly resident: PriorityQueues;
  private readonly outswapped: PriorityQueues;

  constructor(private readonly exec: Executive) {
    const { memory } = exec;
    this.cells = exec.cells(SCHEDULER_CELLS);
    this.resident = new PriorityQueues(
      memory,
      exec.symbol('SCH$AQ_COMH'),
      exec.symbol('SCH$GL_COMQS'),
    );
    this.outswapped = new PriorityQueues(
      memory,
      exec.symbol('SCH$AQ_COMOH'),
      exec.symbol('SCH$GL_COMOQS'),
    );
    for (let state = COLPG; state < COM; state++) {
      initQueue(memory, this.stateQueue(state).address);
      this.stateQueue(state).state = state;
    }
  }

  get current(): Pcb {
    return PCB.at(this.exec.memory, this.cells.currentPcb);
  }

  get hasComputable(): boolean {
    return this.cells.occupiedQueues !== 0;
  }

  /** The most urgent process in COMO. */
  get firstOutswapped(): Pcb | undefined {
    return this.outswapped.first;
  }

  isCurrent(pcb: Pcb): boolean {
    return pcb.address === this.cells.currentPcb;
  }

  /** Those in a wait state, longest waiting first, or in COM or COMO, most urgent first. */
  inState(state: number): Pcb[] {
    const { memory, processes } = this.exec;
    if (state === COM || state === COMO) return this.queuesOf(state).all();
    if (state === CEF || state === STATE.CUR)
      return processes.all().filter((pcb) => pcb.state === state);
    return queueEntries(memory, this.stateQueue(state).address).map((address) =>
      PCB.at(memory, address),
    );
  }

  /** Queues the current process in a wait state. SCH$WAITL must follow, at the IPL that this sets. */
  beginWait(state: number): void {
    const { cpu, addressSpaces, parameters, timers } = this.exec;
    const pcb = this.current;
    cpu.writeIpr(Ipr.IPL, IPL.SYNCH);
    this.enter(pcb, state);
    pcb.waitTime = timers.upSeconds;
    // A mutex's address is not a resource number.
    if (state === MWAIT && pcb.waitMask < RESOURCE_LIMIT)
      this.cells.awaitedResources |= 1 << pcb.waitMask;
    // With only NULL left, no quantum end will tell the swapper that this process could make way.
    const leavesNodeIdle = this.resident.firstPriority === flipPriority(0);
    if (leavesNodeIdle && this.firstOutswapped && (pcb.status & PSWAPM) === 0) this.wakeSwapper();
    // A process that waits often would otherwise never reach the end of its quantum.
    const phd = addressSpaces.headerOf(pcb);
    phd.quantum = Math.min(phd.quantum + parameters.IOTA, 0);
  }

  /** Report system event: ends the process's wait if the event is one that its state waits for. */
  reportEvent(pcb: Pcb, event: number, boostClass: number): void {
    if ((SIGNIFICANT_IN[event] & (1 << pcb.state)) !== 0) this.endWait(pcb, boostClass);
  }

  /** Makes a waiting process computable, with the boost that the event earns. Others are left be. */
  endWait(pcb: Pcb, boostClass: number): void {
    if (pcb.state >= COM) return;
    this.leaveQueue(pcb);
    this.makeComputable(pcb, boostClass);
  }

  /** Ends one process's wait for a resource or a mutex, if that is what it is waiting for. */
  endResourceWait(pcb: Pcb, resource: number): void {
    if (pcb.state === MWAIT && pcb.waitMask === resource) this.endWait(pcb, PRI.RESAVL);
  }

  /** Ends every wait for a resource, or for the mutex at that address. */
  declareAvailable(resource: number): void {
    if (resource < RESOURCE_LIMIT) {
      if ((this.cells.awaitedResources & (1 << resource)) === 0) return;
      this.cells.awaitedResources &= ~(1 << resource);
    }
    if (this.stateQueue(MWAIT).count === 0) return;
    for (const pcb of this.inState(MWAIT)) this.endResourceWait(pcb, resource);
  }

  /** Queues a process that is in no queue, and sees that it gets the processor if it should. */
  makeComputable(pcb: Pcb, boostClass: number): void {
    const base = flipPriority(pcb.basePriority);
    const boosted = Math.max(flipPriority(pcb.priority), base + (BOOSTS[boostClass] ?? 0));
    pcb.priority = flipPriority(boosted >= LOWEST_REAL_TIME ? base : boosted);
    this.enter(pcb, (pcb.status & RES) === 0 ? COMO : COM);
    if (pcb.state === COMO) this.wakeSwapper();
    else this.preemptIfOutranked();
  }

  /** Records an inswap or outswap, moving the process to its state's twin if there is one. */
  setResident(pcb: Pcb, isResident: boolean): void {
    const wasResident = (pcb.status & RES) !== 0;
    pcb.status = isResident ? pcb.status | RES : pcb.status & ~RES;
    const residentState = wasResident ? pcb.state : pcb.state - 1;
    if (wasResident === isResident || (TWINNED & (1 << residentState)) === 0) return;
    this.leaveQueue(pcb);
    this.enter(pcb, isResident ? residentState : residentState + 1);
    if (pcb.state === COM) this.preemptIfOutranked();
  }

  /** Takes both as they are stored. */
  setPriorities(pcb: Pcb, basePriority: number, priority: number): void {
    const { state } = pcb;
    const isQueuedByPriority = state === COM || state === COMO;
    if (isQueuedByPriority) this.leaveQueue(pcb);
    pcb.basePriority = basePriority;
    pcb.priority = priority;
    if (isQueuedByPriority) this.enter(pcb, state);
    if (state === STATE.CUR) this.cells.currentPriority = priority;
    this.preemptIfOutranked();
  }

  /** Takes it as it is displayed. A mutex's owner gets it when it lets the mutex go. */
  setBasePriority(pcb: Pcb, priority: number): void {
    const stored = flipPriority(priority);
    if (pcb.mutexCount > 0) pcb.savedBasePriority = pcb.savedPriority = stored;
    else this.setPriorities(pcb, stored, stored);
  }

  /** While no process is current NULL stands in, for the sake of interrupts before the next choice. */
  forgetCurrent(): void {
    this.cells.currentPcb = this.exec.symbol('SCH$GL_NULLPCB');
  }

  requestReschedule(): void {
    this.exec.cpu.writeIpr(Ipr.SIRR, IPL.SCHED);
  }

  /** Puts a preempted process at the back of its priority's queue. */
  enqueue(pcb: Pcb): void {
    this.enter(pcb, COM);
  }

  /** Makes the most urgent computable process current, ready for LDPCTX. NULL is always there. */
  selectNext(): void {
    const { cells } = this;
    const pcb = this.resident.first;
    if (!pcb) throw new Bugcheck('QUEUEMPTY', 'no computable process');
    if (pcb.type !== DYN.PCB) throw new Bugcheck('NOTPCB', hex(pcb.address));

    this.resident.remove(pcb);
    pcb.state = STATE.CUR;
    // A boost wears off by one step each time the process gets the processor.
    if (pcb.priority < pcb.basePriority) pcb.priority++;
    cells.currentPcb = pcb.address;
    cells.currentPriority = pcb.priority;
    cells.switchCount++;
    this.exec.cpu.writeIpr(Ipr.PCBB, pcb.hardwarePcb);
  }

  /** Takes a process off whichever queue its state puts it in. */
  private leaveQueue(pcb: Pcb): void {
    this.uncountWaiter(pcb);
    this.unlink(pcb);
  }

  /** The two halves of {@link leaveQueue}, which kernel-mode programs call one by one. */
  uncountWaiter(pcb: Pcb): void {
    const { state } = pcb;
    if (state < COM) this.waitQueueOf(pcb, state).count--;
  }

  unlink(pcb: Pcb): void {
    const { state } = pcb;
    if (state >= COM) this.queuesOf(state).remove(pcb);
    else removeFromQueue(this.exec.memory, pcb.address);
  }

  private enter(pcb: Pcb, state: number): void {
    pcb.state = state;
    if (state >= COM) return this.queuesOf(state).add(pcb);
    const queue = this.waitQueueOf(pcb, state);
    insertLast(this.exec.memory, queue.address, pcb.address);
    queue.count++;
  }

  private preemptIfOutranked(): void {
    if (this.resident.firstPriority < this.cells.currentPriority) this.requestReschedule();
  }

  private queuesOf(state: number): PriorityQueues {
    return state === COM ? this.resident : this.outswapped;
  }

  private waitQueueOf(pcb: Pcb, state: number): View<typeof WQH> {
    if (state !== CEF) return this.stateQueue(state);
    const ceb = pcb.waitCluster === 2 ? pcb.commonCluster2 : pcb.commonCluster3;
    return WQH.at(this.exec.memory, ceb + CEB.offset.waitQueue);
  }

  private stateQueue(state: number): View<typeof WQH> {
    const first = this.cells.address + SCHEDULER_CELLS.offset.waitQueues;
    return WQH.at(this.exec.memory, first + state * WQH.lengthBytes);
  }
}
