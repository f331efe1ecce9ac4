// One run of SDA: the machine that it looks at, and what it remembers between commands. Nothing
// beyond this file and the crash displays knows whether the machine is running or dumped.
import { type Dump, type Machine, MemoryReader, type Registers, registersFrom } from '../../crash';
import { type Block, type Fields, hex, PCB, type Pcb, PHD, type View } from '../../defs';
import { sdaError } from './command';
import { Output } from './output';
import { SymbolTable } from './symbols';

const MAX_PROCESS_INDEX = 0xffff;
const LENGTH_MASK = 0x3fffff;
const GENERAL_COUNT = 14;

/** A process as SDA sees it: its registers, and its P0 and P1 space along with system space. */
export interface ProcessContext {
  readonly registers: Registers;
  readonly memory: MemoryReader;
}

export interface RmsOptions {
  readonly blocks: readonly string[];
  /** 0 means every file. */
  readonly fileId: number;
}

/** A dump, with what COPY needs: the copy is kept from the same people. */
export interface DumpFile extends Dump {
  readonly file: Uint8Array;
  readonly protection?: number;
}

export class Session {
  readonly symbols: SymbolTable;
  readonly output = new Output();
  /** System space alone, which is the same for every process. */
  readonly system: MemoryReader;
  /** `.`, and the location after the last that was examined. */
  location = 0;
  nextLocation = 0;
  /** What SET RMS chose. Undefined means everything. */
  rmsOptions: RmsOptions | undefined;
  /** The PCB and PID that SET PROCESS chose. Undefined means the process that was executing. */
  private chosen: { address: number; pid: number } | undefined;
  private context: ProcessContext | undefined;

  constructor(
    readonly machine: Machine,
    readonly dump?: DumpFile,
  ) {
    this.symbols = new SymbolTable(machine.symbols);
    this.system = new MemoryReader(machine, { ...machine.registers, P0LR: 0, P1LR: Infinity });
  }

  get memory(): MemoryReader {
    return this.current.memory;
  }

  get registers(): Registers {
    return this.current.registers;
  }

  /** SDA's current process. */
  get pcb(): Pcb {
    if (!this.chosen) return this.executing;
    const { address, pid } = this.chosen;
    const { systemPcb } = this;
    const pcb = address === systemPcb.address ? systemPcb : this.processAt(pid & MAX_PROCESS_INDEX);
    if (pcb?.pid === pid) return pcb;
    this.chosen = undefined;
    throw sdaError('NOSUCHPROC, the process has been deleted; SDA is back in its first context');
  }

  /** It stands for the system's working set, and is in no slot of the PCB vector. */
  get systemPcb(): Pcb {
    return this.at(PCB, this.addressOf('MMG$AL_SYSPCB'));
  }

  get executing(): Pcb {
    return this.at(PCB, this.cell('SCH$GL_CURPCB'));
  }

  /** A running system has moved on since the last command. */
  forgetContext(): void {
    this.context = undefined;
  }

  setProcess(pcb: Pcb | undefined): void {
    this.chosen = pcb && { address: pcb.address, pid: pcb.pid };
    this.forgetContext();
  }

  /** A symbol of the executive, which DEFINE cannot hide. */
  addressOf(symbol: string): number {
    const address = this.machine.symbols.get(symbol);
    if (address === undefined) throw sdaError(`BADSYM, this system has no symbol ${symbol}`);
    return address >>> 0;
  }

  /** The longword that a global symbol labels. */
  cell(symbol: string): number {
    return this.system.readLong(this.addressOf(symbol));
  }

  at<F extends Fields>(block: Block<F>, address: number): View<Block<F>> {
    return block.at(this.system, address);
  }

  /** Such as `SCH$GL_NULLPCB+118`, or else the number. */
  label(address: number): string {
    return this.symbols.nameOf(address) ?? hex(address);
  }

  processAt(index: number): Pcb | undefined {
    if (index > this.highestIndex) return undefined;
    const address = this.system.readLong(this.cell('SCH$GL_PCBVEC') + 4 * index);
    const isFree = index !== 0 && address === this.addressOf('SCH$GL_NULLPCB');
    return isFree ? undefined : this.at(PCB, address);
  }

  processes(): Pcb[] {
    return Array.from(
      { length: this.highestIndex + 1 },
      (_, at) => this.processAt(at) ?? [],
    ).flat();
  }

  contextOf(pcb: Pcb): ProcessContext {
    const isExecuting = pcb.address === this.executing.address;
    return this.contextWith(isExecuting ? this.machine.registers : this.savedRegisters(pcb));
  }

  private get current(): ProcessContext {
    return (this.context ??= this.chosen
      ? this.contextOf(this.pcb)
      : this.contextWith(this.machine.registers));
  }

  private get highestIndex(): number {
    return Math.min(this.cell('SCH$GL_MAXPIX'), MAX_PROCESS_INDEX);
  }

  private contextWith(registers: Registers): ProcessContext {
    return { registers, memory: new MemoryReader(this.machine, registers) };
  }

  /** From the hardware PCB, where SVPCTX left them. The processor's own registers are as they were. */
  private savedRegisters(pcb: Pcb): Registers {
    const phd = this.at(PHD, pcb.header);
    const stacks = {
      KSP: phd.kernelSp,
      ESP: phd.executiveSp,
      SSP: phd.supervisorSp,
      USP: phd.userSp,
    };
    const saved: Registers = {
      ...this.machine.registers,
      ...stacks,
      SP: Object.values(stacks)[(phd.psl >>> 24) & 3],
      PC: phd.pc,
      PSL: phd.psl,
      P0BR: phd.p0Base,
      P0LR: phd.p0LengthAndAstLevel & LENGTH_MASK,
      P1BR: phd.p1Base,
      P1LR: phd.p1Length & LENGTH_MASK,
      PCBB: pcb.hardwarePcb,
      ASTLVL: phd.astLevel,
    };
    return registersFrom((name, index) =>
      index < GENERAL_COUNT
        ? this.system.readLong(phd.address + PHD.offset.r0 + 4 * index)
        : saved[name],
    );
  }
}
