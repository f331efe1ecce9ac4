// Where boot records the hardware's tables, for whoever must find them knowing only the symbols.
import { type Cpu, Ipr } from '@vaxcluster/vax';
import { bytes, defineCells, long, RPB } from '../../defs';
import type { SystemSpace } from '../memory/system-space';
import type { SystemImage } from './system-image';

export const BOOT_CELLS = defineCells({
  scb: [long, 'EXE$GL_SCB'],
  rpbAddress: [long, 'EXE$GL_RPB'],
  rpb: [bytes(RPB.lengthBytes), 'EXE$AB_RPB'],
});

/** Call it once the processor's registers are loaded. */
export function recordTables(
  cpu: Cpu,
  memory: SystemSpace,
  { symbols }: SystemImage,
  scb: number,
  pageCount: number,
): void {
  const cells = BOOT_CELLS.at(memory, symbols.get('EXE$GL_SCB') ?? 0);
  cells.scb = scb;
  cells.rpbAddress = cells.address + BOOT_CELLS.offset.rpb;
  Object.assign(RPB.at(memory, cells.rpbAddress), {
    base: memory.physicalAddress(cells.rpbAddress),
    pageCount,
    systemBase: cpu.readIpr(Ipr.SBR),
    systemLength: cpu.readIpr(Ipr.SLR),
    scbBase: cpu.readIpr(Ipr.SCBB),
  });
}
