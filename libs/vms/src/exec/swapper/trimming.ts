// How the swapper takes pages from working sets when the free list is short. Trimmed pages go to the
// free and modified lists, so a process that needs one soon gets it back for a cheap fault.
import type { Executive } from '../executive';
import type { AddressSpace } from '../memory/address-space';

/** First level: takes back what was borrowed above WSQUOTA. False if nothing was. */
export function trimBorrowers({ addressSpaces }: Executive, wantedCount: number): boolean {
  let takenCount = 0;
  for (const { header, workingSet } of addressSpaces.resident()) {
    const { count } = workingSet;
    if (takenCount >= wantedCount || count <= header.workingSetQuota) continue;
    workingSet.resize(header.workingSetQuota);
    takenCount += count - workingSet.count;
  }
  return takenCount > 0;
}

/** Second level: takes from each in turn, down to SWPOUTPGCNT. False if none had pages to spare. */
export function trimInTurn(spaces: readonly AddressSpace[], wantedCount: number): boolean {
  let takenCount = 0;
  for (const { exec, workingSet } of spaces) {
    const { count } = workingSet;
    const floor = Math.max(exec.parameters.SWPOUTPGCNT, workingSet.minimum);
    workingSet.trimTo(Math.max(count - (wantedCount - takenCount), floor));
    takenCount += count - workingSet.count;
  }
  return takenCount > 0;
}

export function largestFirst({ addressSpaces }: Executive): AddressSpace[] {
  return addressSpaces
    .resident()
    .sort((one, other) => other.workingSet.fluidCount - one.workingSet.fluidCount);
}
