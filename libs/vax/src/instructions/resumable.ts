// Long instructions work a piece at a time, with all their state in the registers that they are
// allowed to change and with FPD set. So a page fault or the end of a time slice can come between
// any two pieces, and the instruction carries on afterwards, even in another process's turn.
//
// A program can forge that state, so lengths are always masked as they are read. The top byte of
// R0 is the interpreter's.

import { Psl } from '../architecture/constants';
import { restOfPage } from '../memory/mmu';
import { readRight, writeRight } from '../memory/rights';
import type { Cpu } from '../processor/cpu';
import type { Resumable, Routine } from './instruction';

/** Besides its one cycle, a string instruction costs another for every eight bytes. */
export const BYTES_PER_CYCLE_SHIFT = 3;

/**
 * @param begin Moves the operands into registers.
 * @param advance Does the next piece; returns true when it has finished the instruction.
 */
export function resumable(begin: Routine, advance: (cpu: Cpu) => boolean): Resumable {
  const resume = (cpu: Cpu): void => {
    while (!advance(cpu)) if (cpu.cycles >= cpu.deadline) return;
    cpu.status &= ~Psl.FPD;
  };
  return {
    resume,
    execute: (cpu, op) => {
      begin(cpu, op);
      cpu.status |= Psl.FPD;
      resume(cpu);
    },
  };
}

/** R0 holds a length, and beside it a fill, match or mask character. */
export const lengthAndCharacter = (length: number, character: number): number =>
  (length & 0xffff) | ((character & 0xff) << 16);
export const lengthIn = (register: number): number => register & 0xffff;
export const characterIn = (register: number): number => (register >> 16) & 0xff;

/** As much of a string as lies in its first page. */
export const withinPage = (va: number, length: number): number => Math.min(length, restOfPage(va));

export const readable = (cpu: Cpu, va: number): number =>
  cpu.mmu.translate(va | 0, readRight(cpu.mode));
export const writable = (cpu: Cpu, va: number): number =>
  cpu.mmu.translate(va | 0, writeRight(cpu.mode));

export function chargeForBytes(cpu: Cpu, count: number): void {
  cpu.cycles += count >> BYTES_PER_CYCLE_SHIFT;
}
