// The processor: its state, and what a host may ask of it. The instruction cycle is in
// interpreter.ts, and each instruction in ../instructions.

import { Arithmetic, HIGHEST_IPL, Ipr, Psl, SP, UNUSUAL_PSL, V } from '../architecture/constants';
import { Layout } from '../memory/layout';
import { Mmu } from '../memory/mmu';
import type { PhysicalMemory } from '../memory/physical-memory';
import { writeRight } from '../memory/rights';
import type { TranslationStatistics } from '../translator/translator';
import { Interpreter } from './interpreter';
import { InterruptRequests } from './interrupt-requests';
import { NO_AST, readProcessorRegister, writeProcessorRegister } from './processor-registers';
import type { ProcessorRegister } from './processor-registers';

/** Whether to translate no code, code that runs often, or all code. Only the speed differs. */
export type Translation = 'off' | 'hot' | 'forced';

export interface CpuOptions {
  /** @default 'hot' */
  translation?: Translation;
  /** The whole SID register. @default 0x01000001, a VAX-11/780 with serial number 1 */
  systemId?: number;
}

export type StopReason = 'budget' | 'idle' | 'halted';

export type HaltReason =
  | 'haltInstruction'
  | 'interruptStackNotValid'
  | 'doubleError'
  | 'illegalVector'
  | 'changeModeOnInterruptStack'
  | 'requested';

const POWER_UP_PSL = Psl.IS | (HIGHEST_IPL << Psl.IPL_SHIFT);
// prettier-ignore
const VOLATILE_REGISTERS = [
  Ipr.MAPEN, Ipr.P0BR, Ipr.P0LR, Ipr.P1BR, Ipr.P1LR, Ipr.SBR, Ipr.SLR, Ipr.PCBB, Ipr.SCBB, Ipr.SISR,
];

export class Cpu {
  /** R0 to R15. R14 is the pointer of the stack in use, and R15 is PC. */
  readonly r: Int32Array;
  readonly mmu: Mmu;
  readonly systemId: number;
  /** One for each instruction, plus what long instructions and the microcode charge. */
  cycles = 0;
  haltReason: HaltReason | undefined = undefined;
  /**
   * The escape instruction. XFC calls this with its own address, and with PC already past it.
   * It may change any state. Returning false gives the usual XFC fault; a Fault that it throws is
   * delivered as a fault of the XFC; any other exception comes out of `run`.
   */
  microcode?: (pc: number) => boolean = undefined;

  // The rest of the state belongs to the instructions. Hosts use `psl`, `readIpr` and `writeIpr`.

  /** The PSL less its condition codes. At power-up: kernel mode, interrupt stack, IPL 31. */
  status = POWER_UP_PSL;
  cc = 0;
  /** KSP, ESP, SSP, USP and ISP. */
  readonly stackPointers: Int32Array;
  scbBase = 0;
  pcbBase = 0;
  astLevel = NO_AST;
  performanceMonitor = 0;
  readonly interrupts = new InterruptRequests();
  readonly deviceRegisters = new Map<number, ProcessorRegister>();
  /** The arithmetic trap to take when this instruction ends, or 0. */
  pendingTrap = 0;
  wantsIdle = false;
  /** Set by anything that might mean the next instruction should not simply be executed. */
  needsAttention = true;
  /** The value of `cycles` at which this run ends. */
  deadline = 0;

  private readonly interpreter: Interpreter;

  /** A memory serves one processor at a time. */
  constructor(
    readonly memory: PhysicalMemory,
    options: CpuOptions = {},
  ) {
    this.r = memory.longwordsAt(Layout.registers, 16);
    this.stackPointers = memory.longwordsAt(Layout.stackPointers, 5);
    this.mmu = new Mmu(memory);
    this.systemId = options.systemId ?? 0x01000001;
    this.interpreter = new Interpreter(
      this,
      memory.arena.wasm ? (options.translation ?? 'hot') : 'off',
    );
  }

  get psl(): number {
    return (this.status | this.cc) >>> 0;
  }

