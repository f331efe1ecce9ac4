// Mutexes: many readers or one writer, for structures that only processes touch. A writer that is
// waiting keeps new readers out. An owner stays at IPL$_ASTDEL, so that it cannot be deleted, and at
// a real-time priority, so that nobody waits long behind it.
import { Ipr } from '@vaxcluster/vax';
import { Bugcheck, defineCells, DYN, hex, IPL, long, MTX, SS } from '../../defs';
import {
  type Facility,
  type Routine,
  type RoutineDefinition,
  subroutine,
} from '../routines/facility';
import type { Frame } from '../routines/frame';
import { flipPriority, isRealTime, LOWEST_REAL_TIME } from './priority-queues';

export type MutexAccess = 'read' | 'write';

const FREE = -1;
const WRITER = 1;
const OWNERS_PRIORITY = flipPriority(LOWEST_REAL_TIME);

const MUTEX_CELLS = defineCells({
  logicalNames: [long, 'LNM$AL_MUTEX'],
  ioDatabase: [long, 'IOC$GL_MUTEX'],
  commonEvents: [long, 'EXE$GL_CEBMTX'],
  pagedPool: [long, 'EXE$GL_PGDYNMTX'],
  globalSections: [long, 'EXE$GL_GSDMTX'],
  // V4 has these too. Nothing here needs them, so they are free for experiments.
  intruders: [long, 'CIA$GL_MUTEX'],
  sharedMemorySections: [long, 'EXE$GL_SHMGSMTX'],
  sharedMemoryMailboxes: [long, 'EXE$GL_SHMMBMTX'],
  locks: [long, 'EXE$GL_ENQMTX'],
  accessLists: [long, 'EXE$GL_ACLMTX'],
});

/** Gives the process a mutex owner's priority, until as many calls of {@link endOwnership}. */
export function beginOwnership({ exec, pcb }: Frame): void {
  if (pcb.mutexCount++ > 0) return;
  pcb.savedPriority = pcb.priority;
  pcb.savedBasePriority = pcb.basePriority;
  if (!isRealTime(pcb)) exec.scheduler.setPriorities(pcb, OWNERS_PRIORITY, OWNERS_PRIORITY);
}

export function endOwnership({ exec, pcb }: Frame): void {
  if (--pcb.mutexCount === 0)
    exec.scheduler.setPriorities(pcb, pcb.savedBasePriority, pcb.savedPriority);
}

function tryLock(frame: Frame, address: number, access: MutexAccess): boolean {
  const mutex = MTX.at(frame.exec.memory, address);
  if (mutex.status === WRITER || (access === 'write' && mutex.ownerCount !== FREE)) return false;
  if (access === 'write') mutex.status = WRITER;
  mutex.ownerCount++;
  beginOwnership(frame);
  return true;
}

/** Waits in MWAIT for as long as it must, and returns at IPL$_ASTDEL. */
function* lockMutex(frame: Frame, address: number, access: MutexAccess): Routine {
  const { cpu, memory } = frame.exec;
  cpu.writeIpr(Ipr.IPL, IPL.ASTDEL);
  while (!tryLock(frame, address, access)) {
    if (access === 'write') MTX.at(memory, address).status = WRITER;
    yield* frame.waitForResource(address);
  }
}

/** Leaves IPL as it is. */
function unlockMutex(frame: Frame, address: number): void {
  const { exec, pcb } = frame;
  const mutex = MTX.at(exec.memory, address);
  if (pcb.mutexCount === 0 || mutex.ownerCount === FREE) {
    throw new Bugcheck('INCONSTATE', `the mutex at ${hex(address)} is not held`);
  }
  endOwnership(frame);
  // Only a writer can have made anyone wait.
  if (--mutex.ownerCount !== FREE || mutex.status !== WRITER) return;
  mutex.status = 0;
  exec.scheduler.declareAvailable(address);
}

/** Does something that does not wait, holding the mutex that has that name or address. */
export function* withMutex<Result>(
  frame: Frame,
  mutex: string | number,
  access: MutexAccess,
  act: () => Result,
): Routine<Result> {
  const { cpu } = frame.exec;
  const address = typeof mutex === 'number' ? mutex : frame.exec.symbol(mutex);
  const entryIpl = cpu.ipl;
  yield* lockMutex(frame, address, access);
  try {
    return act();
  } finally {
    unlockMutex(frame, address);
    cpu.writeIpr(Ipr.IPL, entryIpl);
  }
}

/** These take the current PCB in R4, and the mutex in R0 unless they are for one particular mutex. */
function kernelEntry(
  act: (frame: Frame, address: number) => Routine | number | void,
  symbol?: string,
): RoutineDefinition {
  return subroutine((frame) => {
    const { exec, registers, pcb } = frame;
    if (registers[4] >>> 0 !== pcb.address || pcb.type !== DYN.PCB)
      throw new Bugcheck('NOTPCB', hex(registers[4]));
    if (symbol !== undefined) registers[0] = exec.symbol(symbol);
    return act(frame, registers[0] >>> 0);
  });
}

const lockToRead = (frame: Frame, address: number): Routine => lockMutex(frame, address, 'read');
const lockToWrite = (frame: Frame, address: number): Routine => lockMutex(frame, address, 'write');

export const mutexFacility: Facility = {
  name: 'MUTEXES',
  cells: [MUTEX_CELLS],
  routines: {
    SCH$LOCKR: kernelEntry(lockToRead),
    SCH$LOCKW: kernelEntry(lockToWrite),
    SCH$LOCKWNOWAIT: kernelEntry((frame, address) => {
      frame.exec.cpu.writeIpr(Ipr.IPL, IPL.ASTDEL);
      return tryLock(frame, address, 'write') ? SS.NORMAL : 0;
    }),
    SCH$UNLOCK: kernelEntry(unlockMutex),
    SCH$IOLOCKR: kernelEntry(lockToRead, 'IOC$GL_MUTEX'),
    SCH$IOLOCKW: kernelEntry(lockToWrite, 'IOC$GL_MUTEX'),
    SCH$IOUNLOCK: kernelEntry(unlockMutex, 'IOC$GL_MUTEX'),
  },
  start(exec) {
    for (const [, , symbol] of Object.values(MUTEX_CELLS.fields)) {
      MTX.at(exec.memory, exec.symbol(symbol)).ownerCount = FREE;
    }
  },
};
