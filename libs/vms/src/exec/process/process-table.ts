// The processes that exist, found by PID through the PCB vector, and their making and unmaking.
//
// An internal PID is a sequence number above an index into the vector. The extended PID, which is the
// one users see, packs both into 21 bits and names the cluster node above them. Guarded by IPL$_SYNCH.
import { Mode } from '@vaxcluster/vax';
import {
  type Acc,
  bytes,
  defineCells,
  DYN,
  IPL,
  JIB,
  type Jib,
  long,
  PCB,
  type Pcb,
  PRI,
  RSN,
  SS,
  type View,
  VmsError,
  word,
} from '../../defs';
import { NO_AST_PENDING } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { initQueue } from '../queue';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { makePsl } from '../routines/psl';
import { flipPriority } from '../sched/priority-queues';
import type { Identity } from './identity';
import { adjustCpuLimit, setQuotas } from './quotas';
import { modeOf, PCB_STATUS } from './status-bits';

const { INTER } = PCB_STATUS;
const PROCESS_BITS = 21;
const ALL_MODES = 0xf;
/** By index: the PCBs that are part of the system image. */
const FIXED_PCBS = ['SCH$GL_NULLPCB', 'SCH$GL_SWPPCB'];

export const PROCESS_CELLS = defineCells({
  // These two are not pointers, but the blocks. Every free slot of the PCB vector points to NULL's.
  nullPcb: [bytes(PCB.lengthBytes), 'SCH$GL_NULLPCB'],
  swapperPcb: [bytes(PCB.offset.pid), 'SCH$GL_SWPPCB'],
  swapperPid: [bytes(PCB.lengthBytes - PCB.offset.pid), 'SCH$GL_SWPPID'],
  pcbVector: [long, 'SCH$GL_PCBVEC'],
  sequenceVector: [long, 'SCH$GL_SEQVEC'],
  highestIndex: [long, 'SCH$GL_MAXPIX'],
  indexBits: [long, 'SCH$GL_PIXWIDTH'],
  localNode: [word, 'SCH$GW_LOCALNODE'],
  processCount: [word, 'SCH$GW_PROCCNT'],
});

export interface ProcessOptions extends Identity {
  readonly name: string;
  readonly priority: number;
  /** A procedure of the system image, called in kernel mode. The process exits if it returns. */
  readonly start: string;
  /** A device name such as `TTA0`. It becomes SYS$INPUT, SYS$OUTPUT, SYS$ERROR, SYS$COMMAND and TT. */
  readonly terminal?: string;
  /** Bits for PCB$L_STS. */
  readonly status?: number;
  /** Makes it a subprocess, which shares its owner's JIB and is deleted with it. */
  readonly owner?: Pcb;
  /** The unit number of the mailbox that is told of its deletion. */
  readonly terminationMailbox?: number;
}

const indexOf = (pid: number): number => pid & 0xffff;

/** The ten bits of a CSID that an extended PID carries: two of its sequence number, and its slot. */
const nodeFieldOfCsid = (csid: number): number => (((csid >>> 16) & 3) << 8) | (csid & 0xff);

export class ProcessTable {
  /** Each is given the accounting record of every process that is deleted, unless that has NOACNT. */
  readonly accountants: ((record: Acc, pcb: Pcb, frame: Frame) => Routine | void)[] = [];
  private readonly cells: View<typeof PROCESS_CELLS>;
  private readonly nullPcb: number;

  constructor(private readonly exec: Executive) {
    const slotCount = exec.parameters.MAXPROCESSCNT;
    this.cells = exec.cells(PROCESS_CELLS);
    this.cells.pcbVector = exec.pool.allocateTable(4 * slotCount);
    this.cells.sequenceVector = exec.pool.allocateTable(2 * slotCount);
    this.cells.highestIndex = slotCount - 1;
    this.cells.indexBits = 32 - Math.clz32(slotCount - 1);
    this.nullPcb = exec.symbol('SCH$GL_NULLPCB');
    for (let index = 0; index < slotCount; index++) this.setSlot(index, this.nullPcb);
  }

  /** By rising index. */
  all(): Pcb[] {
    const all: Pcb[] = [];
    for (let index = 0, count = this.slotCount; index < count; index++) {
      const pcb = this.atIndex(index);
      if (pcb) all.push(pcb);
    }
    return all;
  }

  /** The first process whose index is at least this. */
  firstFrom(from: number): Pcb | undefined {
    let pcb: Pcb | undefined;
    for (let index = from; !pcb && index < this.slotCount; index++) pcb = this.atIndex(index);
    return pcb;
  }

  atIndex(index: number): Pcb | undefined {
    const { memory } = this.exec;
    if (index > this.cells.highestIndex) return undefined;
    const address = memory.readLong(this.cells.pcbVector + 4 * index);
    return address === this.nullPcb && index !== 0 ? undefined : PCB.at(memory, address);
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
    return pcb.address === this.nullPcb;
  }

  jobOf(pcb: Pcb): Jib {
    return JIB.at(this.exec.memory, pcb.jib);
  }

  /** On joining a cluster, makes every extended PID unique across it. */
  setLocalCsid(csid: number): void {
    this.cells.localNode = nodeFieldOfCsid(csid);
    for (const pcb of this.all()) {
      pcb.extendedPid = this.extend(pcb.pid);
      if (pcb.owner !== 0) pcb.extendedOwner = this.extend(pcb.owner);
    }
  }

