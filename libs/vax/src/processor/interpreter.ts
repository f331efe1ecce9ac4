// The instruction cycle, and the reference for what every instruction does.
//
// Between two instructions come, in this order: an arithmetic trap, an interrupt, a trace fault.
// All of that is skipped unless `needsAttention` is set. A fault backs up to the start of its
// instruction, unless the first part is done (FPD) and the registers say how to go on.

import { PC, Psl, Scb, UNUSUAL_PSL } from '../architecture/constants';
import { Fault, reservedInstruction } from '../architecture/fault';
import { EXTENDED_OPCODE } from '../architecture/opcodes';
import type { Instruction } from '../instructions/instruction';
import { instructionFor } from '../instructions/instruction-set';
import type { HandOff } from '../translator/generate';
import { Translator } from '../translator/translator';
import type { Cpu, StopReason, Translation } from './cpu';
import { NO_PARAMETERS, takeException, takeInterrupt } from './exceptions';
import { InstructionStream } from './instruction-stream';
import { OperandDecoder } from './operand-decoder';
import { Operands } from './operands';

/** A suspended instruction keeps its own length in the top byte of R0, as on the 780. */
const LENGTH_SHIFT = 24;

/** The code of the compatibility mode fault for a PDP-11 instruction that is not there. */
const PDP11_RESERVED_INSTRUCTION = 0;

export class Interpreter {
  private readonly operands: Operands;
  translator: Translator | undefined;
  private readonly stream: InstructionStream;
  private readonly decoder: OperandDecoder;
  private instructionPc = 0;
  /** Whether this instruction has got as far as its work, which is when FPD becomes its own. */
  private isExecuting = false;

  constructor(
    private readonly cpu: Cpu,
    translation: Translation,
  ) {
    this.operands = new Operands(cpu);
    this.stream = new InstructionStream(cpu);
    this.decoder = new OperandDecoder(cpu, this.stream, this.operands);
    this.translator = translation === 'off' ? undefined : new Translator(cpu, this, translation);
  }

  run(): StopReason {
    for (;;) {
      try {
        return this.runUntilFault();
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        this.backUp();
        takeException(this.cpu, error.vector, error.parameters);
      }
    }
  }

  /** Unlike translated code, this stops exactly at the deadline. */
  runUntranslated(): StopReason {
    const { translator } = this;
    this.translator = undefined;
    try {
      return this.run();
    } finally {
      this.translator = translator;
    }
  }

  /** Finishes an instruction whose operands translated code has evaluated. */
  executeHandOff({ instruction, address, next, steps }: HandOff): void {
    this.begin(address);
    for (let i = 0; i < steps.length; i++) this.decoder.step(steps[i][0], steps[i][1]);
    this.cpu.r[PC] = next;
    this.execute(instruction);
  }

  private runUntilFault(): StopReason {
    for (;;) {
      for (let afterBranch = false; this.mayProceed; afterBranch = true) {
        this.translator?.run(afterBranch);
        while (this.mayProceed && !this.step().mayBranch);
      }
      const stop = this.attend();
      if (stop) return stop;
    }
  }

  private get mayProceed(): boolean {
    return !this.cpu.needsAttention && this.cpu.cycles < this.cpu.deadline;
  }

  /** Deals with the most urgent thing that stands before the next instruction. */
  private attend(): StopReason | undefined {
    const { cpu } = this;
    if (cpu.haltReason) return 'halted';
    const interruptLevel = cpu.interrupts.highest;
    if (cpu.wantsIdle) {
      cpu.wantsIdle = false;
      // A trace trap is due at once, and must not wait for an interrupt.
      if (interruptLevel <= cpu.ipl && (cpu.status & Psl.TP) === 0) return 'idle';
    }
    if (cpu.pendingTrap !== 0) {
      const code = cpu.pendingTrap;
      cpu.pendingTrap = 0;
      takeException(cpu, Scb.arithmetic, [code]);
    } else if (!(cpu.cycles < cpu.deadline)) return 'budget';
    else if (interruptLevel > cpu.ipl) takeInterrupt(cpu, interruptLevel);
    else if ((cpu.status & UNUSUAL_PSL) === 0) cpu.needsAttention = false;
    else this.stepUnusually();
    return undefined;
  }

  private step(): Instruction {
    const instruction = this.fetch();
    this.decoder.decode(instruction.operands);
    this.execute(instruction);
    return instruction;
  }

  private begin(pc: number): void {
    this.instructionPc = pc;
    this.isExecuting = false;
    this.decoder.keepSteps();
    this.cpu.cycles++;
  }

  private fetch(): Instruction {
    this.begin(this.cpu.r[PC]);
    let code = this.stream.first();
    if (code >= EXTENDED_OPCODE) code = (code << 8) | (this.stream.next(1) & 0xff);
    const instruction = instructionFor(code);
    if (!instruction) throw reservedInstruction();
    return instruction;
  }

  private execute(instruction: Instruction): void {
    this.isExecuting = true;
    instruction.execute(this.cpu, this.operands);
    if (instruction.resume && (this.cpu.status & Psl.FPD) !== 0) this.backUp();
  }

  private stepUnusually(): void {
    const { cpu } = this;
    if ((cpu.status & Psl.TP) !== 0) {
      cpu.status &= ~Psl.TP;
      return takeException(cpu, Scb.trace, NO_PARAMETERS);
    }
    if ((cpu.status & Psl.T) !== 0) cpu.status |= Psl.TP;
    if ((cpu.status & Psl.CM) !== 0) {
      this.begin(cpu.r[PC]);
      throw new Fault(Scb.compatibility, [PDP11_RESERVED_INSTRUCTION]);
    }
    if ((cpu.status & Psl.FPD) === 0) this.step();
    else this.resume();
  }

  private resume(): void {
    const { cpu } = this;
    const { resume } = this.fetch();
    if (!resume) throw reservedInstruction();
    cpu.r[PC] = this.instructionPc + (cpu.r[0] >>> LENGTH_SHIFT);
    cpu.r[0] &= (1 << LENGTH_SHIFT) - 1;
    this.isExecuting = true;
    resume(cpu);
    if ((cpu.status & Psl.FPD) !== 0) this.backUp();
  }

  /** Leaves things so that the unfinished instruction is the next to run, and is traced once. */
  private backUp(): void {
    const { cpu } = this;
    if (this.isExecuting && (cpu.status & Psl.FPD) !== 0) {
      cpu.r[0] |= (cpu.r[PC] - this.instructionPc) << LENGTH_SHIFT;
    } else {
      this.decoder.undoSteps();
    }
    cpu.r[PC] = this.instructionPc;
    cpu.status &= ~Psl.TP;
    cpu.wantsIdle = false;
    cpu.needsAttention = true;
  }
}
