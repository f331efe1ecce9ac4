// Breakpoints as the processor sees them: a BPT instruction in place of an opcode. They are in memory
// only while the program runs, so whoever examines a stopped program sees its own code.
import type { Routine } from '../../exec';
import type { DebuggedMemory } from './memory';

export const BPT = 0x03;

export class Traps {
  /** The opcode that each BPT has displaced, by address. */
  private readonly displaced = new Map<number, number>();

  has(address: number): boolean {
    return this.displaced.has(address);
  }

  /** Leaves a BPT at each of these addresses that can be written, and at no other. */
  *place(memory: DebuggedMemory, addresses: readonly number[]): Routine {
    for (const [address, opcode] of this.displaced) {
      const current = memory.read(address, 1).at(0);
      if (addresses.includes(address) || current === undefined) continue;
      this.displaced.delete(address);
      // The program may have stored something else there meanwhile.
      if (current === BPT) yield* memory.write(address, Uint8Array.of(opcode));
    }
    for (const address of addresses) {
      const opcode = this.has(address) ? undefined : memory.read(address, 1).at(0);
      if (opcode !== undefined && (yield* memory.write(address, Uint8Array.of(BPT))))
        this.displaced.set(address, opcode);
    }
  }
}

export function* canHoldTrap(memory: DebuggedMemory, address: number): Routine<boolean> {
  const opcode = memory.read(address, 1);
  return opcode.length === 1 && (yield* memory.write(address, opcode));
}
