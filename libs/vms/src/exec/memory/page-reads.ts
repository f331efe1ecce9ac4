// Page reads in progress. Each is an IRP for a cluster of adjacent pages, whose entries are in
// transition meanwhile. The process that faulted waits in PFW; another that wants one of the same
// pages waits in COLPG. Guarded by IPL$_SYNCH.
import { PAGE_BYTES } from '@vaxcluster/vax';
import {
  bytes,
  defineCells,
  DYN,
  EVT,
  IRP,
  type Irp,
  PAGE_LOCATION,
  PCB,
  PRI,
  STATE,
} from '../../defs';
import type { Executive } from '../executive';
import {
  initQueue,
  insertLast,
  isQueueEmpty,
  queueEntries,
  removeFirst,
  removeFromQueue,
} from '../queue';
import type { AddressSpace } from './address-space';
import type { PageFrame } from './page-frame';
import { homeOf, sectionPageOf, typeOf } from './page-home';
import { attributesOf, kindOf, locationOf, numberOf, pfnOf } from './pte';
import { S0_BASE } from './system-space';

/** They are set aside at boot, so that paging goes on when pool has run out. */
const PACKET_COUNT = 8;

export const PAGE_READ_CELLS = defineCells({
  active: [bytes(8), 'MMG$GQ_PAGEIOQ'],
  spare: [bytes(8), 'MMG$GQ_PAGEIRPS'],
});

export class PageReads {
  private readonly active: number;
  private readonly spare: number;

  constructor(private readonly exec: Executive) {
    const { memory, pool } = exec;
    this.active = exec.cells(PAGE_READ_CELLS).address;
    this.spare = this.active + PAGE_READ_CELLS.offset.spare;
    initQueue(memory, this.active);
    initQueue(memory, this.spare);
    for (let count = 0; count < PACKET_COUNT; count++)
      insertLast(memory, this.spare, pool.allocate(IRP, DYN.IRP).address);
  }

  /** Starts a read for the current process. There is a free frame for each of the pages. */
  start(space: AddressSpace, firstPage: number, pageCount: number): void {
    const { memory, pageFrames, pagingCounters, pagingDisk, scheduler } = this.exec;
    if (isQueueEmpty(memory, this.spare)) this.finishAll();
    space.workingSet.makeRoom(pageCount);
    for (let count = 0; count < pageCount; count++) {
      const page = firstPage + count * PAGE_BYTES;
      const home = homeOf(space, page);
      const pte = memory.readLong(home);
      const frame = pageFrames.allocate(home, typeOf(space, page));
      frame.backingStore = locationOf(pte);
      frame.location = PAGE_LOCATION.RDINPROG;
      memory.writeLong(home, attributesOf(pte) | frame.pfn);
    }
    const irp = IRP.at(memory, removeFirst(memory, this.spare) ?? 0);
    irp.pid = scheduler.current.pid;
    irp.window = space.pcb.address;
    irp.buffer = firstPage;
    irp.byteCount = pageCount * PAGE_BYTES;
    insertLast(memory, this.active, irp.address);
    space.header.pageReads++;
    pagingCounters.reads++;
    pagingCounters.pagesRead += pageCount;
    pagingDisk.start();
  }

  /** At the disk's interrupt, or sooner for whoever cannot wait for it. */
  finishAll(): void {
    for (const irp of this.inProgress()) this.finish(irp);
  }

  /** Before anything else changes a process's page tables. */
  finishFor({ pcb }: AddressSpace): void {
    for (const irp of this.inProgress()) if (irp.window === pcb.address) this.finish(irp);
  }

  private inProgress(): Irp[] {
    const { memory } = this.exec;
    return queueEntries(memory, this.active).map((address) => IRP.at(memory, address));
  }

  private finish(irp: Irp): void {
    const { memory, pageFrames, addressSpaces, processes, scheduler } = this.exec;
    const { buffer: firstPage, byteCount } = irp;
    const space =
      firstPage >= S0_BASE ? addressSpaces.system : addressSpaces.of(PCB.at(memory, irp.window));
    removeFromQueue(memory, irp.address);
    insertLast(memory, this.spare, irp.address);
    for (let page = firstPage; page < firstPage + byteCount; page += PAGE_BYTES) {
      const frame = pageFrames.at(pfnOf(memory.readLong(homeOf(space, page))));
      this.transfer(frame);
      frame.location = PAGE_LOCATION.ACTIVE;
      if (space.workingSet.hasRoom) space.workingSet.add(page, frame);
      else pageFrames.release(frame);
    }
    const waiter = processes.withPid(irp.pid);
    if (waiter) scheduler.reportEvent(waiter, EVT.PFCOM, PRI.NULL);
    for (const collided of scheduler.inState(STATE.COLPG)) scheduler.endWait(collided, PRI.NULL);
  }

  private transfer(frame: PageFrame): void {
    const { pageFile, pagingDisk } = this.exec;
    const { backingStore, physicalAddress } = frame;
    if (kindOf(backingStore) === 'pageFile')
      return pageFile.read(numberOf(backingStore), physicalAddress);
    const [section, page] = sectionPageOf(this.exec, frame);
    pagingDisk.readSectionPage(section.address, page, physicalAddress);
  }
}
