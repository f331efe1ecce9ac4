// What only kernel mode can reach: the processor registers, and memory as XDELTA must use it.
import { type Cpu, Fault, Mode, readRight, writeRight } from '@vaxcluster/vax';
import type { Routine } from '../../exec';
import { atOnce, bytesOfValue, type DebuggedMemory, valueOfBytes } from '../control';
import type { DeltaHost } from './host';

/** Gives undefined in place of the fault that an instruction would take. */
function unlessFault<Result>(act: () => Result): Result | undefined {
  try {
    return act();
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

function processorRegisters(cpu: Cpu): DebuggedMemory {
  return {
    read: (number, length) =>
      unlessFault(() => bytesOfValue(cpu.readIpr(number), length)) ?? new Uint8Array(),
    write(number, bytes): Routine<boolean> {
      const write = (): true => (cpu.writeIpr(number, valueOfBytes(bytes.subarray(0, 4))), true);
      return atOnce(unlessFault(write) ?? false);
    },
  };
}

/** At IPL 31 there can be no page fault, so only valid pages can be reached. Any of those can be written. */
function residentMemory({ mmu, memory }: Cpu): DebuggedMemory {
  const physicalAddresses = (address: number, length: number, right: number): number[] => {
    const found: number[] = [];
    for (let offset = 0; offset < length; offset++) {
      const physical = mmu.tryTranslate((address + offset) | 0, right);
      if (physical < 0 || physical >= memory.size) break;
      found.push(physical);
    }
    return found;
  };
  const toRead = readRight(Mode.kernel);
  return {
    read: (address, length) =>
      Uint8Array.from(physicalAddresses(address, length, toRead), (at) => memory.readByte(at)),
    write(address, bytes): Routine<boolean> {
      const places = physicalAddresses(address, bytes.length, toRead);
      if (places.length < bytes.length) return atOnce(false);
      // This sets the modify bit of a writable page, so that the pager keeps the change.
      physicalAddresses(address, bytes.length, writeRight(Mode.kernel));
      places.forEach((at, index) => memory.writeByte(at, bytes[index]));
      return atOnce(true);
    },
  };
}

export function kernelAccess(cpu: Cpu): NonNullable<DeltaHost['kernel']> {
  return { registers: processorRegisters(cpu), memory: residentMemory(cpu) };
}