  /** Creates a process in COMO, for the swapper to give a shell. Throws SS$_NOSLOT or SS$_INSFMEM. */
  create(options: ProcessOptions): Pcb {
    const { exec } = this;
    const { owner } = options;
    const pcb = this.allocate(owner);
    pcb.status = (options.status ?? 0) | (options.terminal === undefined ? 0 : INTER);
    pcb.terminationMailbox = options.terminationMailbox ?? 0;
    pcb.accessRights = pcb.address + PCB.offset.privileges;
    pcb.name = options.name;
    pcb.terminal = options.terminal === undefined ? '' : `${options.terminal}:`;
    pcb.priority = pcb.basePriority = pcb.authorizedPriority = flipPriority(options.priority);
    pcb.astEnabledModes = ALL_MODES;
    pcb.defaultProtection = owner?.defaultProtection ?? exec.parameters.RMS_FILEPROT;
    initQueue(exec.memory, pcb.address + PCB.offset.astQueue);
    initQueue(exec.memory, pcb.address + PCB.offset.lockQueue);
    initQueue(exec.memory, pcb.address + PCB.offset.accessList);
    if (!owner) initQueue(exec.memory, pcb.jib + JIB.offset.mountList);
    if (owner) this.adopt(owner, pcb, options.quotas.CPULM ?? 0);
    else Object.assign(this.jobOf(pcb), { masterPid: pcb.pid, jobType: modeOf(pcb) });

    const phd = exec.addressSpaces.create(pcb, indexOf(pcb.pid));
    phd.quantum = -exec.parameters.QUANTUM;
    phd.authorizedPriority = pcb.authorizedPriority;
    phd.cpuLimitMode = Mode.user;
    phd.astLevel = NO_AST_PENDING;
    phd.pc = exec.symbol('EXE$PROCSTRT');
    // At IPL 2 it cannot be deleted before it has finished building itself.
    phd.psl = makePsl(Mode.kernel, IPL.ASTDEL);
    phd.r0 = exec.symbol(options.start);
    this.setIdentity(pcb, options);
    exec.scheduler.makeComputable(pcb, this.isNull(pcb) ? PRI.NULL : PRI.TICOM);
    return pcb;
  }

  setIdentity(pcb: Pcb, identity: Identity): void {
    const { username, account, maxJobs = 0, maxDetached = 0 } = identity;
    const phd = this.exec.addressSpaces.headerOf(pcb);
    if (pcb.owner === 0)
      Object.assign(this.jobOf(pcb), { username, account, maxJobs, maxDetached });
    pcb.uic = identity.uic;
    pcb.privileges = phd.privileges = identity.privileges;
    phd.authorizedPrivileges = identity.authorizedPrivileges;
    setQuotas(this.exec, pcb, identity.quotas);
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
    const owner = this.withPid(pcb.owner);
    if (owner) this.disown(owner, pcb);
    this.setSlot(indexOf(pcb.pid), this.nullPcb);
    this.cells.processCount--;
    exec.scheduler.forgetCurrent();
    exec.dispatcher.forgetProcess(pcb.pid);
    exec.addressSpaces.release(pcb);
    if (pcb.owner === 0) exec.pool.deallocate(this.jobOf(pcb));
    exec.pool.deallocate(pcb);
  }

  private adopt(owner: Pcb, pcb: Pcb, cpuLimit: number): void {
    pcb.owner = owner.pid;
    pcb.extendedOwner = owner.extendedPid;
    pcb.rights = owner.rights;
    owner.subprocessCount++;
    this.jobOf(pcb).subprocessCount++;
    adjustCpuLimit(this.exec, owner, -cpuLimit);
  }

  private disown(owner: Pcb, pcb: Pcb): void {
    const { cpuLimit, cpuTicks } = this.exec.addressSpaces.headerOf(pcb);
    owner.subprocessCount--;
    this.jobOf(pcb).subprocessCount--;
    adjustCpuLimit(this.exec, owner, Math.max(cpuLimit - cpuTicks, 0));
    this.exec.scheduler.endResourceWait(owner, RSN.ASTWAIT);
  }

  private get slotCount(): number {
    return Math.min(this.cells.highestIndex, 0xffff) + 1;
  }

  private setSlot(index: number, pcb: number): void {
    this.exec.memory.writeLong(this.cells.pcbVector + 4 * index, pcb);
  }

  /** A PCB in the first free slot, with its owner's JIB or a new one. */
  private allocate(owner: Pcb | undefined): Pcb {
    const { cells } = this;
    const { memory, pool, addressSpaces } = this.exec;
    const nullPcb = PCB.at(memory, this.nullPcb);
    let index = 0;
    if (nullPcb.pid !== 0) while (index < this.slotCount && this.atIndex(index)) index++;
    if (index === this.slotCount) throw new VmsError(SS.NOSLOT);
    if (!addressSpaces.hasRoomForProcess) throw new VmsError(SS.INSFMEM);
    const pcb =
      index < FIXED_PCBS.length
        ? Object.assign(PCB.at(memory, this.exec.symbol(FIXED_PCBS[index])), {
            size: PCB.lengthBytes,
            type: DYN.PCB,
          })
        : pool.allocate(PCB, DYN.PCB);
    const jib = owner ? this.jobOf(owner) : pool.tryAllocate(JIB, DYN.JIB);
    if (!jib) {
      pool.deallocate(pcb);
      throw pool.exhaustion();
    }

    const sequenceLimit = Math.min(2 ** (PROCESS_BITS - cells.indexBits), 0x8000) - 1;
    const sequence = (memory.readWord(cells.sequenceVector + 2 * index) % sequenceLimit) + 1;
    memory.writeWord(cells.sequenceVector + 2 * index, sequence);
    this.setSlot(index, pcb.address);
    cells.processCount++;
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
