// MONITOR SYSTEM: the chief items of the other classes on one screen, and who is using most of each.
import { STATE } from '../../defs';
import { type Executive, IO_COUNTERS } from '../../exec';
import {
  BANNER,
  centred,
  heading,
  type Occasion,
  overlay,
  stars,
  table,
  toTheSecond,
} from './layouts';
import { busiest } from './process-screens';
import {
  type Groups,
  levels,
  listSizes,
  type ProcessCounter,
  rates,
  readModes,
  readProcesses,
} from './readings';
import type { Screen } from './screens';
import { type Statistic, Statistics } from './statistics';

const TITLE = 'SYSTEM STATISTICS';
const BOX_LENGTH = 26;
const [LEFT, RIGHT] = [10, 47];
const RULE = `+${'-'.repeat(BOX_LENGTH)}+`;
const NAMED_STATES = ['LEF', 'LEFO', 'HIB', 'HIBO', 'COM', 'COMO', 'PFW', 'MWAIT'] as const;
const TOP_FIELDS = ['cpuTicks', 'pageFaults', 'directIoCount', 'bufferedIoCount'] as const;
const PID_COLUMNS = 10;

function readTotals(exec: Executive): Groups {
  const { faults, reads } = exec.pagingCounters;
  const { direct, buffered } = exec.cells(IO_COUNTERS);
  const rows = [
    ...readModes(exec).flat(),
    ...levels({ 'Process Count': exec.processes.all().length }),
    ...rates({ 'Page Fault Rate': faults, 'Page Read I/O Rate': reads }),
    ...listSizes(exec),
    ...rates({ 'Direct I/O Rate': direct, 'Buffered I/O Rate': buffered }),
  ];
  return [rows];
}

/** Those that are not on the table of /ALL. */
function readExtras(exec: Executive): Groups {
  const all = exec.processes.all();
  const counts = NAMED_STATES.map(
    (name) => [name, all.filter(({ state }) => state === STATE[name]).length] as const,
  );
  const Other = counts.reduce((left, [, count]) => left - count, all.length);
  return [levels({ ...Object.fromEntries(counts), Other })];
}

const edge = (text: string): string => `+${` ${text} `.padEnd(BOX_LENGTH, '-')}+`;
const bar = (value: number, fullScale: number): string =>
  `|${stars(value, fullScale, BOX_LENGTH)}|`;

/** Two boxes side by side. `name` and the ends of the scale go on the third line. */
function band(name: string, left: readonly string[], right: readonly string[]): string[] {
  const lines = left.map((text, index) =>
    overlay(' '.repeat(LEFT) + text, RIGHT, right[index] ?? ''),
  );
  lines[2] = overlay(lines[2], 0, `${name.padEnd(8)}0`);
  if (right[2].startsWith('+')) lines[2] = overlay(lines[2], RIGHT - 2, '0');
  return lines;
}

class SystemScreen implements Screen {
  readonly statistics: readonly Statistics[];
  private readonly totals: Statistics;
  private readonly extras: Statistics;
  private readonly tops: Statistics[];

  constructor(
    private readonly exec: Executive,
    private readonly chosen: Statistic | 'ALL' | undefined,
  ) {
    this.totals = new Statistics(() => readTotals(exec));
    this.extras = new Statistics(() => readExtras(exec));
    this.tops = TOP_FIELDS.map((field) => new Statistics(() => readProcesses(exec, field)));
    this.statistics = [this.totals, this.extras, ...this.tops];
  }

  draw(occasion: Occasion): string[] {
    const statistic = this.chosen ?? (occasion.summaryFrom === undefined ? 'CURRENT' : 'ALL');
    if (statistic === 'ALL') return [...heading(occasion, TITLE), ...table(this.totals.groups)];
    const node = overlay(centred(BANNER), 0, `Node: ${this.exec.parameters.SCSNODE}`);
    const rate = (label: string, fullScale: number, field: ProcessCounter): string[] =>
      this.box(label, this.valueOf(label, statistic), fullScale, field);
    return [
      overlay(node, 56, toTheSecond(occasion.time)),
      overlay(centred(TITLE), 0, `Statistic: ${statistic}`),
      overlay('', 53, 'Process States'),
      ...band(
        'CPU',
        this.box('CPU Busy', this.busyPercent(statistic), 100, 'cpuTicks'),
        this.states(statistic),
      ),
      '',
      ...band('MEMORY', rate('Page Fault Rate', 100, 'pageFaults'), this.lists(statistic)),
      '',
      ...band(
        'I/O',
        rate('Direct I/O Rate', 60, 'directIoCount'),
        rate('Buffered I/O Rate', 150, 'bufferedIoCount'),
      ),
    ];
  }

  private valueOf(label: string, statistic: Statistic): number {
    const rows = [...this.totals.groups, ...this.extras.groups].flat();
    return Math.round(rows.find((row) => row.label === label)?.[statistic] ?? 0);
  }

  /** The processor was busiest when it was least idle. */
  private busyPercent(statistic: Statistic): number {
    const opposites: Partial<Record<Statistic, Statistic>> = {
      MINIMUM: 'MAXIMUM',
      MAXIMUM: 'MINIMUM',
    };
    return 100 - this.valueOf('Idle Time', opposites[statistic] ?? statistic);
  }

  /** The upper bar is the node's, and the lower its busiest process's. */
  private box(label: string, value: number, fullScale: number, field: ProcessCounter): string[] {
    const top = busiest(this.tops[TOP_FIELDS.indexOf(field)], 'CURRENT').at(0);
    const topValue = Math.round(top?.CURRENT ?? 0);
    return [
      edge(`${label} (${value})`),
      bar(value, fullScale),
      `${RULE} ${fullScale}`,
      bar(topValue, fullScale),
      RULE,
      `Cur Top: ${top ? `${top.label.slice(PID_COLUMNS)} ` : ''}(${topValue})`,
    ];
  }

  private states(statistic: Statistic): string[] {
    const cell = (name: string): string =>
      `${name}:`.padEnd(7) + `${this.valueOf(name, statistic)}`.padStart(5);
    const lines = [['LEF', 'LEFO'], ['HIB', 'HIBO'], ['COM', 'COMO'], ['PFW', 'Other'], ['MWAIT']];
    return [
      ...lines.map((names) => names.map(cell).join('    ')),
      `          Total: ${this.valueOf('Process Count', statistic)}`,
    ];
  }

  private lists(statistic: Statistic): string[] {
    const { pageFrames, parameters } = this.exec;
    const [free, modified] = ['Free List Size', 'Modified List Size'].map((label) =>
      this.valueOf(label, statistic),
    );
    return [
      edge(`Free List Size (${free})`),
      `${bar(free, pageFrames.totalCount)} ${Math.round(pageFrames.totalCount / 1024)}K`,
      RULE,
      `${bar(modified, parameters.MPW_HILIMIT)} ${parameters.MPW_HILIMIT}`,
      edge(`Modified List Size (${modified})`),
    ];
  }
}

export function systemScreen(exec: Executive, chosen: Statistic | 'ALL' | undefined): Screen {
  return new SystemScreen(exec, chosen);
}
