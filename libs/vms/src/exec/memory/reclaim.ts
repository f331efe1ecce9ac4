// Turning used pages into free ones: the modified page writer, and the last resort of code that needs
// a page and cannot wait for the swapper to find one. Guarded by IPL$_SYNCH.
import { Bugcheck } from '../../defs';
import type { Executive } from '../executive';
import type { PageFrame } from './page-frame';
import { inPageFile, kindOf, numberOf } from './pte';

const PAGES_TAKEN_AT_ONCE = 16;

/** Copies a modified page to its own file, or else the page file, which always has room. */
export function writePage(exec: Executive, frame: PageFrame): void {
  const { fileSections, pageFile, pagingCounters } = exec;
  if (!fileSections.writeBack(frame)) {
    if (kindOf(frame.backingStore) !== 'pageFile')
      frame.backingStore = inPageFile(pageFile.allocateBlock());
    pageFile.write(numberOf(frame.backingStore), frame.physicalAddress);
  }
  frame.isModified = false;
  pagingCounters.pagesWritten++;
}

/** Moves one cluster of the oldest modified pages to the free list. */
export function writeModifiedPages(exec: Executive): void {
  const { pageFrames, parameters } = exec;
  const clusterSize = Math.min(pageFrames.modifiedCount, Math.max(parameters.MPW_WRTCLUSTER, 1));
  for (let count = 0; count < clusterSize; count++) {
    const frame = pageFrames.oldestModified;
    pageFrames.reclaim(frame);
    writePage(exec, frame);
    pageFrames.release(frame);
  }
  exec.pagingCounters.writes++;
}

/** Leaves the free list with at least one page, without waiting. */
export function ensureFreePage(exec: Executive): void {
  const { pageFrames } = exec;
  if (pageFrames.freeCount === 0) exec.pageReads.finishAll();
  while (pageFrames.freeCount === 0) {
    if (pageFrames.modifiedCount > 0) writeModifiedPages(exec);
    else takeFromAWorkingSet(exec);
  }
}

/** The current process gives last, since it may be at raised IPL and counting on its pages. */
function takeFromAWorkingSet({ addressSpaces, scheduler }: Executive): void {
  const givers = addressSpaces.resident().filter(({ workingSet }) => workingSet.fluidCount > 0);
  const giver = givers.find(({ pcb }) => !scheduler.isCurrent(pcb)) ?? givers.at(0);
  if (!giver) throw new Bugcheck('QUEUEMPTY', 'no page can be freed');
  giver.workingSet.trimTo(giver.workingSet.count - PAGES_TAKEN_AT_ONCE);
}
