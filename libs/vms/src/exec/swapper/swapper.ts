// SWAPPER, the process that manages memory for the whole node. Each time it is woken it does what
// there is to do, most urgent first, and hibernates:
//
//   1. keeps the free list above FREELIM, by refilling it to FREEGOAL;
//   2. keeps the modified list below MPW_HILIMIT, by writing it down to MPW_LOLIMIT;
//   3. brings in the most urgent COMO process, making room if it must. A new process has never been
//      in the swap file, and gets a shell instead.
//
// It has one transfer in progress at a time, and the disk's interrupt wakes it for the next. When it first
// runs it creates SYSINIT, which goes on with the boot.
import { Mode } from '@vaxcluster/vax';
import { byte, defineCells, PCB, type Pcb, PRI, RSN, SS, STATE, type View, word } from '../../defs';
import type { Executive } from '../executive';
import { FLUID_RESERVE_PAGES } from '../memory/fixed-pages';
import { isMemoryShort } from '../memory/pager';
import { ensureFreePage, writeModifiedPages } from '../memory/reclaim';
import { buildShell, shellPageCount } from '../memory/shell';
import { SYSTEM_IDENTITY } from '../process/identity';
import { PCB_STATUS } from '../process/status-bits';
import { type Facility, procedure, type Routine, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { Shortage } from '../routines/shortage';
import { wake } from '../sched/routines';
import { idleProcesses, outswapCandidates } from './candidates';
import { fixedPagesSwapped, readSwapImage, writeSwapImage } from './swap-image';
import { largestFirst, trimBorrowers, trimInTurn } from './trimming';

const { INQUAN, NOACNT, NODELET, PHDRES, PSWAPM } = PCB_STATUS;
const PRIORITY = 16;
const SYSINIT_PRIORITY = 8;
const CHECK_INTERVAL_MS = 1000;

const SWAPPER_CELLS = defineCells({
  /** Resident processes, not counting NULL and SWAPPER. */
  balanceSetCount: [word, 'SWP$GW_BALCNT'],
  isTransferring: [byte, 'SCH$GB_SIP'],
  isRefilling: [byte, 'SWP$GB_REFILL'],
  isWriting: [byte, 'SWP$GB_MPW'],
  /** Somebody cannot come in, because the swap file has no room for anybody to go out. */
  isStuck: [byte, 'SWP$GB_NOSPACE'],
});

export class Swapper {
  private readonly cells: View<typeof SWAPPER_CELLS>;

  constructor(private readonly exec: Executive) {
    this.cells = exec.cells(SWAPPER_CELLS);
  }

  get balanceSetCount(): number {
    return this.cells.balanceSetCount;
  }

  /** Creates the process. It and NULL have nobody else to bring them in, and never go out. */
  start(): void {
    const { processes, scheduler, addressSpaces, timers } = this.exec;
    const options = { name: 'SWAPPER', priority: PRIORITY, start: 'SWP$MAIN' };
    processes.create({ ...SYSTEM_IDENTITY, ...options });
    for (const pcb of processes.all()) {
      buildShell(addressSpaces.of(pcb));
      pcb.status |= PSWAPM | NODELET | PHDRES;
      scheduler.setResident(pcb, true);
    }
    scheduler.wakeSwapper = (): void => this.wakeIfNeeded();
    timers.repeat('SCH$SWPWAKE', CHECK_INTERVAL_MS);
  }

  wakeIfNeeded(): void {
    const { exec, cells } = this;
    const hasWork =
      exec.scheduler.firstOutswapped !== undefined ||
      isMemoryShort(exec) ||
      cells.isRefilling + cells.isWriting > 0 ||
      exec.scheduler.inState(STATE.FPG).length > 0;
    if (hasWork) wake(exec, PCB.at(exec.memory, exec.symbol('SCH$GL_SWPPCB')));
  }

  noteTransferDone(): void {
    this.cells.isTransferring = 0;
    this.wakeIfNeeded();
  }

  /** A process has been deleted, which leaves room for another. */
  noteDeparture(): void {
    this.cells.balanceSetCount--;
    this.wakeIfNeeded();
  }

  /** For $CREPRC: another process would only join those that cannot come in. */
  requireSwapSpace(): void {
    if (this.cells.isStuck) throw new Shortage(RSN.SWPFILE, SS.INSSWAPSPACE);
  }

  /** Does one thing. False if there is nothing to do, or nothing until the disk is free. */
  step(): boolean {
    const { pageFrames, parameters, scheduler } = this.exec;
    const hasWorked = this.refillFreeList() || this.drainModifiedList() || this.bringProcessIn();
    if (pageFrames.freeCount > 0)
      for (const pcb of scheduler.inState(STATE.FPG)) scheduler.endWait(pcb, PRI.NULL);
    if (pageFrames.modifiedCount <= parameters.MPW_HILIMIT) scheduler.declareAvailable(RSN.MPWBUSY);
    return hasWorked;
  }

  private refillFreeList(): boolean {
    const { exec, cells } = this;
    const { FREELIM, FREEGOAL } = exec.parameters;
    const { freeCount } = exec.pageFrames;
    const goal = cells.isRefilling ? Math.max(FREEGOAL, FREELIM) : FREELIM;
    cells.isRefilling = Number(freeCount < goal);
    if (!cells.isRefilling || cells.isTransferring) return false;
    if (this.freeMemory(Math.max(FREEGOAL, FREELIM) - freeCount)) return true;
    // Everyone is down to SWPOUTPGCNT, but whoever waits in FPG must still get a page.
    ensureFreePage(exec);
    cells.isRefilling = 0;
    return false;
  }

  private drainModifiedList(): boolean {
    const { exec, cells } = this;
    const { MPW_HILIMIT, MPW_LOLIMIT } = exec.parameters;
    const limit = cells.isWriting ? Math.min(MPW_LOLIMIT, MPW_HILIMIT) : MPW_HILIMIT;
    cells.isWriting = Number(exec.pageFrames.modifiedCount > limit);
    // Processes that wait to come in get their turn at the disk between clusters.
    if (!cells.isWriting || cells.isTransferring) return false;
    return this.bringProcessIn() || this.writeCluster();
  }

  private bringProcessIn(): boolean {
    const { exec, cells } = this;
    const { addressSpaces, fixedPages, pageFrames, parameters } = exec;
    const pcb = exec.scheduler.firstOutswapped;
    if (!pcb || cells.isTransferring) return false;
    const space = addressSpaces.of(pcb);
    const isNew = pcb.swapBlock === 0;
    const fixedCount = isNew ? shellPageCount(space) : fixedPagesSwapped(space);
    const hasPlace =
      cells.balanceSetCount < parameters.BALSETCNT &&
      fixedPages.hasRoomFor(fixedCount, FLUID_RESERVE_PAGES / 2);
    const pageCount = isNew ? fixedCount : space.header.swapSize;
    const shortage = pageCount + parameters.FREELIM - pageFrames.freeCount;
    if (hasPlace && shortage > 0 && this.freeMemory(shortage)) return true;
    if (!hasPlace || shortage > 0) {
      const victims = outswapCandidates(exec, pcb);
      if (victims.some((victim) => this.outswap(victim))) return true;
      cells.isStuck = Number(victims.length > 0);
      if (!hasPlace || cells.balanceSetCount > 0) return false;
    }
    this.inswap(pcb);
    return true;
  }

  /** Takes one step towards so many more free pages, the least painful that is left. */
  private freeMemory(wantedCount: number): boolean {
    const { exec } = this;
    const { modifiedCount } = exec.pageFrames;
    if (modifiedCount > exec.parameters.MPW_LOLIMIT) return this.writeCluster();
    const { dormant, recent } = idleProcesses(exec);
    const trim = (pcbs: readonly Pcb[]): boolean =>
      trimInTurn(
        pcbs.map((pcb) => exec.addressSpaces.of(pcb)),
        wantedCount,
      );
    return (
      trimBorrowers(exec, wantedCount) ||
      trim(dormant) ||
      dormant.some((pcb) => this.outswap(pcb)) ||
      trim(recent) ||
      trimInTurn(largestFirst(exec), wantedCount) ||
      recent.some((pcb) => this.outswap(pcb)) ||
      (modifiedCount > 0 && this.writeCluster())
    );
  }

  private writeCluster(): true {
    writeModifiedPages(this.exec);
    this.startTransfer();
    return true;
  }

  private outswap(pcb: Pcb): boolean {
    const { addressSpaces, scheduler, pagingCounters } = this.exec;
    if (!writeSwapImage(addressSpaces.of(pcb))) return false;
    pcb.status &= ~PHDRES;
    scheduler.setResident(pcb, false);
    this.cells.balanceSetCount--;
    pagingCounters.outswaps++;
    this.startTransfer();
    return true;
  }

  private inswap(pcb: Pcb): void {
    const { addressSpaces, scheduler, pagingCounters } = this.exec;
    if (pcb.swapBlock === 0) buildShell(addressSpaces.of(pcb));
    else {
      readSwapImage(addressSpaces.of(pcb));
      this.startTransfer();
    }
    pcb.status |= PHDRES | INQUAN;
    scheduler.setResident(pcb, true);
    this.cells.balanceSetCount++;
    pagingCounters.inswaps++;
    // Its time out of memory must not count towards DORMANTWAIT.
    pcb.waitTime = this.exec.timers.upSeconds;
    this.cells.isStuck = 0;
    scheduler.declareAvailable(RSN.SWPFILE);
  }

  private startTransfer(): void {
    this.cells.isTransferring = 1;
    this.exec.pagingDisk.start();
  }
}

function* swapperProcess(frame: Frame): Routine {
  const { processes, boot } = frame.exec;
  const sysinit = { name: 'SYSINIT', priority: SYSINIT_PRIORITY, start: 'SIP$START' };
  processes.create({ ...SYSTEM_IDENTITY, ...sysinit, status: NOACNT });
  boot.trace('%SWAPPER-I-CREATED, process SYSINIT created');
  for (;;) yield* frame.exec.swapper.step() ? frame.pause() : frame.call('SYS$HIBER');
}

export const swapperFacility: Facility = {
  name: 'SWAPPER',
  cells: [SWAPPER_CELLS],
  routines: {
    SWP$MAIN: procedure(swapperProcess, Mode.kernel),
    SCH$SWPWAKE: subroutine(({ exec }) => exec.swapper.wakeIfNeeded()),
  },
  start: (exec) => exec.swapper.start(),
};
