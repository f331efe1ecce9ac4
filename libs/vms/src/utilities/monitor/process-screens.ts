// MONITOR PROCESSES: the list of all processes, and the graphs of the busiest.
import { formatInterval } from '../../cli';
import type { Pcb } from '../../defs';
import { type Executive, fao, flipPriority, hasStatus, PCB_STATUS, timeOfDayIn } from '../../exec';
import { formatCpuTime, stateName } from '../system/show-system';
import { bars, fullScaleFor, heading, type Occasion, overlay } from './layouts';
import { type ProcessCounter, readProcesses } from './readings';
import type { Screen } from './screens';
import { type Row, type Statistic, Statistics } from './statistics';

const TOP_COUNT = 8;

/** A clock tick is a hundredth of a second, so ticks a second are a percentage. */
export const TOPS = {
  TOPBIO: { title: 'TOP BUFFERED I/O RATE PROCESSES', field: 'bufferedIoCount', fullScale: 40 },
  TOPCPU: { title: 'TOP CPU TIME PROCESSES', field: 'cpuTicks', fullScale: 100 },
  TOPDIO: { title: 'TOP DIRECT I/O RATE PROCESSES', field: 'directIoCount', fullScale: 40 },
  TOPFAULT: { title: 'TOP PAGE FAULT RATE PROCESSES', field: 'pageFaults', fullScale: 40 },
} as const satisfies Record<string, { title: string; field: ProcessCounter; fullScale: number }>;

export function busiest({ groups }: Statistics, statistic: Statistic): Row[] {
  const busy = groups.flat().filter((row) => row[statistic] > 0);
  return busy.sort((a, b) => b[statistic] - a[statistic]).slice(0, TOP_COUNT);
}

export function topScreen(exec: Executive, top: keyof typeof TOPS): Screen {
  const { title, field, fullScale } = TOPS[top];
  const statistics = new Statistics(() => readProcesses(exec, field));
  return {
    statistics: [statistics],
    draw(occasion): string[] {
      const statistic = occasion.summaryFrom === undefined ? 'CURRENT' : 'AVERAGE';
      const rows = busiest(statistics, statistic);
      const values = top === 'TOPCPU' ? [] : rows.map((row) => row[statistic]);
      const graph = bars(
        rows.map((row) => [row]),
        statistic,
        fullScaleFor(values, fullScale),
      );
      return [...heading(occasion, title), ...graph];
    },
  };
}

function processLine(exec: Executive, pcb: Pcb): string {
  const { directIoCount, pageFaults, cpuTicks } = exec.addressSpaces.headerOf(pcb);
  const pages = `${pcb.globalPageCount}/${pcb.globalPageCount + pcb.privatePageCount}`;
  const counts = hasStatus(pcb, PCB_STATUS.RES)
    ? fao(
        '!7UL !7UL !AS',
        directIoCount,
        pageFaults,
        timeOfDayIn(formatCpuTime(cpuTicks)).slice(0, -1),
      )
    : '     SWAPPED OUT';
  const priority = flipPriority(pcb.priority);
  return fao(
    '   !XL !5AS !3UB !15AF !11AS !AS',
    pcb.extendedPid,
    stateName(pcb),
    priority,
    pcb.name,
    pages,
    counts,
  );
}

function drawList(occasion: Occasion): string[] {
  const { exec, time } = occasion;
  const all = exec.processes.all();
  const [banner, ...rest] = heading(occasion, 'PROCESSES');
  const uptime = formatInterval(time - exec.timers.bootTime).slice(0, -3);
  return [
    overlay(overlay(banner, 0, `Process Count: ${all.length}`), 59, `Uptime:${uptime}`),
    ...rest,
    '     PID    STATE PRI   NAME          PAGES        DIOCNT  FAULTS  CPU TIME',
    '',
    ...all.map((pcb) => processLine(exec, pcb)),
  ];
}

export const PROCESS_LIST: Screen = { statistics: [], draw: drawList };
