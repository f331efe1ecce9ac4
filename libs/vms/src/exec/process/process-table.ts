// The processes that exist, found by PID through the PCB vector, and their making and unmaking.
//
// An internal PID is a sequence number above an index into the vector. The extended PID, which is the
// one users see, packs both into 21 bits and names the cluster node above them. Guarded by IPL$_SYNCH.
import { Mode } from '@vaxcluster/vax';
import {
  defineCells,
  DYN,
  IPL,
  JIB,
  type Jib,
  long,
  masksOf,
  PCB,
  type Pcb,
  PCB_STATUS_BITS,
  PRI,
  SS,
  type View,
  VmsError,
  word,
} from '../../defs';
import { NO_AST_PENDING } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { initQueue } from '../queue';
import { makePsl } from '../routines/psl';
import { flipPriority } from '../sched/scheduler';
import type { Identity } from './identity';

const { RES, PHDRES } = masksOf(PCB_STATUS_BITS);
const PROCESS_BITS = 21;
const ALL_MODES = 0xf;

export const PROCESS_CELLS = defineCells({
  pcbVector: [long, 'SCH$GL_PCBVEC'],
  sequenceVector: [long, 'SCH$GL_SEQVEC'],
  highestIndex: [long, 'SCH$GL_MAXPIX'],
  indexBits: [long, 'SCH$GL_PIXWIDTH'],
  localNode: [word, 'SCH$GW_LOCALNODE'],
});

export interface ProcessOptions extends Identity {
  readonly name: string;
  readonly priority: number;
  /** A procedure of the system image, called in kernel mode. The process exits if it returns. */
  readonly start: string;
  /** A device name such as `TTA0`. It becomes SYS$INPUT, SYS$OUTPUT, SYS$ERROR, SYS$COMMAND and TT. */
  readonly terminal?: string;
}

const indexOf = (pid: number): number => pid & 0xffff;

/** The ten bits of a CSID that an extended PID carries: two of its sequence number, and its slot. */
export const nodeFieldOfCsid = (csid: number): number => (((csid >>> 16) & 3) << 8) | (csid & 0xff);
export const nodeFieldOfPid = (extendedPid: number): number =>
  (extendedPid >>> PROCESS_BITS) & 0x3ff;

export class ProcessTable {
  private readonly cells: View<typeof PROCESS_CELLS>;

  constructor(private readonly exec: Executive) {
    const slotCount = exec.parameters.MAXPROCESSCNT;
    this.cells = exec.cells(PROCESS_CELLS);
    this.cells.pcbVector = exec.pool.allocateTable(4 * slotCount);
    this.cells.sequenceVector = exec.pool.allocateTable(2 * slotCount);
    this.cells.highestIndex = slotCount - 1;
    this.cells.indexBits = 32 - Math.clz32(slotCount - 1);
  }

  /** By rising index. */
  all(): Pcb[] {
    const count = Math.min(this.cells.highestIndex, 0xffff) + 1;
    return Array.from({ length: count }, (_, index) => this.atIndex(index)).filter(
      (pcb) => pcb !== undefined,
    );
  }

  atIndex(index: number): Pcb | undefined {
    const { memory } = this.exec;
    const address =
      index > this.cells.highestIndex ? 0 : memory.readLong(this.cells.pcbVector + 4 * index);
    return address === 0 ? undefined : PCB.at(memory, address);
  }

  withPid(pid: number): Pcb | undefined {
    const pcb = this.atIndex(indexOf(pid));
    return pcb?.pid === pid ? pcb : undefined;
  }

  /** A PID with no node in it means this node. */
  withExtendedPid(extendedPid: number): Pcb | undefined {
    const pcb = this.atIndex(extendedPid & ((1 << this.cells.indexBits) - 1));
    return pcb?.extendedPid === extendedPid ||
      (pcb && pcb.extendedPid % 2 ** PROCESS_BITS === extendedPid)
      ? pcb
      : undefined;
  }

  /** Process names are unique within a UIC group. */
  withName(name: string, group: number): Pcb | undefined {
    return this.all().find((pcb) => pcb.group === group && pcb.name === name);
  }

  isNull(pcb: Pcb): boolean {
    return indexOf(pcb.pid) === 0;
  }

  jobOf(pcb: Pcb): Jib {
    return JIB.at(this.exec.memory, pcb.jib);
  }

  /** On joining a cluster, makes every extended PID unique across it. */
  setLocalCsid(csid: number): void {
    this.cells.localNode = nodeFieldOfCsid(csid);
    for (const pcb of this.all()) pcb.extendedPid = this.extend(pcb.pid);
  }

