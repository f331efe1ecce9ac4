// The pool routines that kernel-mode programs call with JSB. Each that allocates takes a size in R1,
// and gives a status in R0, the rounded size in R1 and the address in R2. Each that deallocates takes
// the address in R0, and the size from the block's own header or, where it says so, from R1.
import { SS } from '../../defs';
import { type Facility, type Routine, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { withMutex } from '../sched/mutexes';
import { FreeList, roundUp } from './free-list';
import { PAGED_POOL_CELLS } from './paged-pool';
import { POOL_CELLS } from './pool';

interface Source {
  allocateBytes(sizeBytes: number): number | undefined;
}

function allocateFrom({ registers }: Frame, source: Source): number {
  const sizeBytes = roundUp(registers[1] >>> 0);
  const address = sizeBytes === 0 ? undefined : source.allocateBytes(sizeBytes);
  if (address === undefined) return SS.INSFMEM;
  registers[1] = sizeBytes;
  registers[2] = address;
  return SS.NORMAL;
}

const blockIn = ({ registers }: Frame): { address: number } => ({ address: registers[0] >>> 0 });

/** A list of the caller's own, whose head is in R3. */
function listIn({ memory, registers }: Frame): FreeList {
  return new FreeList(memory, registers[3] >>> 0);
}

function holdingMutex<Result>(frame: Frame, act: () => Result): Routine<Result> {
  return withMutex(frame, 'EXE$GL_PGDYNMTX', 'write', act);
}

export const poolFacility: Facility = {
  name: 'POOL',
  cells: [POOL_CELLS, PAGED_POOL_CELLS],
  routines: {
    EXE$ALONONPAGED: subroutine((frame) => allocateFrom(frame, frame.exec.pool)),
    EXE$DEANONPAGED: subroutine((frame) => frame.exec.pool.deallocate(blockIn(frame))),
    /** The size is in R1. */
    EXE$DEANONPGDSIZ: subroutine(({ exec, registers }) =>
      exec.pool.deallocateBytes(registers[0] >>> 0, registers[1] >>> 0),
    ),
    EXE$ALOPAGED: subroutine((frame) =>
      holdingMutex(frame, () => allocateFrom(frame, frame.exec.pagedPool)),
    ),
    EXE$DEAPAGED: subroutine((frame) =>
      holdingMutex(frame, () => frame.exec.pagedPool.deallocate(blockIn(frame))),
    ),
    EXE$ALOP1PROC: subroutine((frame) => allocateFrom(frame, frame.exec.processPool)),
    EXE$ALOP1IMAG: subroutine((frame) =>
      allocateFrom(frame, {
        allocateBytes: (size) => frame.exec.processPool.allocateForImage(size),
      }),
    ),
    /** The size is in R1. */
    EXE$DEAP1: subroutine(({ exec, registers }) =>
      exec.processPool.deallocateBytes(registers[0] >>> 0, registers[1] >>> 0),
    ),
    EXE$ALLOCATE: subroutine((frame) =>
      allocateFrom(frame, { allocateBytes: (size) => listIn(frame).allocate(size) }),
    ),
    /** The size is in R1. */
    EXE$DEALLOCATE: subroutine((frame) =>
      listIn(frame).deallocate(blockIn(frame).address, roundUp(frame.registers[1] >>> 0)),
    ),
  },
};
