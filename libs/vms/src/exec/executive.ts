// One boot of one node: the machine, and the handles through which routines reach the executive's
// structures. Those structures are in the machine's memory; this object only knows where.
import { type Cpu, Ipr, Mode } from '@vaxcluster/vax';
import {
  type Block,
  Bugcheck,
  CTL,
  type Ctl,
  CTL_ADDRESS,
  type Fields,
  IPL,
  PARAMETER_CELLS,
  type SystemParameters,
  type View,
} from '../defs';
import type { NodeHost } from '../host';
import { AstQueues } from './ast/ast-queues';
import type { BootRecord, LoadedSystem } from './boot/loaded-system';
import type { SystemImage } from './boot/system-image';
import { Devices } from './io/devices';
import { AddressSpaces } from './memory/address-spaces';
import { BackingFile, PageFile, SWAP_FILE_CELLS } from './memory/backing-files';
import { PAGING_COUNTERS, type PagingCounters } from './memory/counters';
import { FileSections } from './memory/file-sections';
import { FixedPages } from './memory/fixed-pages';
import { GlobalPages } from './memory/global-pages';
import { GlobalSections } from './memory/global-sections';
import { PageFrames } from './memory/page-frames';
import { PageReads } from './memory/page-reads';
import { pageInNow } from './memory/pager';
import { PagingDisk } from './memory/paging-disk';
import { ProcessSpace } from './memory/process-space';
import type { SystemSpace } from './memory/system-space';
import { LogicalNames } from './names/logical-names';
import { PagedPool } from './pool/paged-pool';
import { Pool } from './pool/pool';
import { ProcessPool } from './pool/process-pool';
import { SYSTEM_IDENTITY } from './process/identity';
import { ProcessTable } from './process/process-table';
import { PCB_STATUS } from './process/status-bits';
import { Dispatcher } from './routines/dispatcher';
import type { Facility, Routine } from './routines/facility';
import type { Frame } from './routines/frame';
import { Scheduler } from './sched/scheduler';
import { Swapper } from './swapper/swapper';
import { Terminals } from './terminal/terminals';
import { TimerQueue } from './timer/timer-queue';

/** Takes from the current process what it got in `mode` and the outer modes. Kernel means deletion. */
export type RundownStep = (frame: Frame, mode: number) => Routine | void;

export interface Slice {
  readonly cycles: number;
  /** How long the node can be left alone, unless the host is woken first. 0 if it is busy. */
  readonly sleepUs: number;
}

export class Executive {
  readonly cpu: Cpu;
  readonly image: SystemImage;
  readonly boot: BootRecord;
  /** System space, whatever its protection. A bad address here is a bugcheck. */
  readonly memory: SystemSpace;
  /** The current process's space, by the access mode whose rights apply. */
  readonly processSpace: readonly ProcessSpace[];
  /** The current process's P1 pointer page. */
  readonly control: Ctl;
  readonly parameters: SystemParameters;
  readonly pageFrames: PageFrames;
  readonly fixedPages: FixedPages;
  readonly pagingCounters: PagingCounters;
  readonly pagingDisk: PagingDisk;
  readonly pageFile: PageFile;
  readonly swapFile: BackingFile;
  readonly pageReads: PageReads;
  readonly globalPages: GlobalPages;
  readonly globalSections: GlobalSections;
  readonly swapper: Swapper;
  /** Nonpaged pool. */
  readonly pool: Pool;
  readonly pagedPool: PagedPool;
  /** The current process's allocation region. */
  readonly processPool: ProcessPool;
  readonly addressSpaces: AddressSpaces;
  readonly scheduler: Scheduler;
  readonly processes: ProcessTable;
  readonly timers: TimerQueue;
  readonly terminals: Terminals;
  readonly dispatcher: Dispatcher;
  readonly asts = new AstQueues(this);
  readonly devices = new Devices(this);
  readonly fileSections = new FileSections(this);
  readonly logicalNames = new LogicalNames(this);
  readonly rundownSteps: RundownStep[] = [];
  /** The connection manager replaces this with its test for quorum. */
  mayRunProcesses = (): boolean => true;
  /** The port driver replaces this, to send what the slice has queued. */
  atEndOfSlice = (): void => undefined;
  /** The error logger may replace this. */
  logNonfatalBugcheck = ({ message }: Bugcheck): void =>
    this.terminals.print(`**** NON-FATAL BUG CHECK, ${message}`);
  private readonly states = new Map<Facility, unknown>();

