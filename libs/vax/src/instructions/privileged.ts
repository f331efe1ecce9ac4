// The instructions that an operating system is built on: changing mode and returning, probing,
// processor registers, and process context.

import { C, FP, Ipr, Mode, PC, Psl, Scb, SP, Z } from '../architecture/constants';
import { Fault, reservedInstruction, reservedOperand } from '../architecture/fault';
import { signCodes } from '../architecture/numbers';
import type { Cpu } from '../processor/cpu';
import { changeMode } from '../processor/exceptions';
import {
  NO_AST,
  PAGE_COUNT_MASK,
  readProcessorRegister,
  writeProcessorRegister,
} from '../processor/processor-registers';
import type { Routine, Routines } from './instruction';
import { moveTo } from './move';
import { TRAP_ENABLES } from './procedure';

/** The hardware process control block, at the physical address in PCBB. */
const Pcb = { stacks: 0, r0: 16, pc: 72, psl: 76, p0br: 80, p0lr: 84, p1br: 88, p1lr: 92 } as const;

const AST_DELIVERY_IPL = 2;

function requireKernelMode(cpu: Cpu): void {
  if (cpu.mode !== Mode.kernel) throw reservedInstruction();
}

/** REI may never gain privilege or raise IPL, nor make a PSL that could not otherwise arise. */
function mayReturnTo(cpu: Cpu, psl: number): boolean {
  const mode = (psl >> Psl.CURRENT_MODE_SHIFT) & 3;
  const previousMode = (psl >> Psl.PREVIOUS_MODE_SHIFT) & 3;
  const ipl = (psl & Psl.IPL_MASK) >> Psl.IPL_SHIFT;
  if ((psl & Psl.MUST_BE_ZERO) !== 0) return false;
  if (mode < cpu.mode || previousMode < mode || ipl > cpu.ipl) return false;
  if (ipl > 0 && mode !== Mode.kernel) return false;
  if ((psl & Psl.IS) !== 0 && ((cpu.status & Psl.IS) === 0 || ipl === 0)) return false;
  return (psl & Psl.CM) === 0 || (mode === Mode.user && (psl & (Psl.FPD | TRAP_ENABLES)) === 0);
}

const returnFromException: Routine = (cpu) => {
  const { r } = cpu;
  const pc = cpu.load(r[SP], 4);
  const psl = cpu.load(r[SP] + 4, 4);
  if (!mayReturnTo(cpu, psl)) throw reservedOperand();
  cpu.stackPointers[cpu.currentStack] = r[SP] + 8;
  cpu.psl = psl | (cpu.status & Psl.TP);
  r[SP] = cpu.stackPointers[cpu.currentStack];
  r[PC] = pc;
  if ((psl & Psl.IS) === 0 && cpu.mode >= cpu.astLevel) {
    writeProcessorRegister(cpu, Ipr.SIRR, AST_DELIVERY_IPL);
  }
};

/** Leaves the process's PC and PSL on its kernel stack, for the REI that follows. */
const loadProcessContext: Routine = (cpu) => {
  requireKernelMode(cpu);
  const { r, memory, pcbBase, stackPointers } = cpu;
  const { tables, buffer } = cpu.mmu;
  const p0lr = memory.readLong(pcbBase + Pcb.p0lr);
  const p1lr = memory.readLong(pcbBase + Pcb.p1lr);
  const astLevel = (p0lr >> 24) & 7;
  if (astLevel > NO_AST) throw reservedOperand();

  cpu.stackPointers[cpu.currentStack] = r[SP];
  for (let mode = 0; mode <= Mode.user; mode++) {
    stackPointers[mode] = memory.readLong(pcbBase + Pcb.stacks + 4 * mode);
  }
  for (let n = 0; n <= FP; n++) r[n] = memory.readLong(pcbBase + Pcb.r0 + 4 * n);
  tables.p0Base = memory.readLong(pcbBase + Pcb.p0br) & ~3;
  tables.p0Length = p0lr & PAGE_COUNT_MASK;
  tables.p1Base = memory.readLong(pcbBase + Pcb.p1br) & ~3;
  tables.p1Length = p1lr & PAGE_COUNT_MASK;
  buffer.invalidateProcess();
  cpu.astLevel = astLevel;
  cpu.performanceMonitor = p1lr >>> 31;

  cpu.psl &= ~Psl.IS;
  r[SP] = stackPointers[Ipr.KSP];
  cpu.push(memory.readLong(pcbBase + Pcb.psl) | 0);
  cpu.push(memory.readLong(pcbBase + Pcb.pc) | 0);
};

/** Takes the process's PC and PSL from the stack, where an interrupt left them. */
const saveProcessContext: Routine = (cpu) => {
  requireKernelMode(cpu);
  const { r, memory, pcbBase, stackPointers } = cpu;
  const pc = cpu.load(r[SP], 4);
  memory.writeLong(pcbBase + Pcb.psl, cpu.load(r[SP] + 4, 4));
  memory.writeLong(pcbBase + Pcb.pc, pc);
  for (let n = 0; n <= FP; n++) memory.writeLong(pcbBase + Pcb.r0 + 4 * n, r[n]);
  stackPointers[cpu.currentStack] = r[SP] + 8;
  for (let mode = 0; mode <= Mode.user; mode++) {
    memory.writeLong(pcbBase + Pcb.stacks + 4 * mode, stackPointers[mode]);
  }
  if ((cpu.status & Psl.IS) === 0) cpu.psl |= Psl.IS | (cpu.ipl === 0 ? 1 << Psl.IPL_SHIFT : 0);
  r[SP] = stackPointers[Ipr.ISP];
};

/** PROBEx mode, length, base. Only the first and last byte are checked. */
const probe =
  (write: boolean): Routine =>
  (cpu, op) => {
    const mode = Math.max(op.value[0] & 3, cpu.previousMode);
    const last = op.value[2] + op.unsignedWord(1) - 1;
    const allowed =
      cpu.mmu.probe(op.value[2], 1, mode, write) && cpu.mmu.probe(last, 1, mode, write);
    cpu.cc = (allowed ? 0 : Z) | (cpu.cc & C);
  };

export const PRIVILEGED: Routines = {
  HALT: (cpu) => {
    requireKernelMode(cpu);
    cpu.halt('haltInstruction');
  },
  BPT: () => {
    throw new Fault(Scb.breakpoint);
  },
  XFC: (cpu) => {
    if (!cpu.microcode?.((cpu.r[PC] - 1) >>> 0)) throw new Fault(Scb.customerInstruction);
  },
  CHMK: (cpu, op) => changeMode(cpu, Mode.kernel, op.value[0]),
  CHME: (cpu, op) => changeMode(cpu, Mode.executive, op.value[0]),
  CHMS: (cpu, op) => changeMode(cpu, Mode.supervisor, op.value[0]),
  CHMU: (cpu, op) => changeMode(cpu, Mode.user, op.value[0]),
  REI: returnFromException,
  LDPCTX: loadProcessContext,
  SVPCTX: saveProcessContext,
  PROBER: probe(false),
  PROBEW: probe(true),
  MTPR: (cpu, op) => {
    requireKernelMode(cpu);
    writeProcessorRegister(cpu, op.value[1], op.value[0]);
    cpu.cc = signCodes(op.value[0]) | (cpu.cc & C);
  },
  MFPR: (cpu, op) => {
    requireKernelMode(cpu);
    // Reading a device's register can change it, so the store must not fault afterwards.
    op.checkWritable(1, 4);
    moveTo(cpu, op, 1, 4, readProcessorRegister(cpu, op.value[0]));
  },
};
