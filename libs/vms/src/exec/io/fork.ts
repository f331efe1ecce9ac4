// Fork queues: how an interrupt handler puts the rest of its work off to a lower IPL.
import { Ipr, Scb } from '@vaxcluster/vax';
import { Bugcheck, bytes, defineCells, FKB, type Fkb } from '../../defs';
import type { Executive } from '../executive';
import { initQueue, insertLast, removeFirst } from '../queue';
import { type Facility, type Routine, scbHandler, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';

const FORK_IPLS = [6, 8, 9, 10, 11];
const FORK_CELLS = defineCells({ queues: [bytes(8 * 6), 'SWI$GL_FQFL'] });

function queueFor(exec: Executive, ipl: number): number {
  return exec.symbol('SWI$GL_FQFL') + 8 * (ipl - FORK_IPLS[0]);
}

/** Has FKB$L_FPC called at FKB$B_FIPL, with the block in R5. A block that is queued stays as it is. */
export function fork(exec: Executive, block: Fkb): void {
  if (block.forkQueue !== 0) return;
  insertLast(exec.memory, queueFor(exec, block.forkIpl), block.address);
  exec.cpu.writeIpr(Ipr.SIRR, block.forkIpl);
}

function* dispatchForks(frame: Frame): Routine {
  const { memory, cpu } = frame.exec;
  const queue = queueFor(frame.exec, cpu.ipl);
  for (
    let entry = removeFirst(memory, queue);
    entry !== undefined;
    entry = removeFirst(memory, queue)
  ) {
    const block = FKB.at(memory, entry);
    block.forkQueue = 0;
    yield* frame.jsb(block.routine, block.r3, block.r4, block.address);
  }
}

/** The caller goes on at the fork IPL of the block in R5, keeping R3 and R4. Its own caller goes on now. */
export function forkCaller(frame: Frame): void {
  const { exec, registers } = frame;
  const block = FKB.at(exec.memory, registers[5] >>> 0);
  if (!FORK_IPLS.includes(block.forkIpl))
    throw new Bugcheck('INCONSTATE', `${block.forkIpl} is not a fork IPL`);
  Object.assign(block, { forkQueue: 0, routine: frame.pop(), r3: registers[3], r4: registers[4] });
  fork(exec, block);
}

export const forkFacility: Facility = {
  name: 'FORK',
  cells: [FORK_CELLS],
  routines: {
    EXE$FORK: subroutine(forkCaller),
    ...Object.fromEntries(
      FORK_IPLS.map((ipl) => [
        `EXE$FRKIPL${ipl}DSP`,
        scbHandler(Scb.softwareInterrupt + 4 * ipl, 'interrupt', dispatchForks),
      ]),
    ),
  },
  start(exec) {
    for (const ipl of FORK_IPLS) initQueue(exec.memory, queueFor(exec, ipl));
  },
};
