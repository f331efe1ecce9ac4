// The subroutines with which kernel-mode programs go between extended PIDs, internal PIDs and PCBs.
import { Ipr } from '@vaxcluster/vax';
import { IPL, type Pcb, SS, VmsError } from '../../defs';
import { type Facility, type RoutineDefinition, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { withCodesOf } from '../routines/psl';
import { targetProcess } from './target';

/** Converts R0 and sets the condition codes from it. It becomes 0 if there is no such process. */
function converter(
  from: 'withPid' | 'withExtendedPid',
  to: keyof Pcb & ('address' | 'pid' | 'extendedPid'),
): RoutineDefinition {
  return subroutine(({ exec: { cpu, processes }, registers }) => {
    const result = processes[from](registers[0] >>> 0)?.[to] ?? 0;
    cpu.psl = withCodesOf(cpu.psl, result);
    return result;
  });
}

/** Checks the `pidadr, prcnam` at 4(AP). Gives the PID in R1 and the PCB in R4, at IPL$_SYNCH. */
function findTarget(frame: Frame): number {
  try {
    const { pid, address } = targetProcess(frame, 0);
    frame.registers[1] = pid;
    frame.registers[4] = address;
    frame.exec.cpu.writeIpr(Ipr.IPL, IPL.SYNCH);
    return SS.NORMAL;
  } catch (error) {
    if (error instanceof VmsError) return error.status;
    throw error;
  }
}

export const pidFacility: Facility = {
  name: 'PID_ROUTINES',
  routines: {
    EXE$EPID_TO_IPID: converter('withExtendedPid', 'pid'),
    EXE$EPID_TO_PCB: converter('withExtendedPid', 'address'),
    EXE$IPID_TO_EPID: converter('withPid', 'extendedPid'),
    EXE$IPID_TO_PCB: converter('withPid', 'address'),
    EXE$NAMPID: subroutine(findTarget),
  },
};
