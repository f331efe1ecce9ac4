// Where SYSBOOT records the hardware's tables: in cells, for whoever knows the symbols, and in the
// restart parameter block, for a console that knows nothing but physical memory.
import { type Cpu, Ipr, PAGE_BYTES, type PhysicalMemory } from '@vaxcluster/vax';
import { byte, defineCells, long, RPB } from '../../defs';
import type { SystemSpace } from '../memory/system-space';
import type { SystemImage } from './system-image';

const CHECKED_LONGWORDS = 31;

export const BOOT_CELLS = defineCells({
  scb: [long, 'EXE$GL_SCB'],
  rpb: [long, 'EXE$GL_RPB'],
  interruptStackBase: [long, 'EXE$GL_INTSTK'],
  cpuType: [byte, 'EXE$GB_CPUTYPE'],
});

type Tables = Record<'scb' | 'rpb' | 'interruptStackBase' | 'systemPageTable', number>;

function checksumAt(memory: PhysicalMemory, routine: number): number {
  let sum = 0;
  for (let index = 0; index < CHECKED_LONGWORDS; index++)
    sum += memory.readLong(routine + 4 * index);
  return sum >>> 0;
}

/** Call it once the processor's registers are loaded. */
export function recordTables(
  cpu: Cpu,
  memory: SystemSpace,
  { symbols }: SystemImage,
  { systemPageTable, ...tables }: Tables,
): void {
  const cells = BOOT_CELLS.at(memory, symbols.get('EXE$GL_SCB') ?? 0);
  Object.assign(cells, tables, { cpuType: cpu.systemId >>> 24 });
  const restart = memory.physicalAddress(symbols.get('EXE$RESTART') ?? 0);
  Object.assign(RPB.at(memory, tables.rpb), {
    restart,
    checksum: checksumAt(cpu.memory, restart),
    systemPageTable,
    systemBase: cpu.readIpr(Ipr.SBR),
    systemLength: cpu.readIpr(Ipr.SLR),
    scbBase: cpu.readIpr(Ipr.SCBB),
  });
}

/** The console's search: for a page that holds its own address, and that of an intact routine. */
export function findRestartBlock(memory: PhysicalMemory): number | undefined {
  for (let page = 0; page < memory.size; page += PAGE_BYTES) {
    const { base, restart, checksum } = RPB.at(memory, page);
    const isInMemory = restart !== 0 && restart <= memory.size - 4 * CHECKED_LONGWORDS;
    if (base === page && isInMemory && checksum === checksumAt(memory, restart)) return page;
  }
  return undefined;
}
