// SHOW MEMORY: this node's physical memory, process slots, pool, and page and swap files.
import { PAGE_BYTES } from '@vaxcluster/vax';
import type { Command } from '../../cli';
import { type Executive, fao, type PoolUsage } from '../../exec';
import { display, OUTPUT_QUALIFIER } from '../file-access';

/** NULL and SWAPPER, which are resident without being in the balance set. */
const PERMANENT_PROCESSES = 2;
const PACKET_NAMES = {
  SRP: 'Small Packet (SRP) List',
  IRP: 'I/O Request Packet (IRP) List',
  LRP: 'Large Packet (LRP) List',
} as const;

function row(label: string, ...cells: readonly (string | number)[]): string {
  return label.padEnd(36) + cells.map((cell) => String(cell).padStart(9)).join(' ');
}

function physicalPages({ pageFrames, fixedPages }: Executive): string[] {
  const { totalCount, freeCount, modifiedCount } = pageFrames;
  const megabytes = ((totalCount * PAGE_BYTES) / 2 ** 20).toFixed(2);
  const usedCount = totalCount - freeCount - modifiedCount;
  return [
    row('Physical Memory Usage (pages):', 'Total', 'Free', 'In Use', 'Modified'),
    row(`  Main Memory (${megabytes}Mb)`, totalCount, freeCount, usedCount, modifiedCount),
    '',
    `Of the physical pages in use, ${fixedPages.count} pages cannot be paged.`,
  ];
}

function slots({ parameters, processes, swapper }: Executive): string[] {
  const { MAXPROCESSCNT, BALSETCNT } = parameters;
  const processCount = processes.all().length;
  const { balanceSetCount } = swapper;
  const residentCount = balanceSetCount + PERMANENT_PROCESSES;
  const swappedCount = processCount - residentCount;
  const balanceSlots = Math.min(BALSETCNT, MAXPROCESSCNT - PERMANENT_PROCESSES);
  return [
    row('Slot Usage (slots):', 'Total', 'Free', 'Resident', 'Swapped'),
    row(
      '  Process Entry Slots',
      MAXPROCESSCNT,
      MAXPROCESSCNT - processCount,
      residentCount,
      swappedCount,
    ),
    row('  Balance Set Slots', balanceSlots, balanceSlots - balanceSetCount, balanceSetCount, 0),
  ];
}

/** With `isFull`, a second row gives the limits and how broken up the free space is. */
function poolRows(
  label: string,
  usage: PoolUsage,
  unitBytes: number,
  last: number,
  isFull: boolean,
): string[] {
  const { initialBytes, currentBytes, maximumBytes, usedBytes, freeBlocks } = usage;
  const units = (sizeBytes: number): number => Math.floor(sizeBytes / unitBytes);
  const limits = `    Initial size ${units(initialBytes)}, maximum size ${units(maximumBytes)}, free blocks ${freeBlocks.length}`;
  return [
    row(`  ${label}`, units(currentBytes), units(currentBytes - usedBytes), units(usedBytes), last),
    ...(isFull ? [limits] : []),
  ];
}

function pool({ pool, pagedPool }: Executive, isFull: boolean): string[] {
  const dynamic = (label: string, usage: PoolUsage): string[] => {
    const largest = usage.freeBlocks.reduce((most, size) => Math.max(most, size), 0);
    return poolRows(label, usage, 1, largest, isFull);
  };
  return [
    row('Fixed-Size Pool Areas (packets):', 'Total', 'Free', 'In Use', 'Size'),
    ...(['SRP', 'IRP', 'LRP'] as const).flatMap((kind) => {
      const list = pool.lookasides[kind];
      return poolRows(PACKET_NAMES[kind], list.usage(), list.packetBytes, list.packetBytes, isFull);
    }),
    '',
    row('Dynamic Memory Usage (bytes):', 'Total', 'Free', 'In Use', 'Largest'),
    ...dynamic('Nonpaged Dynamic Memory', pool.variable.usage()),
    ...dynamic('Paged Dynamic Memory', pagedPool.usage()),
  ];
}

function files({ swapFile, pageFile }: Executive): string[] {
  return [
    row('Paging File Usage (pages):', 'Total', 'Free', 'In Use'),
    ...Object.entries({ 'SWAPFILE.SYS': swapFile, 'PAGEFILE.SYS': pageFile }).map(
      ([name, { blockCount, usedCount }]) =>
        row(`  ${name}`, blockCount, blockCount - usedCount, usedCount),
    ),
  ];
}

const SECTIONS = { PHYSICAL_PAGES: physicalPages, SLOTS: slots, POOL: pool, FILES: files };

export const showMemory: Command = {
  name: 'SHOW MEMORY',
  help: "Shows how much of this node's memory is in use.",
  qualifiers: {
    ALL: { help: 'Everything, which is the default.' },
    FILES: { help: 'Only the page and swap files.' },
    FULL: { help: 'Adds the initial and maximum sizes of pool.' },
    OUTPUT: OUTPUT_QUALIFIER,
    PHYSICAL_PAGES: { help: 'Only physical memory.' },
    POOL: { help: 'Only pool.' },
    SLOTS: { help: 'Only process slots.' },
  },
  run(frame, command) {
    const { exec } = frame;
    const all = Object.entries(SECTIONS);
    const chosen = all.filter(([name]) => command.has(name) || command.has('ALL'));
    return display(frame, 'SHOW', command.value('OUTPUT'), [
      fao('              System Memory Resources on !%D', exec.timers.now),
      ...(chosen.length > 0 ? chosen : all).flatMap(([, show]) => [
        '',
        ...show(exec, command.has('FULL')),
      ]),
    ]);
  },
};
