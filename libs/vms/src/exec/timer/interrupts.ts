// The two halves of keeping time. The hardware clock, at IPL 24, does the least it can; the software
// timer, at IPL 7, ends quanta and serves the timer queue.
import { Ipr, Scb, SP } from '@vaxcluster/vax';
import {
  ACB,
  bytes,
  defineCells,
  IPL,
  type Pcb,
  PRI,
  RSN,
  TQE,
  type Tqe,
  TQE_FLAG_BITS,
  TQE_TYPE,
} from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { type Facility, type Routine, scbHandler, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { currentModeOf, isOnInterruptStack } from '../routines/psl';
import { postEventFlag } from '../sched/event-flags';
import { endQuantum } from '../sched/quantum';
import { wake } from '../sched/routines';
import { TIMER_CELLS } from './timer-queue';

export const REPEAT = 1 << TQE_FLAG_BITS.REPEAT;
export const kindOf = (tqe: Tqe): number => tqe.requestType & (REPEAT - 1);

/** Clock ticks spent in kernel, executive, supervisor and user mode, and on the interrupt stack. */
const MODE_CELLS = defineCells({ ticks: [bytes(4 * 6), 'PMS$GL_KERNEL'] });
const INTERRUPT_STACK_COUNTER = 4;

function hardwareClock({ exec, pcb, registers }: Frame): void {
  const { memory, timers } = exec;
  const elapsedTicks = timers.tick();
  // Only NULL sleeps through ticks. Anyone else who misses some was paused, not computing.
  const isIdle = exec.processes.isNull(pcb);
  const ticks = isIdle ? elapsedTicks : 1;
  const psl = memory.readLong((registers[SP] >>> 0) + 4);
  const isInSystemContext = isOnInterruptStack(psl);
  const counter =
    exec.symbol('PMS$GL_KERNEL') +
    4 * (isInSystemContext ? INTERRUPT_STACK_COUNTER : currentModeOf(psl));
  memory.writeLong(counter, memory.readLong(counter) + ticks);

  const phd = exec.addressSpaces.headerOf(pcb);
  if (!isInSystemContext) {
    phd.cpuTicks += ticks;
    phd.quantum = Math.min(phd.quantum + 1, 0);
  }
  if (phd.quantum >= 0 || timers.due) exec.cpu.writeIpr(Ipr.SIRR, IPL.TIMERFORK);
}

function* softwareTimer(frame: Frame): Routine {
  const { exec } = frame;
  const { timers } = exec;
  exec.cpu.writeIpr(Ipr.IPL, IPL.TIMER);
  if (exec.addressSpaces.headerOf(frame.pcb).quantum >= 0) endQuantum(exec, frame.pcb);
  for (let tqe = timers.due; tqe; tqe = timers.due) {
    timers.remove(tqe);
    if (kindOf(tqe) === TQE_TYPE.TMSNGL) expireTimer(exec, tqe);
    else if (kindOf(tqe) === TQE_TYPE.WKSNGL) expireWakeup(exec, tqe);
    else {
      const returned = yield* frame.jsb(tqe.routine, tqe.r3, tqe.r4, tqe.address);
      requeueIfRepeating(exec, TQE.at(exec.memory, returned));
    }
  }
}

/** The TQE turns into the ACB, if an AST was asked for. */
function expireTimer(exec: Executive, tqe: Tqe): void {
  const pcb = exec.processes.withPid(tqe.pid);
  if (!pcb) return exec.pool.deallocate(tqe);
  returnTimerQuota(exec, pcb);
  postEventFlag(exec, pcb, tqe.eventFlag, PRI.TIMER);
  if ((tqe.mode & ACB_FLAGS.QUOTA) === 0) return exec.pool.deallocate(tqe);
  const acb = ACB.at(exec.memory, tqe.address);
  acb.modeAndFlags = tqe.mode;
  exec.asts.queue(acb, PRI.TIMER);
}

function expireWakeup(exec: Executive, tqe: Tqe): void {
  const pcb = exec.processes.withPid(tqe.pid);
  if (pcb) wake(exec, pcb);
  if (!pcb || !requeueIfRepeating(exec, tqe)) releaseTimer(exec, tqe);
}

/** Repeats that were missed, as in a pause, are not made up. */
function requeueIfRepeating({ timers }: Executive, tqe: Tqe): boolean {
  if ((tqe.requestType & REPEAT) === 0) return false;
  const interval = tqe.interval > 0n ? tqe.interval : 1n;
  const missed = tqe.dueTime > timers.now ? 0n : (timers.now - tqe.dueTime) / interval;
  timers.insert(tqe, tqe.dueTime + (missed + 1n) * interval);
  return true;
}

/** The quota is the job's, so any of its processes may be waiting for it. */
export function returnTimerQuota(exec: Executive, pcb: Pcb): void {
  exec.processes.jobOf(pcb).timersLeft++;
  exec.scheduler.declareAvailable(RSN.ASTWAIT);
}

/** Gives back a process's unqueued TQE, and the quotas that it was charged to. */
export function releaseTimer(exec: Executive, tqe: Tqe): void {
  const requester = exec.processes.withPid(tqe.requesterPid);
  if (requester && (tqe.mode & ACB_FLAGS.QUOTA) !== 0) {
    requester.astsLeft++;
    exec.scheduler.endResourceWait(requester, RSN.ASTWAIT);
  }
  if (requester && kindOf(tqe) === TQE_TYPE.TMSNGL) returnTimerQuota(exec, requester);
  exec.pool.deallocate(tqe);
}

export const clockFacility: Facility = {
  name: 'CLOCKS',
  cells: [TIMER_CELLS, MODE_CELLS],
  routines: {
    EXE$HWCLKINT: scbHandler(Scb.intervalClock, 'interrupt', hardwareClock),
    EXE$SWTIMINT: scbHandler(Scb.softwareInterrupt + 4 * IPL.TIMERFORK, 'interrupt', softwareTimer),
    /** Takes the due time in R0 and R1, and the TQE in R5. */
    EXE$INSTIMQ: subroutine(({ exec, registers }) => {
      const dueTime = (BigInt(registers[1]) << 32n) | BigInt(registers[0] >>> 0);
      exec.timers.insert(TQE.at(exec.memory, registers[5] >>> 0), dueTime);
    }),
  },
};
