// Automatic working set adjustment, at the end of each quantum of a process that is not real-time.
// It changes only the limit; faults then fill the room, or the excess is trimmed.
import { PCB_STATUS } from '../process/status-bits';
import type { AddressSpace } from './address-space';

const { DISAWS } = PCB_STATUS;
/** PFRATL and PFRATH are faults in ten seconds of processor time. */
const TICKS_PER_PERIOD = 1000;

export function adjustWorkingSet({ exec, pcb, header, workingSet }: AddressSpace): void {
  const { parameters } = exec;
  const ticks = header.cpuTicks - header.ticksAtLastSample;
  if ((pcb.status & DISAWS) !== 0 || parameters.WSINC === 0 || ticks < parameters.AWSTIME) return;
  const faults = header.pageFaults - header.faultsAtLastSample;
  const rate = Math.floor((faults * TICKS_PER_PERIOD) / ticks);
  header.faultRate = rate;
  header.ticksAtLastSample = header.cpuTicks;
  header.faultsAtLastSample = header.pageFaults;

  const { limit } = workingSet;
  if (rate > parameters.PFRATH) {
    const mayBorrow = exec.pageFrames.freeCount > parameters.BORROWLIM;
    const most = mayBorrow ? header.workingSetExtent : header.workingSetQuota;
    if (limit < most) workingSet.resize(Math.min(limit + parameters.WSINC, most));
  } else if (rate < parameters.PFRATL && limit > parameters.AWSMIN) {
    workingSet.resize(Math.max(limit - parameters.WSDEC, parameters.AWSMIN));
  }
}
