// Quantum end: a normal process goes to the back of its queue, and its use of the processor is checked
// against its limit. A real-time process just gets a new quantum.
import { Mode } from '@vaxcluster/vax';
import { masksOf, type Pcb, PCB_STATUS_BITS, SS } from '../../defs';
import type { Executive } from '../executive';
import { isRealTime } from './priority-queues';

const { INQUAN } = masksOf(PCB_STATUS_BITS);

export function endQuantum(exec: Executive, pcb: Pcb): void {
  const { scheduler } = exec;
  const phd = exec.addressSpaces.headerOf(pcb);
  phd.quantum = -exec.parameters.QUANTUM;
  pcb.status &= ~INQUAN;
  pcb.waitTime = exec.timers.upSeconds;
  if (isRealTime(pcb)) return;

  // Losing its boost makes it a likelier candidate to give up its memory.
  if (scheduler.firstOutswapped) {
    scheduler.setPriorities(pcb, pcb.basePriority, pcb.basePriority);
    scheduler.wakeSwapper();
  }
  if (phd.cpuLimit !== 0 && phd.cpuTicks >= phd.cpuLimit + phd.extraCpuTicks)
    expireCpuLimit(exec, pcb);
  else scheduler.onQuantumEnd(pcb);
  scheduler.requestReschedule();
}

/** Each mode in turn is told to exit, and given EXTRACPU for its exit handlers. Kernel has none. */
function expireCpuLimit(exec: Executive, pcb: Pcb): void {
  const phd = exec.addressSpaces.headerOf(pcb);
  if (!exec.asts.send(pcb, phd.cpuLimitMode & 3, 'EXE$FORCED_EXIT', SS.EXCPUTIM)) return;
  phd.extraCpuTicks += exec.parameters.EXTRACPU;
  phd.cpuLimitMode = Math.max(phd.cpuLimitMode - 1, Mode.kernel);
}
