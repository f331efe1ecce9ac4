// Every process's address space, from its creation to its deletion, as the rest of the executive
// deals with it. Guarded by IPL$_SYNCH.
import { Mode, PAGE_BYTES, Protection } from '@vaxcluster/vax';
import {
  Bugcheck,
  bytes,
  defineCells,
  DYN,
  hex,
  long,
  type ParameterValues,
  PCB,
  type Pcb,
  PHD,
  type Phd,
  SS,
} from '../../defs';
import type { SystemLayout } from '../boot/system-layout';
import type { Executive } from '../executive';
import { PCB_STATUS } from '../process/status-bits';
import { AddressSpace } from './address-space';
import {
  type ControlRegion,
  controlRegion,
  FIXED_P1_START,
  STACK_BASES,
  USER_STACK_PAGES,
} from './control-region';
import { type HeaderLayout, processHeaderLayout, systemHeaderLayout } from './header-layout';
import { clearPages, createPages } from './pages';
import { makeAttributes } from './pte';
import { fillArea } from './shell';
import { pageOf, S0_BASE } from './system-space';

const { RES } = PCB_STATUS;
const USER_STACK_BASE = STACK_BASES[Mode.user];
const USER_STACK_PTE = makeAttributes(Protection.UW, Mode.user);

export const ADDRESS_SPACE_CELLS = defineCells({
  systemPcb: [bytes(PCB.lengthBytes), 'MMG$AL_SYSPCB'],
  systemHeader: [long, 'MMG$GL_SYSPHD'],
  firstHeader: [long, 'SWP$GL_BALBASE'],
  headerPages: [long, 'SWP$GL_BSLOTSZ'],
});

/** In pages: the limit with which each image starts, the one it can count on, and the highest. */
export interface WorkingSetLimits {
  readonly initial: number;
  readonly quota: number;
  readonly extent: number;
}

export class AddressSpaces {
  readonly controlRegion: ControlRegion;
  /** Its working set holds paged pool, and its section table the global sections. */
  readonly system: AddressSpace;
  private readonly layout: HeaderLayout;
  private readonly firstHeader: number;

  constructor(
    private readonly exec: Executive,
    parameters: ParameterValues,
    { processHeaders, systemHeader }: SystemLayout,
  ) {
    this.controlRegion = controlRegion(parameters);
    this.layout = processHeaderLayout(parameters);
    this.firstHeader = processHeaders;
    const cells = Object.assign(exec.cells(ADDRESS_SPACE_CELLS), {
      systemHeader,
      firstHeader: processHeaders,
      headerPages: this.layout.sizeBytes / PAGE_BYTES,
    });
    const pcb = PCB.at(exec.memory, cells.address);
    Object.assign(pcb, { type: DYN.PCB, status: RES, header: systemHeader });
    this.system = new AddressSpace(exec, pcb, systemHeaderLayout(parameters));
    this.startHeader(this.system);
    exec.fixedPages.map(systemHeader + PAGE_BYTES);
    const { header } = this.system;
    header.firstFreeP1 = S0_BASE - PAGE_BYTES;
    header.workingSetSize = header.workingSetQuota = parameters.SYSMWCNT;
  }

  get current(): AddressSpace {
    return this.of(this.exec.scheduler.current);
  }

  get hasRoomForProcess(): boolean {
    return this.exec.fixedPages.hasRoomFor(1);
  }

  of(pcb: Pcb): AddressSpace {
    return new AddressSpace(this.exec, pcb, this.layout);
  }

  /** The process whose page table holds the entry at this address. */
  withEntryAt(pteAddress: number): AddressSpace {
    const index = Math.floor((pteAddress - this.firstHeader) / this.layout.sizeBytes);
    const pcb = index >= 0 ? this.exec.processes.atIndex(index) : undefined;
    if (!pcb) throw new Bugcheck('BADPTE', hex(pteAddress));
    return this.of(pcb);
  }

