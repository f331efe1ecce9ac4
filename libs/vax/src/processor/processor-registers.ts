// The internal processor registers, as MFPR and MTPR see them. A register that does not exist, or
// cannot be read or written, or a value that it cannot hold, is a reserved operand.

import { HIGHEST_IPL, Ipr, Psl, SP } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import type { Cpu } from './cpu';

export interface ProcessorRegister {
  read?: (cpu: Cpu) => number;
  write?: (cpu: Cpu, value: number) => void;
}

/** The ASTLVL that means no AST is pending. */
export const NO_AST = 4;

export const PAGE_COUNT_MASK = 0x3fffff;
const PHYSICAL_LONGWORD_MASK = 0x3ffffffc;
const SOFTWARE_LEVELS = 0xfffe;
/** Not busy, and with its interrupt for read errors enabled. */
const SBI_AT_REST = 0x8002;

/** The stack in use has its pointer in SP, and its own register is out of date. */
function stackPointer(stack: number): ProcessorRegister {
  return {
    read: (cpu) => (cpu.currentStack === stack ? cpu.r[SP] : cpu.stackPointers[stack]),
    write: (cpu, value) => {
      if (cpu.currentStack === stack) cpu.r[SP] = value;
      else cpu.stackPointers[stack] = value;
    },
  };
}

function mapRegister(
  field: `${'p0' | 'p1' | 'system'}${'Base' | 'Length'}`,
  mask: number,
): ProcessorRegister {
  return {
    read: (cpu) => cpu.mmu.tables[field],
    write: ({ mmu }, value) => {
      mmu.tables[field] = value & mask;
      if (field.startsWith('system')) mmu.buffer.invalidateAll();
      else mmu.buffer.invalidateProcess();
    },
  };
}

const REGISTERS: Partial<Record<number, ProcessorRegister>> = {
  [Ipr.KSP]: stackPointer(Ipr.KSP),
  [Ipr.ESP]: stackPointer(Ipr.ESP),
  [Ipr.SSP]: stackPointer(Ipr.SSP),
  [Ipr.USP]: stackPointer(Ipr.USP),
  [Ipr.ISP]: stackPointer(Ipr.ISP),
  [Ipr.P0BR]: mapRegister('p0Base', ~3),
  [Ipr.P0LR]: mapRegister('p0Length', PAGE_COUNT_MASK),
  [Ipr.P1BR]: mapRegister('p1Base', ~3),
  [Ipr.P1LR]: mapRegister('p1Length', PAGE_COUNT_MASK),
  [Ipr.SBR]: mapRegister('systemBase', PHYSICAL_LONGWORD_MASK),
  [Ipr.SLR]: mapRegister('systemLength', PAGE_COUNT_MASK),
  [Ipr.PCBB]: {
    read: (cpu) => cpu.pcbBase,
    write: (cpu, value) => (cpu.pcbBase = value & PHYSICAL_LONGWORD_MASK),
  },
  [Ipr.SCBB]: {
    read: (cpu) => cpu.scbBase,
    write: (cpu, value) => (cpu.scbBase = value & PHYSICAL_LONGWORD_MASK),
  },
  [Ipr.IPL]: {
    read: (cpu) => cpu.ipl,
    write: (cpu, value) => {
      cpu.status = (cpu.status & ~Psl.IPL_MASK) | ((value & HIGHEST_IPL) << Psl.IPL_SHIFT);
    },
  },
  [Ipr.ASTLVL]: {
    read: (cpu) => cpu.astLevel,
    write: (cpu, value) => {
      if (value >>> 0 > NO_AST) throw reservedOperand();
      cpu.astLevel = value;
    },
  },
  [Ipr.SIRR]: {
    write: (cpu, value) => (cpu.interrupts.software |= (1 << (value & 0xf)) & SOFTWARE_LEVELS),
  },
  [Ipr.SISR]: {
    read: (cpu) => cpu.interrupts.software,
    write: (cpu, value) => (cpu.interrupts.software = value & SOFTWARE_LEVELS),
  },
  [Ipr.MAPEN]: {
    read: (cpu) => Number(cpu.mmu.enabled),
    write: ({ mmu }, value) => {
      mmu.enabled = (value & 1) !== 0;
      mmu.buffer.invalidateAll();
    },
  },
  [Ipr.TBIA]: { write: (cpu) => cpu.mmu.buffer.invalidateAll() },
  [Ipr.TBIS]: { write: (cpu, va) => cpu.mmu.buffer.invalidate(va) },
  [Ipr.PME]: {
    read: (cpu) => cpu.performanceMonitor,
    write: (cpu, value) => (cpu.performanceMonitor = value & 1),
  },
  // The cache and the bus never fail, so there is never an error to read, or to clear by writing.
  [Ipr.CAER]: { read: () => 0, write: () => undefined },
  [Ipr.SBIER]: { read: () => SBI_AT_REST, write: () => undefined },
  [Ipr.SID]: { read: (cpu) => cpu.systemId },
};

export function readProcessorRegister(cpu: Cpu, number: number): number {
  const register = REGISTERS[number] ?? cpu.deviceRegisters.get(number);
  if (!register?.read) throw reservedOperand();
  return register.read(cpu) | 0;
}

export function writeProcessorRegister(cpu: Cpu, number: number, value: number): void {
  const register = REGISTERS[number] ?? cpu.deviceRegisters.get(number);
  if (!register?.write) throw reservedOperand();
  register.write(cpu, value);
  cpu.noticeChange();
}
