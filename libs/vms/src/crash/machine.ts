// A machine as one looks at it from outside: its physical memory, its registers and the symbols of its
// executive. A running node and a crash dump both have this shape, and looking changes neither.
import { type Cpu, Fault, Ipr, PAGE_BYTES } from '@vaxcluster/vax';
import { type RegisterName, SAVED_REGISTERS } from '../defs';
import { type Executive, peekBackingStore } from '../exec';

export type Registers = Readonly<Record<RegisterName, number>>;

/** Each access mode's stack pointer, and then the interrupt stack's. */
export const STACK_POINTERS = ['KSP', 'ESP', 'SSP', 'USP', 'ISP'] as const;
/** R0 to PC, and the PSL. */
export const GENERAL_REGISTERS = SAVED_REGISTERS.slice(0, SAVED_REGISTERS.indexOf('PSL') + 1);

export interface Machine {
  readonly symbols: ReadonlyMap<string, number>;
  readonly registers: Registers;
  /** Undefined if there is no such page, or a dump has been cut short before it. */
  physicalPage(pfn: number): Uint8Array | undefined;
  /** The page of the page file or of a section that an entry stands for. A dump has neither. */
  backingPage?(pte: number, pteAddress: number, isGlobal: boolean): Uint8Array | undefined;
}

export function registersFrom(
  valueOf: (name: RegisterName, index: number) => number,
): Record<RegisterName, number> {
  const entries = SAVED_REGISTERS.map((name, index) => [name, valueOf(name, index) >>> 0]);
  return Object.fromEntries(entries) as Record<RegisterName, number>;
}

/** A register that this processor lacks reads as 0. */
export function readRegisters(cpu: Cpu): Record<RegisterName, number> {
  return registersFrom((name, index) => {
    if (name === 'PSL') return cpu.psl;
    if (index < cpu.r.length) return cpu.r[index];
    try {
      return cpu.readIpr(Ipr[name as keyof typeof Ipr]);
    } catch (error) {
      if (error instanceof Fault) return 0;
      throw error;
    }
  });
}

export function liveMachine(exec: Executive): Machine {
  const { bytes } = exec.cpu.memory;
  return {
    symbols: exec.image.symbols,
    get registers(): Registers {
      return readRegisters(exec.cpu);
    },
    physicalPage: (pfn) =>
      pfn * PAGE_BYTES < bytes.length
        ? bytes.subarray(pfn * PAGE_BYTES, (pfn + 1) * PAGE_BYTES)
        : undefined,
    backingPage: (...entry) => peekBackingStore(exec, ...entry),
  };
}
