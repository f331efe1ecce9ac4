// Moving a whole process between memory and the swap file. Its image there is the variable part of
// its header, then its working set in the order of the list.
//
// The fixed part of the header stays, and so do pages locked by $LCKPAG and locked global pages, whose
// entries are swapped out still valid. Guarded by IPL$_SYNCH.
import { PAGE_BYTES, Pte } from '@vaxcluster/vax';
import { PAGE_TYPE } from '../../defs';
import type { AddressSpace } from '../memory/address-space';
import { pagesIn } from '../memory/fixed-pages';
import { attributesOf, isValidPte, kindOf, locationOf, pfnOf } from '../memory/pte';
import { ensureFreePage, writePage } from '../memory/reclaim';
import { pageOf, S0_BASE } from '../memory/system-space';
import { ENTRY_FLAGS } from '../memory/working-set';

const { MODIFY, PFNLOCK } = ENTRY_FLAGS;

const headerPagesOf = (space: AddressSpace): number[] => space.variableParts().flatMap(pagesIn);

/** False if the swap file has no room, in which case the process has only been trimmed. */
export function writeSwapImage(space: AddressSpace): boolean {
  const { exec, pcb, header, workingSet } = space;
  const { memory, pageFrames, fixedPages, swapFile } = exec;
  const isGlobal = (page: number): boolean => workingSet.frameOf(page).type === PAGE_TYPE.GLOBAL;
  exec.pageReads.finishFor(space);
  workingSet.purge(isGlobal);
  workingSet.trimTo(exec.parameters.SWPOUTPGCNT);
  const headerPages = headerPagesOf(space);
  const leaving = workingSet
    .entries()
    .filter(([, entry]) => (entry & PFNLOCK) === 0 && !isGlobal(pageOf(entry)));
  const first = swapFile.allocate(headerPages.length + leaving.length);
  if (first === undefined) return false;

  pcb.swapBlock = first;
  header.swapSize = headerPages.length + leaving.length;
  header.pagesLeftBehind = workingSet.count - leaving.length;
  leaving.forEach(([index, entry], count) => {
    const frame = workingSet.frameOf(pageOf(entry));
    const isModified = frame.isModified || (space.readPte(pageOf(entry)) & Pte.MODIFIED) !== 0;
    workingSet.writeEntry(index, isModified ? entry | MODIFY : entry);
    swapFile.write(first + headerPages.length + count, frame.physicalAddress);
    pageFrames.disown(frame);
    pageFrames.discard(frame);
  });
  fixedPages.account(-lockedPagesSwapped(space));
  giveUpTransitionPages(space, 0, space.p0End);
  giveUpTransitionPages(space, space.p1Start, S0_BASE);
  headerPages.forEach((page, count) => swapFile.write(first + count, memory.physicalAddress(page)));
  fixedPages.unmap(header.address + PAGE_BYTES, header.address + space.layout.sizeBytes);
  return true;
}

/** How many of the pages that {@link readSwapImage} brings in will not be fluid. */
export function fixedPagesSwapped(space: AddressSpace): number {
  return headerPagesOf(space).length + lockedPagesSwapped(space);
}

export function readSwapImage(space: AddressSpace): void {
  const { exec, pcb, header, workingSet } = space;
  const { memory, pageFrames, fixedPages, swapFile } = exec;
  let block = pcb.swapBlock;
  for (const page of headerPagesOf(space)) {
    fixedPages.map(page);
    swapFile.read(block++, memory.physicalAddress(page));
  }
  for (const [index, entry] of workingSet.entries()) {
    const page = pageOf(entry);
    const pte = space.readPte(page);
    if (isValidPte(pte)) continue;
    ensureFreePage(exec);
    const frame = pageFrames.allocate(space.pteAddress(page), PAGE_TYPE.PROCESS);
    frame.backingStore = locationOf(pte);
    frame.isModified = (entry & MODIFY) !== 0;
    frame.workingSetIndex = index;
    swapFile.read(block++, frame.physicalAddress);
    space.writePte(page, attributesOf(pte) | Pte.VALID | frame.pfn);
    workingSet.writeEntry(index, entry & ~MODIFY);
  }
  fixedPages.account(lockedPagesSwapped(space));
  swapFile.deallocate(pcb.swapBlock, header.swapSize);
}

function lockedPagesSwapped({ header, workingSet }: AddressSpace): number {
  return workingSet.lockedCount - header.pagesLeftBehind;
}

/** A page on the free or modified list points to its entry, which is about to leave memory. */
function giveUpTransitionPages(space: AddressSpace, start: number, end: number): void {
  const { exec } = space;
  const { pageFrames } = exec;
  for (let page = start; page < end; page += PAGE_BYTES) {
    const pte = space.readPte(page);
    if (kindOf(pte) !== 'transition') continue;
    const frame = pageFrames.at(pfnOf(pte));
    pageFrames.reclaim(frame);
    if (frame.isModified) writePage(exec, frame);
    pageFrames.disown(frame);
    pageFrames.discard(frame);
  }
}
