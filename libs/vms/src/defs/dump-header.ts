// The first blocks of a crash dump. Stored dumps depend on these offsets; see crash/dump-file.ts.
import { defineBlock } from './block';
import { bytes, counted, long, padded, quad } from './fields';

export const DUMP_FILE_NAME = 'SYSDUMP.DMP';

/** In the order in which DMP$T_REGS holds them. */
// prettier-ignore
export const SAVED_REGISTERS = [
  'R0', 'R1', 'R2', 'R3', 'R4', 'R5', 'R6', 'R7', 'R8', 'R9', 'R10', 'R11', 'AP', 'FP', 'SP', 'PC',
  'PSL', 'KSP', 'ESP', 'SSP', 'USP', 'ISP', 'P0BR', 'P0LR', 'P1BR', 'P1LR', 'SBR', 'SLR', 'PCBB',
  'SCBB', 'ASTLVL', 'SISR', 'ICCS', 'ICR', 'TODR', 'SID',
] as const;
export type RegisterName = (typeof SAVED_REGISTERS)[number];

export const DMP = defineBlock('DMP', 0x400, {
  signature: [0x0, padded(8), 'SIGNATURE'],
  format: [0x8, long, 'DUMPVER'],
  pageCount: [0xc, long, 'MEMSIZE'],
  symbolBytes: [0x10, long, 'STBSIZE'],
  errorLogBytes: [0x14, long, 'ERLSIZE'],
  time: [0x18, quad, 'TIME'],
  version: [0x20, padded(8), 'SYSVER'],
  node: [0x28, padded(8), 'NODENAME'],
  registers: [0x40, bytes(0xc0), 'REGS'],
  reason: [0x100, counted(0x100), 'REASON'],
  detail: [0x200, counted(0x100), 'DETAIL'],
});