  /** INIT's work, once it has turned memory management on. */
  constructor(
    { cpu, image, parameters, layout, boot }: LoadedSystem,
    readonly host: NodeHost,
  ) {
    this.cpu = cpu;
    this.image = image;
    this.boot = boot;
    this.memory = layout.memory;
    const pageIn = (address: number): void => pageInNow(this, address);
    this.memory.pageIn = pageIn;
    this.processSpace = Object.values(Mode).map((mode) => new ProcessSpace(cpu, mode, pageIn));
    this.control = CTL.at(this.processSpace[Mode.kernel], CTL_ADDRESS);
    this.parameters = Object.assign(this.cells(PARAMETER_CELLS), parameters);

    this.scheduler = new Scheduler(this);
    this.swapper = new Swapper(this);
    this.pagingCounters = this.cells(PAGING_COUNTERS);
    this.pagingDisk = new PagingDisk(this.cpu, host.clock);
    this.pageFile = new PageFile(this, layout.pageFile);
    this.swapFile = new BackingFile(this, SWAP_FILE_CELLS, layout.swapFile);
    this.pageFrames = new PageFrames(this, layout.pfnDatabase, layout.firstFreePfn);
    this.fixedPages = new FixedPages(this, layout.systemPageTable, layout.firstFreePfn);
    this.pool = new Pool(this, layout.pool);
    this.pageReads = new PageReads(this);
    this.addressSpaces = new AddressSpaces(this, parameters, layout);
    this.globalPages = new GlobalPages(this, layout.globalPageTable);
    this.globalSections = new GlobalSections(this);
    this.pagedPool = new PagedPool(this, layout.pagedPool);
    this.processPool = new ProcessPool(this);
    this.processes = new ProcessTable(this);
    this.timers = new TimerQueue(this);
    this.terminals = new Terminals(this);
    this.dispatcher = new Dispatcher(this);
  }

  /** The BOOT_FLAG bits that the console gave in R5. */
  get bootFlags(): number {
    return this.boot.flags;
  }

  /** Makes the NULL process, and starts every facility. */
  start(): void {
    const status = PCB_STATUS.NODELET;
    this.processes.create({
      ...SYSTEM_IDENTITY,
      name: 'NULL',
      priority: 0,
      start: 'EXE$NULLPROC',
      status,
    });
    this.scheduler.forgetCurrent();
    for (const facility of this.image.facilities) this.states.set(facility, facility.start?.(this));
  }

  /** Runs one slice. Throws a {@link Bugcheck} if the node cannot go on. */
  run(cycleBudget: number): Slice {
    const { cpu, timers, pagingDisk } = this;
    const startCycles = cpu.cycles;
    timers.advanceHardwareClock();
    pagingDisk.advance();
    this.blockUnlessQuorate();
    const outcome = cpu.run(cycleBudget);
    if (outcome === 'halted') throw new Bugcheck('HALT', cpu.haltReason);
    this.atEndOfSlice();
    // While the clock is blocked, as it is in XDELTA, only a key can end the wait.
    const idleUs = (): number =>
      cpu.ipl >= IPL.HWCLK ? Infinity : Math.min(timers.sleepUs, pagingDisk.sleepUs);
    const sleepUs = outcome === 'idle' ? idleUs() : 0;
    return { cycles: cpu.cycles - startCycles, sleepUs };
  }

  /** Without quorum, stops all processes before their next instruction. Tells whether there is quorum. */
  blockUnlessQuorate(): boolean {
    const isQuorate = this.mayRunProcesses();
    if (!isQuorate) this.cpu.writeIpr(Ipr.SIRR, IPL.IOPOST);
    return isQuorate;
  }

  /** Steps run in the order of the facility list. */
  onRundown(step: RundownStep): void {
    this.rundownSteps.push(step);
  }

  /** What a facility's `start` returned. */
  stateOf<State>(facility: Facility<State>): State {
    return this.states.get(facility) as State;
  }

  symbol(name: string): number {
    const address = this.image.symbols.get(name);
    if (address === undefined) throw new Bugcheck('INCONSTATE', `${name} is not in SYS.EXE`);
    return address;
  }

  /** A facility's global cells, where the linker put them. */
  cells<F extends Fields>(block: Block<F>): View<Block<F>> {
    for (const name in block.fields)
      return block.at(this.memory, this.symbol(block.fields[name][2]));
    throw new Bugcheck('INCONSTATE', 'no cells');
  }
}
