// Whom the swapper takes memory from: first those that are least likely to want it soon.
import { type Pcb, STATE } from '../../defs';
import type { Executive } from '../executive';
import { PCB_STATUS } from '../process/status-bits';
import { flipPriority } from '../sched/priority-queues';

const { RES, PSWAPM, INQUAN } = PCB_STATUS;

/** Each state's queue has the longest waiter first. */
const IDLE_STATES = [STATE.SUSP, STATE.HIB, STATE.LEF, STATE.CEF, STATE.MWAIT];
const BUSY_STATES: readonly number[] = [STATE.FPG, STATE.COLPG, STATE.PFW, STATE.COM];

/** Others would wait for a mutex as long as its holder was out, and direct I/O needs page tables. */
const maySwap = (pcb: Pcb): boolean =>
  (pcb.status & (RES | PSWAPM)) === RES && pcb.mutexCount === 0 && pcb.transferCount === 0;

/** Computable, at DEFPRI or below, and for DORMANTWAIT seconds without a wait or a quantum's end. */
function starvedProcesses({ scheduler, timers, parameters }: Executive): Pcb[] {
  const isStarved = ({ priority, waitTime }: Pcb): boolean =>
    flipPriority(priority) <= parameters.DEFPRI &&
    timers.upSeconds - waitTime > parameters.DORMANTWAIT;
  return scheduler.inState(STATE.COM).filter(maySwap).filter(isStarved).reverse();
}

/** Swappable processes that are suspended, starved or have waited LONGWAIT seconds, and the other waiters. */
export function idleProcesses(exec: Executive): { dormant: Pcb[]; recent: Pcb[] } {
  const { scheduler, timers, parameters } = exec;
  const idle = IDLE_STATES.flatMap((state) => scheduler.inState(state)).filter(maySwap);
  const isDormant = (pcb: Pcb): boolean =>
    pcb.state === STATE.SUSP || timers.upSeconds - pcb.waitTime >= parameters.LONGWAIT;
  return {
    dormant: [...idle.filter(isDormant), ...starvedProcesses(exec)],
    recent: idle.filter((pcb) => !isDormant(pcb)),
  };
}

/**
 * Those that may be outswapped to make room for `incoming`. One that wants to run must be no more
 * urgent, and must have had its first quantum, or processes would swap and never compute.
 */
export function outswapCandidates(exec: Executive, incoming: Pcb): Pcb[] {
  const { dormant, recent } = idleProcesses(exec);
  const busy = exec.processes
    .all()
    .filter((pcb) => BUSY_STATES.includes(pcb.state) && maySwap(pcb))
    .filter((pcb) => (pcb.status & INQUAN) === 0 && pcb.priority >= incoming.priority)
    .sort((one, other) => other.priority - one.priority || one.waitTime - other.waitTime);
  return [...dormant, ...recent, ...busy];
}
