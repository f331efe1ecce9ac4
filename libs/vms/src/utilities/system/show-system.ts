// SHOW SYSTEM: every process of this node, read from its PCB and process header.
import { type Command, formatInterval } from '../../cli';
import { nameOf, type Pcb, RESOURCE_WAIT_NAMES, STATE, VMS_VERSION } from '../../defs';
import { type Executive, fao, flipPriority, hasStatus, intervalOfMs, PCB_STATUS } from '../../exec';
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

/** Each qualifier shows only the processes of its kind, which have its letter at the end of their rows. */
const KINDS = {
  SUBPROCESS: (pcb: Pcb): boolean => pcb.owner !== 0,
  NETWORK: (pcb: Pcb): boolean => hasStatus(pcb, PCB_STATUS.NETWRK),
  BATCH: (pcb: Pcb): boolean => hasStatus(pcb, PCB_STATUS.BATCH),
};
const KIND_NAMES = Object.keys(KINDS) as (keyof typeof KINDS)[];

function row(exec: Executive, pcb: Pcb): string {
  const phd = exec.addressSpaces.headerOf(pcb);
  const kind = KIND_NAMES.find((name) => KINDS[name](pcb));
  const counts = fao(
    '!9UL!AS !9UL',
    phd.directIoCount + phd.bufferedIoCount,
    formatCpuTime(phd.cpuTicks),
    phd.pageFaults,
  );
  return fao(
    '!8XL !15AF !5AC  !3UB!AS  !5UW!AS',
    pcb.extendedPid,
    pcb.name,
    stateName(pcb),
    flipPriority(pcb.priority),
    (pcb.status & PCB_STATUS.RES) === 0 ? SWAPPED_OUT.padEnd(counts.length) : counts,
    pcb.privatePageCount + pcb.globalPageCount,
    kind ? ` ${kind[0]}` : '',
  );
}

export const showSystem: Command = {
  name: 'SHOW SYSTEM',
  help: "Lists this node's processes, with the state, priority and use of each.",
  qualifiers: {
    BATCH: { help: 'Only batch jobs, which are marked B.' },
    NETWORK: { help: 'Only network processes, which are marked N.' },
    OUTPUT: OUTPUT_QUALIFIER,
    SUBPROCESS: { help: 'Only subprocesses, which are marked S.' },
  },
  run(frame, command) {
    const { exec } = frame;
    const { now, bootTime } = exec.timers;
    const uptime = formatInterval(now - bootTime).slice(0, -3);
    const kinds = KIND_NAMES.filter((name) => command.has(name));
    const isWanted = (pcb: Pcb): boolean =>
      kinds.length === 0 || kinds.some((name) => KINDS[name](pcb));
    return display(frame, 'SHOW', command.value('OUTPUT'), [
      fao(
        'VAX/VMS !AS  on node !AS !%D   Uptime !AS',
        VMS_VERSION,
        exec.parameters.SCSNODE,
        now,
        uptime,
      ),
      HEADING,
      ...exec.processes
        .all()
        .filter(isWanted)
        .map((pcb) => row(exec, pcb)),
    ]);
  },
};