  /** The fixed part of a header never moves, and stays in memory when its process is outswapped. */
  headerOf(pcb: Pcb): Phd {
    return PHD.at(this.exec.memory, pcb.header);
  }

  /** Those that have a working set in memory, the system's among them. */
  resident(): AddressSpace[] {
    const pcbs = this.exec.processes.all().filter(({ status }) => (status & RES) !== 0);
    return [...pcbs.map((pcb) => this.of(pcb)), this.system];
  }

  /** Gives a new process the fixed part of its header. The swapper will build the rest. */
  create(pcb: Pcb, index: number): Phd {
    pcb.header = this.firstHeader + index * this.layout.sizeBytes;
    const space = this.of(pcb);
    const { header } = space;
    this.startHeader(space);
    pcb.hardwarePcb = this.exec.memory.physicalAddress(pcb.header + PHD.offset.hardwarePcb);
    header.balanceSlot = index;
    space.setBounds(0, FIXED_P1_START);
    [header.kernelSp, header.executiveSp, header.supervisorSp, header.userSp] = STACK_BASES;
    return header;
  }

  /** Makes the working set quotas in the header the most that it may have, as far as WSMAX allows. */
  authorize(pcb: Pcb): void {
    const header = this.headerOf(pcb);
    const { defaultWorkingSet: initial, workingSetQuota: quota } = header;
    const extent = Math.max(header.workingSetExtent, quota);
    header.authorizedQuota = Math.min(quota, this.layout.listLength);
    header.authorizedExtent = Math.min(extent, this.layout.listLength);
    this.setLimits(pcb, { initial, quota, extent });
  }

  /** Each is kept within what is authorized, and no larger than the next. */
  setLimits(pcb: Pcb, { initial, quota, extent }: WorkingSetLimits): void {
    const { header, workingSet } = this.of(pcb);
    const within = (pageCount: number, most: number): number =>
      Math.max(Math.min(pageCount, most), this.exec.parameters.MINWSCNT);
    header.workingSetExtent = within(extent, header.authorizedExtent);
    header.workingSetQuota = within(
      quota,
      Math.min(header.authorizedQuota, header.workingSetExtent),
    );
    header.defaultWorkingSet = within(initial, header.workingSetQuota);
    if ((pcb.status & RES) !== 0) workingSet.resize(header.defaultWorkingSet);
  }

  /** Extends the user stack down to `address` if that lies below it and within its limit. */
  growUserStack(address: number): boolean {
    if (address >= FIXED_P1_START) return false;
    if (USER_STACK_BASE - address > USER_STACK_PAGES.most * PAGE_BYTES) return false;
    const space = this.current;
    if (address >= space.p1Start) return false;
    return createPages(space, pageOf(address), space.p1Start, () => USER_STACK_PTE) === SS.NORMAL;
  }

  /** Gives back all of P0 and the user stack, and returns the working set to its default limit. */
  deleteImagePages(pcb: Pcb): void {
    const space = this.of(pcb);
    const { header } = space;
    clearPages(space, 0, USER_STACK_BASE);
    fillArea(space, this.controlRegion.userStack);
    header.sectionCount = 0;
    space.setBounds(0, FIXED_P1_START);
    space.workingSet.resize(header.defaultWorkingSet);
    space.shrinkHeader();
  }

  /** Gives back everything. The process must have run down, and be off its own stacks. */
  release(pcb: Pcb): void {
    clearPages(this.of(pcb), 0, S0_BASE);
    this.exec.fixedPages.unmap(pcb.header, pcb.header + this.layout.sizeBytes);
    this.exec.swapper.noteDeparture();
  }

  private startHeader({ header, workingSet, layout }: AddressSpace): void {
    this.exec.fixedPages.map(header.address);
    header.faultCluster = this.exec.parameters.PFCDEFAULT;
    header.sectionTableOffset = layout.sectionTable;
    workingSet.initialize();
  }
}
