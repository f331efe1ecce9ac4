// The pager. A reference to a page whose entry is not valid faults, and the entry says what to do:
// make a page of zeros, take the page back from a list, share a global page that is already in
// memory, or read it. The instruction is then run again. Guarded by IPL$_SYNCH.
import { MemoryFaultReason, PAGE_BYTES } from '@vaxcluster/vax';
import { Bugcheck, hex, IPL, PAGE_LOCATION, PAGE_TYPE, RSN, STATE } from '../../defs';
import type { Executive } from '../executive';
import type { Frame } from '../routines/frame';
import { iplOf, isOnInterruptStack } from '../routines/psl';
import type { AddressSpace } from './address-space';
import { homeOf, typeOf } from './page-home';
import type { PageFrame } from './page-frame';
import { kindOf, locationOf, pfnOf, PTE_BYTES } from './pte';
import { ensureFreePage } from './reclaim';
import { pageOf, S0_BASE } from './system-space';

/** A cluster replaces at most this share of a full working set. */
const CLUSTER_SHARE = 1 / 4;
/** A fault that cannot wait may meet no free page, then a read, then no room, and then be done. */
const MAX_ATTEMPTS = 8;

/** The translation-not-valid exception. The reason and the address lie above the PC and PSL. */
export function pageFault(frame: Frame): void {
  const { exec } = frame;
  const [reason, address, pc, psl] = [frame.pop(), frame.pop(), frame.pop(), frame.pop()];
  frame.push(pc, psl);
  if (iplOf(psl) > IPL.ASTDEL || isOnInterruptStack(psl)) {
    const where = `virtual address=${hex(address)}, PC=${hex(pc)}, PSL=${hex(psl)}`;
    frame.push(frame.registers[4], frame.registers[5], reason, address);
    throw new Bugcheck('PGFIPLHI', where);
  }
  if ((reason & MemoryFaultReason.pageTable) !== 0) throw new Bugcheck('BADPTE', hex(address));
  const waitState = holdBack(frame) ?? resolve(countFault(exec, address), pageOf(address));
  askForMemoryIfShort(exec);
  if (waitState === undefined) return;
  exec.scheduler.beginWait(waitState);
  frame.jump('SCH$WAITL');
}

/** A process that would add to a modified list that is already too long waits for the writer. */
function holdBack({ exec, pcb }: Frame): number | undefined {
  const { MPW_HILIMIT, MPW_WAITLIMIT } = exec.parameters;
  if (exec.pageFrames.modifiedCount <= Math.max(MPW_WAITLIMIT, MPW_HILIMIT)) return undefined;
  const { workingSet } = exec.addressSpaces.current;
  const isNeeded = pcb.mutexCount > 0 || pcb.address === exec.symbol('SCH$GL_SWPPCB');
  if (isNeeded || workingSet.count < workingSet.allowedCount()) return undefined;
  pcb.waitMask = RSN.MPWBUSY;
  return STATE.MWAIT;
}

/** A fault in TypeScript, which cannot wait: it hurries the disk, and finds its own free page. */
export function pageInNow(exec: Executive, address: number): void {
  const space = countFault(exec, address);
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const waitState = resolve(space, pageOf(address));
    if (waitState === undefined) return askForMemoryIfShort(exec);
    if (waitState === STATE.FPG) ensureFreePage(exec);
    else exec.pageReads.finishAll();
  }
  throw new Bugcheck('BADPTE', hex(address));
}

export function isMemoryShort({ pageFrames, parameters }: Executive): boolean {
  const { freeCount, modifiedCount } = pageFrames;
  return freeCount < parameters.FREELIM || modifiedCount > parameters.MPW_HILIMIT;
}

function askForMemoryIfShort(exec: Executive): void {
  if (isMemoryShort(exec)) exec.scheduler.wakeSwapper();
}

function countFault(exec: Executive, address: number): AddressSpace {
  const { addressSpaces, pagingCounters } = exec;
  const space = address >= S0_BASE ? addressSpaces.system : addressSpaces.current;
  space.header.pageFaults++;
  pagingCounters.faults++;
  if (address >= S0_BASE) pagingCounters.systemFaults++;
  return space;
}

/** Makes the page valid, or gives the state in which to wait before trying again. */
function resolve(space: AddressSpace, page: number): number | undefined {
  const { exec, workingSet } = space;
  const { memory, pageFrames, pagingCounters } = exec;
  const ownKind = kindOf(space.readPte(page));
  if (ownKind === 'none') throw new Bugcheck('BADPTE', hex(page));
  if (ownKind === 'valid' || ownKind === 'window') return undefined;

  workingSet.makeRoom(1);
  const home = homeOf(space, page);
  const pte = memory.readLong(home);
  const kind = kindOf(pte);
  let frame: PageFrame;
  if (kind === 'valid') {
    frame = pageFrames.at(pfnOf(pte));
    pagingCounters.globalValidFaults++;
  } else if (kind === 'transition') {
    frame = pageFrames.at(pfnOf(pte));
    if (frame.location === PAGE_LOCATION.RDINPROG)
      return frame.type === PAGE_TYPE.PROCESS ? STATE.PFW : STATE.COLPG;
    if (frame.isModified) pagingCounters.modifiedListFaults++;
    else pagingCounters.freeListFaults++;
    pageFrames.reclaim(frame);
  } else if (pageFrames.freeCount === 0) {
    return STATE.FPG;
  } else if (kind === 'demandZero') {
    frame = pageFrames.allocate(home, typeOf(space, page));
    memory.writeLong(home, pte | frame.pfn);
    pagingCounters.demandZeroFaults++;
  } else if (kind === 'pageFile' || kind === 'section') {
    exec.pageReads.start(space, page, clusterSize(space, page));
    return STATE.PFW;
  } else throw new Bugcheck('BADPTE', hex(page));
  workingSet.add(page, frame);
  return undefined;
}

/** How many pages to read: this one, and those after it that are in the same file. */
function clusterSize(space: AddressSpace, page: number): number {
  const { workingSet } = space;
  const { memory, pageFrames, parameters } = space.exec;
  const allowed = workingSet.allowedCount();
  const most = Math.min(
    space.header.faultCluster,
    pageFrames.freeCount - parameters.FREELIM,
    Math.max(allowed - workingSet.count, (allowed - workingSet.lockedCount) * CLUSTER_SHARE),
  );
  const home = homeOf(space, page);
  const first = memory.readLong(home);
  const continues = (count: number): boolean => {
    const next = page + count * PAGE_BYTES;
    if (!space.contains(next) || homeOf(space, next) !== home + count * PTE_BYTES) return false;
    const pte = memory.readLong(home + count * PTE_BYTES);
    return kindOf(first) === 'pageFile'
      ? kindOf(pte) === 'pageFile'
      : locationOf(pte) === locationOf(first);
  };
  let count = 1;
  while (count + 1 <= most && continues(count)) count++;
  return count;
}