  /** Creates a detached process, computable at once. Throws SS$_NOSLOT or SS$_INSFMEM. */
  create(options: ProcessOptions): Pcb {
    const { exec } = this;
    const pcb = this.allocate();
    pcb.status = RES | PHDRES;
    pcb.name = options.name;
    pcb.terminal = options.terminal === undefined ? '' : `${options.terminal}:`;
    pcb.priority = pcb.basePriority = pcb.authorizedPriority = flipPriority(options.priority);
    pcb.astEnabledModes = ALL_MODES;
    initQueue(exec.memory, pcb.address + PCB.offset.astQueue);
    initQueue(exec.memory, pcb.address + PCB.offset.lockQueue);
    this.jobOf(pcb).masterPid = pcb.pid;

    const phd = exec.addressSpaces.create(pcb, indexOf(pcb.pid));
    phd.quantum = -exec.parameters.QUANTUM;
    phd.astLevel = NO_AST_PENDING;
    phd.pc = exec.symbol('EXE$PROCSTRT');
    // At IPL 2 it cannot be deleted before it has finished building itself.
    phd.psl = makePsl(Mode.kernel, IPL.ASTDEL);
    phd.r0 = exec.symbol(options.start);
    this.setIdentity(pcb, options);
    exec.scheduler.makeComputable(pcb, this.isNull(pcb) ? PRI.NULL : PRI.TICOM);
    return pcb;
  }

  /** What is in use of each quota stays charged against its new limit. */
  setIdentity(pcb: Pcb, { quotas, ...identity }: Identity): void {
    const jib = this.jobOf(pcb);
    const phd = this.exec.addressSpaces.headerOf(pcb);
    jib.username = identity.username;
    jib.account = identity.account;
    pcb.uic = identity.uic;
    pcb.privileges = phd.privileges = identity.privileges;
    phd.authorizedPrivileges = identity.authorizedPrivileges;

    const left = (limit: number, oldLimit: number, oldLeft: number): [number, number] => [
      limit,
      Math.max(limit - (oldLimit - oldLeft), 0),
    ];
    [phd.astLimit, pcb.astsLeft] = left(quotas.ASTLM, phd.astLimit, pcb.astsLeft);
    [pcb.bufferedIoLimit, pcb.bufferedIoLeft] = left(
      quotas.BIOLM,
      pcb.bufferedIoLimit,
      pcb.bufferedIoLeft,
    );
    [jib.byteLimit, jib.bytesLeft] = left(quotas.BYTLM, jib.byteLimit, jib.bytesLeft);
    [jib.lockLimit, jib.locksLeft] = left(quotas.ENQLM, jib.lockLimit, jib.locksLeft);
    [jib.timerLimit, jib.timersLeft] = left(quotas.TQELM, jib.timerLimit, jib.timersLeft);
    if (this.exec.scheduler.isCurrent(pcb)) this.copyIdentityToControlRegion();
  }

  copyIdentityToControlRegion(): void {
    const { control, scheduler } = this.exec;
    const { username, account } = this.jobOf(scheduler.current);
    control.username = username;
    control.account = account;
    control.permanentPrivileges = scheduler.current.privileges;
  }

  /** Frees all that is left of a process that has run down and saved its context for the last time. */
  release(pcb: Pcb): void {
    const { exec } = this;
    exec.memory.writeLong(this.cells.pcbVector + 4 * indexOf(pcb.pid), 0);
    exec.dispatcher.forgetProcess(pcb.pid);
    exec.addressSpaces.release(pcb);
    exec.pool.deallocate(this.jobOf(pcb));
    exec.pool.deallocate(pcb);
  }

  /** A PCB and JIB, entered in the first free slot. */
  private allocate(): Pcb {
    const { cells } = this;
    const { memory, pool, addressSpaces } = this.exec;
    let index = 0;
    while (this.atIndex(index)) index++;
    if (index > cells.highestIndex) throw new VmsError(SS.NOSLOT);
    const jib = addressSpaces.hasRoomForProcess ? pool.tryAllocate(JIB, DYN.JIB) : undefined;
    const pcb = jib && pool.tryAllocate(PCB, DYN.PCB);
    if (!pcb) {
      if (jib) pool.deallocate(jib);
      throw new VmsError(SS.INSFMEM);
    }

    const sequenceLimit = Math.min(2 ** (PROCESS_BITS - cells.indexBits), 0x8000) - 1;
    const sequence = (memory.readWord(cells.sequenceVector + 2 * index) % sequenceLimit) + 1;
    memory.writeWord(cells.sequenceVector + 2 * index, sequence);
    memory.writeLong(cells.pcbVector + 4 * index, pcb.address);
    pcb.pid = (sequence << 16) | index;
    pcb.extendedPid = this.extend(pcb.pid);
    pcb.jib = jib.address;
    return pcb;
  }

  private extend(pid: number): number {
    return (
      (this.cells.localNode << PROCESS_BITS) | ((pid >>> 16) << this.cells.indexBits) | indexOf(pid)
    );
  }
}
