// Entering a handler through the system control block. The low two bits of a vector choose its
// stack: 0 the kernel stack (unless already on the interrupt stack), 1 the interrupt stack.
//
// What goes wrong here cannot be reported the usual way. A bad kernel stack is an abort, taken on
// the interrupt stack; a bad interrupt stack, a bad vector or a second machine check is a halt.

import { HIGHEST_IPL, Ipr, Mode, PC, Psl, Scb, SP } from '../architecture/constants';
import { Fault } from '../architecture/fault';
import { writeRight } from '../memory/rights';
import type { Cpu } from './cpu';

export const NO_PARAMETERS: readonly number[] = [];

const USE_INTERRUPT_STACK = 1;
const USE_CONTROL_STORE = 2;
const NOT_AN_INTERRUPT = 0;

export function takeException(cpu: Cpu, scbOffset: number, parameters: readonly number[]): void {
  enterHandler(cpu, scbOffset, parameters, NOT_AN_INTERRUPT);
}

export function takeInterrupt(cpu: Cpu, ipl: number): void {
  enterHandler(cpu, cpu.interrupts.acknowledge(ipl), NO_PARAMETERS, ipl);
}

/**
 * CHMx. Unlike an exception it can fault, as the new stack is checked while still in the old mode.
 */
export function changeMode(cpu: Cpu, wantedMode: number, code: number): void {
  if ((cpu.status & Psl.IS) !== 0) return cpu.halt('changeModeOnInterruptStack');
  const vector = cpu.memory.readLong(cpu.scbBase + Scb.chmk + 4 * wantedMode) | 0;
  if ((vector & 3) !== 0) return cpu.halt('illegalVector');
  const mode = Math.min(wantedMode, cpu.mode);
  const frame = pushFrame(cpu, mode, mode, 1);
  cpu.mmu.store(frame, 4, code, mode);
  const modes = (mode << Psl.CURRENT_MODE_SHIFT) | (cpu.mode << Psl.PREVIOUS_MODE_SHIFT);
  switchTo(cpu, modes | (cpu.status & Psl.IPL_MASK), frame, vector);
}

function enterHandler(
  cpu: Cpu,
  scbOffset: number,
  parameters: readonly number[],
  ipl: number,
): void {
  const isSevere = scbOffset === Scb.machineCheck || scbOffset === Scb.kernelStackNotValid;
  let stack: number = Ipr.ISP;
  try {
    const vector = cpu.memory.readLong(cpu.scbBase + scbOffset) | 0;
    if ((vector & USE_CONTROL_STORE) !== 0) return cpu.halt('illegalVector');
    const wantsInterruptStack = isSevere || (vector & USE_INTERRUPT_STACK) !== 0;
    if (!wantsInterruptStack && (cpu.status & Psl.IS) === 0) stack = Ipr.KSP;

    const frame = pushFrame(cpu, stack, Mode.kernel, parameters.length);
    for (let i = 0; i < parameters.length; i++) {
      cpu.mmu.writeLong(frame + 4 * i, parameters[i], Mode.kernel);
    }
    const psl =
      ipl === NOT_AN_INTERRUPT
        ? ((wantsInterruptStack ? HIGHEST_IPL : cpu.ipl) << Psl.IPL_SHIFT) |
          (cpu.mode << Psl.PREVIOUS_MODE_SHIFT)
        : ipl << Psl.IPL_SHIFT;
    switchTo(cpu, stack === Ipr.ISP ? psl | Psl.IS : psl, frame, vector & ~3);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    failToEnter(cpu, error, stack);
  }
}

function failToEnter(cpu: Cpu, fault: Fault, stack: number): void {
  const isMachineCheck = fault.vector === Scb.machineCheck;
  if (stack === Ipr.ISP) cpu.halt(isMachineCheck ? 'doubleError' : 'interruptStackNotValid');
  else if (isMachineCheck) takeException(cpu, fault.vector, fault.parameters);
  else takeException(cpu, Scb.kernelStackNotValid, NO_PARAMETERS);
}

/** Stores PSL and PC on a stack, with room for parameters, and returns the new top. */
function pushFrame(cpu: Cpu, stack: number, mode: number, parameterCount: number): number {
  const { mmu } = cpu;
  const top = stack === cpu.currentStack ? cpu.r[SP] : cpu.stackPointers[stack];
  const frame = (top - 8 - 4 * parameterCount) | 0;
  mmu.translate((top - 1) | 0, writeRight(mode));
  mmu.translate(frame, writeRight(mode));
  mmu.store((top - 4) | 0, 4, cpu.status | cpu.cc, mode);
  mmu.store((top - 8) | 0, 4, cpu.r[PC], mode);
  return frame;
}

function switchTo(cpu: Cpu, psl: number, sp: number, pc: number): void {
  cpu.stackPointers[cpu.currentStack] = cpu.r[SP];
  cpu.psl = psl;
  cpu.r[SP] = sp;
  cpu.r[PC] = pc;
}
