// Creating and deleting a process's pages. Creating one only writes its entry: memory is found when
// it is first touched. A page that could go to the page file is charged to PGFLQUOTA from the start.
// Guarded by IPL$_SYNCH.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { SS } from '../../defs';
import type { Executive } from '../executive';
import { withdrawBuffers } from '../io/direct-io';
import type { AddressSpace } from './address-space';
import { FIXED_P1_START } from './control-region';
import { kindOf, locationOf, needsPageFile, numberOf, pfnOf, PTE_BYTES } from './pte';

/** Gives the entry of each page, counting from 0. */
export type PteSource = (pageIndex: number) => number;

/** How many of the pages from `start` up to `end` count against quota: the fixed part of P1 is free. */
function chargeable(start: number, end: number): number {
  return Math.max(Math.min(end, FIXED_P1_START) - start, 0) / PAGE_BYTES;
}

/** Charges the job for pages that need the page file, if its quota and the file have room. */
export function chargePageFile({ exec, pcb }: AddressSpace, start: number, end: number): number {
  const jib = exec.processes.jobOf(pcb);
  const pageCount = chargeable(start, end);
  if (pageCount > jib.pageFileLeft) return SS.EXQUOTA;
  if (pageCount > exec.pageFile.reservableCount) return SS.INSFMEM;
  jib.pageFileLeft -= pageCount;
  exec.pageFile.reserve(pageCount);
  return SS.NORMAL;
}

/** Replaces whatever lies from `start` up to `end` with new pages, all of one kind. */
export function createPages(
  space: AddressSpace,
  start: number,
  end: number,
  pteFor: PteSource,
): number {
  const { p0End, p1Start } = space;
  let status = space.cover(start, end);
  if (status === SS.NORMAL && (start < p0End || end > p1Start)) clearPages(space, start, end);
  if (status === SS.NORMAL && isCharged(pteFor(0))) status = chargePageFile(space, start, end);
  if (status === SS.NORMAL) {
    for (let page = start, index = 0; page < end; page += PAGE_BYTES)
      space.writePte(page, pteFor(index++));
  } else {
    space.setBounds(p0End, p1Start);
    space.shrinkHeader();
  }
  return status;
}

/** Deletes whatever lies from `start` up to `end`, and shortens P0 and the unfixed part of P1 to match. */
export function deletePages(space: AddressSpace, start: number, end: number): void {
  clearPages(space, start, end);
  let { p0End, p1Start } = space;
  while (p0End > 0 && space.readPte(p0End - PAGE_BYTES) === 0) p0End -= PAGE_BYTES;
  while (p1Start < FIXED_P1_START && space.readPte(p1Start) === 0) p1Start += PAGE_BYTES;
  space.setBounds(p0End, p1Start);
  space.shrinkHeader();
}

/** Deletes pages, and leaves the regions as long as they are. */
export function clearPages(space: AddressSpace, start: number, end: number): void {
  const { exec, pcb } = space;
  exec.pageReads.finishFor(space);
  if (pcb.transferCount > 0) withdrawBuffers(space, start, end);
  exec.fileSections.writeRange(space, { start, end });
  const chargedCount =
    clearWithinRegion(space, start, Math.min(end, space.p0End)) +
    clearWithinRegion(space, Math.max(start, space.p1Start), end);
  const jib = exec.processes.jobOf(pcb);
  jib.pageFileLeft = Math.min(jib.pageFileLeft + chargedCount, jib.pageFileLimit);
  exec.pageFile.reserve(-chargedCount);
  space.freeSectionsWithin(start, end);
}

/** Frees the frame and the page file block of an entry that is not valid. Gives its backing store. */
export function freeStorage({ pageFrames, pageFile }: Executive, pte: number): number {
  let backingStore = locationOf(pte);
  if (kindOf(pte) === 'transition') {
    const frame = pageFrames.at(pfnOf(pte));
    backingStore = frame.backingStore;
    pageFrames.reclaim(frame);
    pageFrames.discard(frame);
  }
  if (kindOf(backingStore) === 'pageFile') pageFile.deallocate(numberOf(backingStore));
  return backingStore;
}

function isCharged(pte: number): boolean {
  return kindOf(pte) !== 'window' && kindOf(pte) !== 'global' && needsPageFile(locationOf(pte));
}

/** Gives how many of the pages were charged for. It goes down, since recent pages are found soonest. */
function clearWithinRegion(space: AddressSpace, start: number, end: number): number {
  if (start >= end) return 0;
  const { memory } = space.exec;
  const first = space.pteAddress(start);
  const pageCount = (end - start) / PAGE_BYTES;
  let chargedCount = 0;
  for (let index = pageCount - 1; index >= 0; index--) {
    const pte = memory.readLong(first + index * PTE_BYTES);
    const page = start + index * PAGE_BYTES;
    const wasCharged = locationOf(pte) === 0 ? pte !== 0 : letGo(space, page);
    if (wasCharged && page < FIXED_P1_START) chargedCount++;
  }
  memory.clear(first, pageCount * PTE_BYTES);
  return chargedCount;
}

/** Frees what a page holds. Tells whether it was one that needed the page file. */
function letGo(space: AddressSpace, page: number): boolean {
  if (kindOf(space.readPte(page)) === 'valid') space.workingSet.remove(page);
  const pte = space.readPte(page);
  space.changePte(page, 0);
  if (kindOf(pte) === 'window') return false;
  if (kindOf(pte) !== 'global') return needsPageFile(freeStorage(space.exec, pte));
  space.exec.globalSections.dropReference(numberOf(pte));
  return false;
}
