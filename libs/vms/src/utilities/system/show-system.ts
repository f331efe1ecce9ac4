// SHOW SYSTEM: every process of this node, read from its PCB and process header.
import { type Command, formatInterval } from '../../cli';
import { nameOf, type Pcb, RESOURCE_WAIT_NAMES, STATE, VMS_VERSION } from '../../defs';
import { type Executive, fao, flipPriority, intervalOfMs, PCB_STATUS } from '../../exec';
import { display, OUTPUT_QUALIFIER } from '../file-access';

export const MS_PER_TICK = 10;
const SWAPPED_OUT = '       --  swapped  out  --';
const HEADING = '  Pid    Process Name    State  Pri      I/O       CPU       Page flts Ph.Mem';

export const formatCpuTime = (ticks: number): string =>
  formatInterval(-intervalOfMs(ticks * MS_PER_TICK));

export function stateName({ state, waitMask }: Pcb): string {
  const name =
    state === STATE.MWAIT ? (RESOURCE_WAIT_NAMES[waitMask - 1] ?? 'MUTEX') : nameOf(STATE, state);
  return name ?? '?';
}

function row(exec: Executive, pcb: Pcb): string {
  const phd = exec.addressSpaces.headerOf(pcb);
  const counts = fao(
    '!9UL!AS !9UL',
    phd.directIoCount + phd.bufferedIoCount,
    formatCpuTime(phd.cpuTicks),
    phd.pageFaults,
  );
  return fao(
    '!8XL !15AF !5AC  !3UB!AS  !5UW',
    pcb.extendedPid,
    pcb.name,
    stateName(pcb),
    flipPriority(pcb.priority),
    (pcb.status & PCB_STATUS.RES) === 0 ? SWAPPED_OUT.padEnd(counts.length) : counts,
    pcb.privatePageCount + pcb.globalPageCount,
  );
}

export const showSystem: Command = {
  name: 'SHOW SYSTEM',
  help: "Lists this node's processes, with the state, priority and use of each.",
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  run(frame, command) {
    const { exec } = frame;
    const { now, bootTime } = exec.timers;
    const uptime = formatInterval(now - bootTime).slice(0, -3);
    return display(frame, 'SHOW', command.value('OUTPUT'), [
      fao(
        'VAX/VMS !AS  on node !AS !%D   Uptime !AS',
        VMS_VERSION,
        exec.parameters.SCSNODE,
        now,
        uptime,
      ),
      HEADING,
      ...exec.processes.all().map((pcb) => row(exec, pcb)),
    ]);
  },
};
