// A working set: the pages that a process can use without a fault, listed in its header.
//
//   WSLIST          WSDYN        WSNEXT       WSLAST
//   | locked pages  | fluid pages  ^                |      room to grow, up to WSSIZE pages
//
// When the list is full, a new page replaces the one at WSNEXT, which goes round the fluid part, so
// the oldest leaves first. The indexes count longwords from the start of the header.
// Guarded by IPL$_SYNCH.
import { PAGE_BYTES, Pte } from '@vaxcluster/vax';
import { Bugcheck, hex, masksOf, PAGE_TYPE, type Phd, WORKING_SET_ENTRY_BITS } from '../../defs';
import type { Executive } from '../executive';
import type { AddressSpace } from './address-space';
import { LIST_ENTRY_BYTES } from './header-layout';
import type { PageFrame } from './page-frame';
import { pageInNow } from './pager';
import { attributesOf, inGlobalTable, kindOf, pfnOf } from './pte';
import { type Extent, pageOf, S0_BASE } from './system-space';

export const ENTRY_FLAGS = masksOf(WORKING_SET_ENTRY_BITS);
const LOCKS = ENTRY_FLAGS.WSLOCK | ENTRY_FLAGS.PFNLOCK | ENTRY_FLAGS.IOLOCK;
const ENTRIES_PER_PAGE = PAGE_BYTES / LIST_ENTRY_BYTES;
const FIRST = ENTRIES_PER_PAGE;

export class WorkingSet {
  private readonly exec: Executive;
  private readonly header: Phd;

  constructor(private readonly space: AddressSpace) {
    this.exec = space.exec;
    this.header = space.header;
  }

  get count(): number {
    return this.header.workingSetLast + 1 - FIRST;
  }

  get lockedCount(): number {
    return this.header.workingSetFluid - FIRST;
  }

  get fluidCount(): number {
    return this.count - this.lockedCount;
  }

  /** How many pages it may hold. */
  get limit(): number {
    return this.header.workingSetSize;
  }

  /** The lowest limit at which the process is sure to get through any instruction. */
  get minimum(): number {
    return this.lockedCount + this.exec.parameters.MINWSCNT;
  }

  /** The part of the list that must be in memory. */
  get extent(): Extent {
    return this.extentFor(Math.max(this.count, this.minimum));
  }

  /** Whether {@link add} may be called without {@link makeRoom}. */
  get hasRoom(): boolean {
    const end = this.addressOf(FIRST + this.count);
    return this.count < this.limit && this.exec.fixedPages.isMapped(end);
  }

  initialize(): void {
    const { header } = this;
    header.workingSetList = header.workingSetLocked = FIRST;
    header.workingSetFluid = header.workingSetNext = FIRST;
    header.workingSetLast = FIRST - 1;
  }

  /** Sets the limit, within what the process needs and what it is allowed, and trims to fit. */
  resize(limit: number): void {
    const { header } = this;
    header.workingSetSize = Math.max(Math.min(limit, header.workingSetExtent), this.minimum);
    header.guaranteedPages = this.exec.parameters.MINWSCNT;
    header.extraPages = this.limit - this.minimum;
    this.trimTo(this.limit);
  }

  /** The most pages that it may hold just now: it passes its quota only while memory is plentiful. */
  allowedCount(): number {
    const { pageFrames, parameters } = this.exec;
    if (pageFrames.freeCount > parameters.GROWLIM) return this.limit;
    return Math.min(this.limit, Math.max(this.header.workingSetQuota, this.count, this.minimum));
  }

  /** Makes room for up to a page's worth of entries, by growing if it may and else by replacing. */
  makeRoom(pageCount: number): void {
    const { pageFrames, fixedPages } = this.exec;
    this.trimTo(this.allowedCount() - pageCount);
    const last = this.addressOf(FIRST + this.count + pageCount - 1);
    if (fixedPages.isMapped(last)) return;
    if (pageFrames.freeCount > pageCount && fixedPages.hasRoomFor(1)) fixedPages.map(pageOf(last));
    else this.trimTo(this.count - pageCount);
  }

  /** Makes a page valid. The frame is on no list. */
  add(address: number, frame: PageFrame): void {
    const { space, header } = this;
    const { memory } = this.exec;
    if (this.count >= space.layout.listLength) throw new Bugcheck('BADPHD', hex(header.address));
    // The executive writes paged pool behind the hardware's back, so it must be presumed changed.
    const modified = address >= S0_BASE ? Pte.MODIFIED : 0;
    space.writePte(
      address,
      attributesOf(space.readPte(address)) | Pte.VALID | modified | frame.pfn,
    );
    if (frame.type === PAGE_TYPE.GLOBAL) {
      memory.writeLong(frame.pteAddress, memory.readLong(frame.pteAddress) | Pte.VALID);
      frame.shareCount++;
      space.pcb.globalPageCount++;
    } else space.pcb.privatePageCount++;
    this.place(++header.workingSetLast, address | ENTRY_FLAGS.VALID, frame);
    header.peakWorkingSet = Math.max(header.peakWorkingSet, this.count);
  }

