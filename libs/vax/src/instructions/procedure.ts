// Procedure calls, and saving registers by mask. A call frame, from FP upwards:
//
//   condition handler (0) | alignment, CALLS flag, register mask, PSW | AP | FP | PC | R0 ... R11
//
// then up to three bytes of alignment and, after CALLS, the argument list.

import { AP, FP, PC, Psl, SP } from '../architecture/constants';
import { reservedOperand } from '../architecture/fault';
import { countOnes, lowestSetBit } from '../architecture/numbers';
import { readRight } from '../memory/rights';
import type { Cpu } from '../processor/cpu';
import type { Routine, Routines } from './instruction';

/** The word at the start of a procedure. */
export const EntryMask = {
  REGISTERS: 0xfff,
  MUST_BE_ZERO: 0x3000,
  IV: 0x4000,
  DV: 0x8000,
} as const;

/** Offsets from FP. */
export const Frame = { handler: 0, state: 4, ap: 8, fp: 12, pc: 16, registers: 20 } as const;

/** Fields of the longword at Frame.state. */
export const FrameState = {
  ALIGNMENT_SHIFT: 30,
  CALLS: 0x20000000,
  MASK_SHIFT: 16,
  MUST_BE_ZERO: 0xff00,
  PSW: 0xff,
} as const;

/** The PSW bits that a call saves and then sets afresh. */
export const TRAP_ENABLES = Psl.IV | Psl.FU | Psl.DV;

export function trapEnablesOf(entryMask: number): number {
  return (entryMask & EntryMask.IV ? Psl.IV : 0) | (entryMask & EntryMask.DV ? Psl.DV : 0);
}

/** Stores the registers of a mask at ascending addresses. */
function saveRegisters(cpu: Cpu, mask: number, address: number): void {
  for (let rest = mask, at = address; rest !== 0; rest &= rest - 1, at += 4) {
    cpu.store(at, 4, cpu.r[lowestSetBit(rest)]);
  }
}

function restoreRegisters(cpu: Cpu, mask: number, address: number): void {
  cpu.mmu.check(address | 0, 4 * countOnes(mask), readRight(cpu.mode));
  for (let rest = mask, at = address; rest !== 0; rest &= rest - 1, at += 4) {
    cpu.r[lowestSetBit(rest)] = cpu.load(at, 4);
  }
}

const call =
  (pushesCount: boolean): Routine =>
  (cpu, op) => {
    const { r } = cpu;
    const procedure = op.value[1];
    const entryMask = cpu.load(procedure, 2);
    if ((entryMask & EntryMask.MUST_BE_ZERO) !== 0) throw reservedOperand();
    const saved = entryMask & EntryMask.REGISTERS;
    const top = pushesCount ? (r[SP] - 4) | 0 : r[SP];
    const frame = ((top & ~3) - Frame.registers - 4 * countOnes(saved)) | 0;
    const state =
      (top << FrameState.ALIGNMENT_SHIFT) |
      (pushesCount ? FrameState.CALLS : 0) |
      (saved << FrameState.MASK_SHIFT) |
      (cpu.status & TRAP_ENABLES);

    cpu.checkWritable(frame, (r[SP] - frame) | 0);
    if (pushesCount) cpu.store(top, 4, op.value[0]);
    saveRegisters(cpu, saved, frame + Frame.registers);
    cpu.store(frame + Frame.pc, 4, r[PC]);
    cpu.store(frame + Frame.fp, 4, r[FP]);
    cpu.store(frame + Frame.ap, 4, r[AP]);
    cpu.store(frame + Frame.state, 4, state);
    cpu.store(frame + Frame.handler, 4, 0);

    r[AP] = pushesCount ? top : op.value[0];
    r[FP] = r[SP] = frame;
    r[PC] = procedure + 2;
    cpu.status = (cpu.status & ~TRAP_ENABLES) | trapEnablesOf(entryMask);
    cpu.cc = 0;
  };

const returnFromProcedure: Routine = (cpu) => {
  const { r } = cpu;
  const frame = r[FP];
  const state = cpu.load(frame + Frame.state, 4);
  if ((state & FrameState.MUST_BE_ZERO) !== 0) throw reservedOperand();
  const saved = (state >> FrameState.MASK_SHIFT) & EntryMask.REGISTERS;
  const ap = cpu.load(frame + Frame.ap, 4);
  const fp = cpu.load(frame + Frame.fp, 4);
  const pc = cpu.load(frame + Frame.pc, 4);
  let top = frame + Frame.registers + 4 * countOnes(saved) + (state >>> FrameState.ALIGNMENT_SHIFT);
  if ((state & FrameState.CALLS) !== 0) top += 4 + 4 * (cpu.load(top, 4) & 0xff);

  restoreRegisters(cpu, saved, frame + Frame.registers);
  r[AP] = ap;
  r[FP] = fp;
  r[SP] = top;
  r[PC] = pc;
  cpu.psl = (cpu.status & ~FrameState.PSW) | (state & FrameState.PSW);
};

/** PUSHR and POPR ignore the mask's bit for PC. */
export const STACKABLE_REGISTERS = 0x7fff;

export const PROCEDURE: Routines = {
  CALLS: call(true),
  CALLG: call(false),
  RET: returnFromProcedure,
  PUSHR: (cpu, op) => {
    const mask = op.value[0] & STACKABLE_REGISTERS;
    const length = 4 * countOnes(mask);
    cpu.checkWritable(cpu.r[SP] - length, length);
    saveRegisters(cpu, mask, cpu.r[SP] - length);
    cpu.r[SP] -= length;
  },
  POPR: (cpu, op) => {
    const mask = op.value[0] & STACKABLE_REGISTERS;
    restoreRegisters(cpu, mask, cpu.r[SP]);
    if ((mask & (1 << SP)) === 0) cpu.r[SP] += 4 * countOnes(mask);
  },
};
