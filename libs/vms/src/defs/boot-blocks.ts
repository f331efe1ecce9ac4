// What the console and the stages of a boot hand to one another.
import { defineBlock } from './block';
import { counted, long } from './fields';

/** Restart parameter block, the first page of physical memory. Its addresses are physical. */
export const RPB = defineBlock('RPB', 0x104, {
  base: [0x0, long, 'BASE'],
  restart: [0x4, long, 'RESTART'],
  /** The sum of the restart routine's first 31 longwords. */
  checksum: [0x8, long, 'CHKSUM'],
  isRestarting: [0xc, long, 'RSTRTFLG'],
  deviceType: [0x1c, long, 'BOOTR0'],
  adapter: [0x20, long, 'BOOTR1'],
  controller: [0x24, long, 'BOOTR2'],
  unit: [0x28, long, 'BOOTR3'],
  bootBlock: [0x2c, long, 'BOOTR4'],
  flags: [0x30, long, 'BOOTR5'],
  bitmapBytes: [0x44, long, 'PFNMAPSIZ'],
  bitmap: [0x48, long, 'PFNMAP'],
  pageCount: [0x4c, long, 'PFNCNT'],
  /** The one virtual address. */
  systemPageTable: [0x50, long, 'SVASPT'],
  file: [0x68, counted(40), 'FILE'],
  /** 0 unless EXE$POWERFAIL has saved the processor's state there. */
  interruptStack: [0xa4, long, 'ISP'],
  processBlock: [0xa8, long, 'PCBB'],
  systemBase: [0xac, long, 'SBR'],
  scbBase: [0xb0, long, 'SCBB'],
  softwareInterrupts: [0xb4, long, 'SISR'],
  systemLength: [0xb8, long, 'SLR'],
});

/** The flags that the console gives VMB in R5. */
export const BOOT_FLAG_BITS = { CONV: 0, DEBUG: 1, INIBPT: 2, HALT: 9, TRACE: 16 } as const;
export const BOOT_FLAG = Object.fromEntries(
  Object.entries(BOOT_FLAG_BITS).map(([name, bit]) => [name, 1 << bit]),
) as Readonly<Record<keyof typeof BOOT_FLAG_BITS, number>>;

/** Each model's system identification register. The top byte is the processor's type. */
export const SYSTEM_IDS: Readonly<Record<number, number>> = {
  780: 0x01000001,
  750: 0x02005e78,
  730: 0x03003a00,
};