  /** Removes the oldest pages until so many are left, or only locked ones. */
  trimTo(pageCount: number): void {
    const { header } = this;
    while (this.count > pageCount && this.fluidCount > 0) {
      // The last entry is the newest. It moves into the gap, and WSNEXT steps over it.
      const { workingSetNext: next, workingSetFluid: firstFluid } = header;
      const index = next < firstFluid || next >= header.workingSetLast ? firstFluid : next;
      this.removeAt(index);
      header.workingSetNext = index + 1;
    }
  }

  /** Removes each fluid page that is picked. */
  purge(isPicked: (address: number) => boolean): void {
    const { header } = this;
    for (let index = header.workingSetLast; index >= header.workingSetFluid; index--) {
      if (isPicked(pageOf(this.entryAt(index)))) this.removeAt(index);
    }
  }

  /** Removes a valid page, even a locked one. */
  remove(address: number): void {
    this.setLocks(address, 0);
    this.removeAt(this.indexOf(address));
  }

  /** A page's WSLOCK, PFNLOCK and IOLOCK flags. */
  locksOf(address: number): number {
    const isValid = kindOf(this.space.readPte(address)) === 'valid';
    return isValid ? this.entryAt(this.indexOf(address)) & LOCKS : 0;
  }

  /** Brings a page in and gives it one kind of lock. False if there is no room to lock it. */
  lock(address: number, kind: number): boolean {
    const before = this.locksOf(address);
    if (before === 0 && !this.reserveLock()) return false;
    if (kindOf(this.space.readPte(address)) !== 'valid') pageInNow(this.exec, address);
    this.setLocks(address, before | kind);
    return true;
  }

  unlock(address: number, kind: number): void {
    const before = this.locksOf(address);
    if ((before & kind) !== 0) this.setLocks(address, before & ~kind);
  }

  /** Whether one more page can be locked, which takes room in the list and in memory. */
  private reserveLock(): boolean {
    const { fixedPages } = this.exec;
    if (this.minimum >= this.limit) return false;
    return fixedPages.hasRoomForLock && fixedPages.tryMap(this.extentFor(this.minimum + 1));
  }

  setLocks(address: number, locks: number): void {
    const { header } = this;
    const index = this.indexOf(address);
    const before = this.entryAt(index);
    const entry = (before & ~LOCKS) | locks;
    const change = Number(locks !== 0) - Number((before & LOCKS) !== 0);
    if (change === 0) return this.place(index, entry);
    // It changes places with the entry at the border, and the border moves past it.
    const border = header.workingSetFluid + Math.min(change, 0);
    this.place(index, this.entryAt(border));
    this.place(border, entry);
    header.workingSetFluid += change;
    header.extraPages = Math.max(this.limit - this.minimum, 0);
    this.exec.fixedPages.account(change);
  }

  /** Each entry with its index. */
  entries(): [index: number, entry: number][] {
    return Array.from({ length: this.count }, (_, n) => [FIRST + n, this.entryAt(FIRST + n)]);
  }

  writeEntry(index: number, entry: number): void {
    this.exec.memory.writeLong(this.addressOf(index), entry);
  }

  /** The frame of a page that is in the list. */
  frameOf(address: number): PageFrame {
    const pte = this.space.readPte(address);
    if (kindOf(pte) !== 'valid') throw new Bugcheck('WSLENOVAL', hex(address));
    return this.exec.pageFrames.at(pfnOf(pte));
  }

  private removeAt(index: number): void {
    const { space, header } = this;
    const { memory, pageFrames, globalPages } = this.exec;
    const address = pageOf(this.entryAt(index));
    const frame = this.frameOf(address);
    const last = header.workingSetLast--;
    if (index !== last) this.place(index, this.entryAt(last));

    const pte = space.readPte(address);
    if ((pte & Pte.MODIFIED) !== 0) frame.isModified = true;
    if (frame.type === PAGE_TYPE.GLOBAL) {
      const { pteAddress } = frame;
      space.changePte(address, attributesOf(pte) | inGlobalTable(globalPages.indexOf(pteAddress)));
      space.pcb.globalPageCount--;
      if (--frame.shareCount > 0) return;
      memory.writeLong(pteAddress, memory.readLong(pteAddress) & ~Pte.VALID);
    } else {
      space.changePte(address, attributesOf(pte) | frame.pfn);
      space.pcb.privatePageCount--;
    }
    pageFrames.release(frame);
  }

  /** A global page is in many lists, so its frame cannot say where, and it must be searched for. */
  private indexOf(address: number): number {
    const frame = this.frameOf(address);
    const isGlobal = frame.type === PAGE_TYPE.GLOBAL;
    let index = isGlobal ? this.header.workingSetLast : frame.workingSetIndex;
    while (isGlobal && index > FIRST && pageOf(this.entryAt(index)) !== address) index--;
    if (pageOf(this.entryAt(index)) !== address) throw new Bugcheck('WSLENOVAL', hex(address));
    return index;
  }

  private place(index: number, entry: number, frame = this.frameOf(pageOf(entry >>> 0))): void {
    this.writeEntry(index, entry);
    frame.workingSetIndex = index;
  }

  private entryAt(index: number): number {
    return this.exec.memory.readLong(this.addressOf(index));
  }

  private addressOf(index: number): number {
    return this.header.address + index * LIST_ENTRY_BYTES;
  }

  private extentFor(entryCount: number): Extent {
    return { address: this.addressOf(FIRST), sizeBytes: entryCount * LIST_ENTRY_BYTES };
  }
}
