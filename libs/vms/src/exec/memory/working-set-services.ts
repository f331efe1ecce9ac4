// The services by which a process steers its own paging and swapping.
import { PRV, SS, succeeded } from '../../defs';
import { PCB_STATUS, switchStatusBit } from '../process/status-bits';
import { kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';
import type { AddressSpace } from './address-space';
import { checkPage, forEachPage, readRange, returnRange } from './page-range';
import { kindOf } from './pte';
import { ENTRY_FLAGS } from './working-set';

/** WSLOCK keeps a page in the working set. PFNLOCK also keeps it in memory during an outswap. */
const { WSLOCK, PFNLOCK } = ENTRY_FLAGS;

/** Gives SS$_WASSET or SS$_WASCLR for how the page's lock stood before, or else an error. */
type LockChange = (space: AddressSpace, page: number, lock: number) => number;

const stateOf = ({ workingSet }: AddressSpace, page: number, lock: number): number =>
  (workingSet.locksOf(page) & lock) === 0 ? SS.WASCLR : SS.WASSET;

const lockPage: LockChange = (space, page, lock) => {
  const before = stateOf(space, page, lock);
  if (space.workingSet.lock(page, lock)) return before;
  return lock === WSLOCK ? SS.LKWSETFUL : SS.LCKPAGFUL;
};

const unlockPage: LockChange = (space, page, lock) => {
  const before = stateOf(space, page, lock);
  space.workingSet.unlock(page, lock);
  return before;
};

/** Gives `usual` if that is how every page stood, and the other status if any did not. */
function changeLocks(frame: Frame, lock: number, change: LockChange, usual: number): number {
  const [inadr, retadr, requestedMode] = frame.arguments();
  if (lock === PFNLOCK && !frame.hasPrivilege(PRV.PSWAPM)) return SS.NOPRIV;
  const space = frame.exec.addressSpaces.current;
  const mode = frame.maximizedMode(requestedMode);
  const range = readRange(frame, inadr);
  returnRange(frame, retadr);
  let summary = usual;
  const status = forEachPage(frame, range, retadr, (page) => {
    const access = checkPage(space, page, mode);
    if (access !== SS.NORMAL || kindOf(space.readPte(page)) === 'window') return access;
    const outcome = change(space, page, lock);
    if (outcome !== usual) summary = outcome;
    return outcome;
  });
  return succeeded(status) ? summary : status;
}

function adjustLimit(frame: Frame): number {
  const [change, limitAddress] = frame.arguments();
  const { workingSet } = frame.exec.addressSpaces.current;
  if (limitAddress !== 0) frame.memory.requireWritable(limitAddress, 4);
  workingSet.resize(workingSet.limit + (change | 0));
  if (limitAddress !== 0) frame.memory.writeLong(limitAddress, workingSet.limit);
  return SS.NORMAL;
}

function purge(frame: Frame): number {
  const { start, end } = readRange(frame, frame.argument(0));
  frame.exec.addressSpaces.current.workingSet.purge((page) => page >= start && page < end);
  return SS.NORMAL;
}

function setSwapMode(frame: Frame): number {
  return frame.hasPrivilege(PRV.PSWAPM) ? switchStatusBit(frame, PCB_STATUS.PSWAPM) : SS.NOPRIV;
}

export const WORKING_SET_SERVICES = {
  EXE$LKWSET: kernelService(3, (frame) => changeLocks(frame, WSLOCK, lockPage, SS.WASCLR)),
  EXE$ULWSET: kernelService(3, (frame) => changeLocks(frame, WSLOCK, unlockPage, SS.WASSET)),
  EXE$LCKPAG: kernelService(3, (frame) => changeLocks(frame, PFNLOCK, lockPage, SS.WASCLR)),
  EXE$ULKPAG: kernelService(3, (frame) => changeLocks(frame, PFNLOCK, unlockPage, SS.WASSET)),
  EXE$ADJWSL: kernelService(2, adjustLimit),
  EXE$PURGWS: kernelService(1, purge),
  EXE$SETSWM: kernelService(1, setSwapMode),
};