  /** Sets the bits and nothing else: SP stays as it is even if the mode changes. */
  set psl(value: number) {
    this.status = value & ~Psl.CONDITION_CODES;
    this.cc = value & Psl.CONDITION_CODES;
    this.noticeChange();
  }

  get mode(): number {
    return (this.status >> Psl.CURRENT_MODE_SHIFT) & 3;
  }

  get previousMode(): number {
    return (this.status >> Psl.PREVIOUS_MODE_SHIFT) & 3;
  }

  get ipl(): number {
    return (this.status >> Psl.IPL_SHIFT) & HIGHEST_IPL;
  }

  /** The processor register number of the stack in use. */
  get currentStack(): number {
    return (this.status & Psl.IS) === 0 ? this.mode : Ipr.ISP;
  }

  /** Undefined if translation is off. */
  get translationStatistics(): TranslationStatistics | undefined {
    return this.interpreter.translator?.statistics;
  }

  /** Executes until the budget is spent, the microcode calls `idle`, or the processor halts. */
  run(cycleBudget: number): StopReason {
    this.deadline = this.cycles + cycleBudget;
    return this.interpreter.run();
  }

  /** Executes one instruction, after taking any interrupt that is due. */
  step(): StopReason {
    this.deadline = this.cycles + 1;
    return this.interpreter.runUntranslated();
  }

  /** What a loss of power does: every register is as at power-up. Memory and devices are left alone. */
  clearRegisters(): void {
    this.r.fill(0);
    this.stackPointers.fill(0);
    this.psl = POWER_UP_PSL;
    this.astLevel = NO_AST;
    for (const number of VOLATILE_REGISTERS) this.writeIpr(number, 0);
  }

  charge(cycles: number): void {
    this.cycles += cycles;
  }

  /** Ends the run after this instruction, unless an interrupt can be taken. */
  idle(): void {
    this.wantsIdle = true;
    this.needsAttention = true;
  }

  /** Ends this run, and every later one until `resume`. */
  halt(reason: HaltReason = 'requested'): void {
    this.haltReason = reason;
    this.needsAttention = true;
  }

  /** The console's CONTINUE command. */
  resume(): void {
    this.haltReason = undefined;
  }

  /** MFPR without the privilege check. */
  readIpr(number: number): number {
    return readProcessorRegister(this, number) >>> 0;
  }

  /** MTPR without the privilege check. */
  writeIpr(number: number, value: number): void {
    writeProcessorRegister(this, number, value | 0);
  }

  /** Requests a device interrupt, which is held until it is taken or withdrawn. */
  requestInterrupt(ipl: number, scbOffset: number): void {
    this.interrupts.request(ipl, scbOffset);
    this.needsAttention = true;
  }

  withdrawInterrupt(ipl: number, scbOffset: number): void {
    this.interrupts.withdraw(ipl, scbOffset);
  }

  /** Reads 1, 2 or 4 bytes in the current mode, sign-extended. */
  load(va: number, size: number): number {
    return this.mmu.load(va | 0, size, this.mode);
  }

  store(va: number, size: number, value: number): void {
    this.mmu.store(va | 0, size, value | 0, this.mode);
  }

  /** Faults now if a later store would, for instructions that store more than once. */
  checkWritable(va: number, length: number): void {
    this.mmu.check(va | 0, length, writeRight(this.mode));
  }

  push(value: number): void {
    this.store(this.r[SP] - 4, 4, value);
    this.r[SP] -= 4;
  }

  /** To be called after changing the PSL or the software interrupt requests. */
  noticeChange(): void {
    if ((this.status & UNUSUAL_PSL) !== 0 || this.interrupts.highest > this.ipl)
      this.needsAttention = true;
  }

  /** Asks for an arithmetic trap once the instruction has finished. */
  trap(code: number): void {
    this.pendingTrap = code;
    this.needsAttention = true;
  }

  /** Sets the condition codes of an integer result, and traps if V is among them and IV is set. */
  setIntegerCodes(cc: number): void {
    this.cc = cc;
    if ((cc & V) !== 0 && (this.status & Psl.IV) !== 0) this.trap(Arithmetic.integerOverflow);
  }
}
