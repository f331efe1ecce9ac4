// A boot, from VMB's first instruction to INIT. The programs are in boots.mar, and each XFC there is a
// step here. Physical memory, from page 0 upwards:
//
//   RPB | VMB | VMB's SCB | PFN bitmap | bootstrap stack | SYSBOOT | what SYSBOOT loads
import { type Cpu, Ipr, PAGE_BYTES, PC, SP } from '@vaxcluster/vax';
import { BOOT_FLAG, hex, ParameterError, type ParameterValues, RPB, type View } from '../defs';
import {
  bootProgramIn,
  buildSystemSpace,
  type ConsoleDialogue,
  type DialogueScreen,
  type LoadedSystem,
  pagesFor,
  S0_BASE,
  type SystemImage,
} from '../exec';
import { type Disk, DiskError } from '../host';
import { type Baseline, bootProblem } from '../sysgen';
import { Sysboot } from './sysboot';

const VMB_SCB = 2 * PAGE_BYTES;
const BITMAP = 3 * PAGE_BYTES;
const STACK_PAGES = 3;
const ON_INTERRUPT_STACK = 1;
const GOOD_PAGES = 0xff;
/** The code in R0 for a disk that is reached through the CI. */
export const CLUSTER_DISK_TYPE = 0x20;

export type BootProgram = 'BLOCK' | 'VMB' | 'SYSBOOT';

/** The boot cannot go on. The message is the line for the console. */
export class BootFailure extends Error {}

export interface BootSurroundings {
  readonly image: SystemImage;
  readonly baseline: Baseline;
  readonly disk: Disk;
  readonly screen: DialogueScreen & { print(line: string): void };
}

export class Bootstrap {
  /** Set when INIT, with memory management on, is ready to start the executive. */
  system: LoadedSystem | undefined;
  /** The SYSBOOT> prompt. */
  dialogue: ConsoleDialogue | undefined;
  hasBegun = false;
  /** By the address of each one's XFC. */
  private readonly steps = new Map<number, (pc: number) => void>();
  private readonly rpb: View<typeof RPB>;
  private readonly sysboot: Sysboot;
  private firstFreePfn = 0;

  constructor(
    private readonly cpu: Cpu,
    private readonly around: BootSurroundings,
  ) {
    this.rpb = RPB.at(cpu.memory, 0);
    this.sysboot = new Sysboot(around.baseline, around.disk);
    cpu.microcode = (pc): boolean => {
      const step = this.steps.get(pc >>> 0);
      step?.(pc);
      return step !== undefined;
    };
  }

  /** Copies a program to physical memory, and gives its size. */
  load(program: BootProgram, address: number): number {
    const start = this.symbol(`BOO$${program}`);
    const code = bootProgramIn(this.around.image, program);
    this.cpu.memory.writeBytes(address, code);
    this.hasBegun = true;
    const steps: Record<string, (pc: number) => void> = {
      BOO$READ_VMB: () => this.readVmb(),
      BOO$SIZE_MEMORY: () => this.sizeMemory(),
      BOO$READ_SYSBOOT: () => this.readSysboot(),
      BOO$USE_CURRENT: () => this.useCurrent(),
      BOO$CONVERSE: (pc) => this.converse(pc),
      BOO$LOAD_SYSTEM: () => this.loadSystem(),
    };
    for (const [label, step] of Object.entries(steps)) {
      const at = this.symbol(label);
      if (at >= start && at < start + code.length) this.steps.set(address + at - start, step);
    }
    return code.length;
  }

  private readVmb(): void {
    this.load('VMB', PAGE_BYTES);
    this.trace(`%BOOTBLOCK-I-LOADED, VMB.EXE at ${hex(PAGE_BYTES)}`, this.cpu.r[5]);
  }

  private sizeMemory(): void {
    const { cpu, rpb } = this;
    const { memory } = cpu;
    if (cpu.r[11] !== 0) throw new BootFailure('%BOOT-F-NOMEM, VMB must start with SP at 00000200');
    const fault = PAGE_BYTES + this.symbol('BOO$FAULT') - this.symbol('BOO$VMB');
    for (let vector = 0; vector < PAGE_BYTES; vector += 4)
      memory.writeLong(VMB_SCB + vector, fault + ON_INTERRUPT_STACK);
    cpu.writeIpr(Ipr.SCBB, VMB_SCB);

    rpb.pageCount = memory.size / PAGE_BYTES;
    rpb.bitmap = BITMAP;
    rpb.bitmapBytes = Math.ceil(rpb.pageCount / 8);
    memory.fill(BITMAP, rpb.bitmapBytes, GOOD_PAGES);
    memory.writeByte(BITMAP + rpb.bitmapBytes - 1, GOOD_PAGES >> (-rpb.pageCount & 7));
    cpu.r[SP] = BITMAP + (pagesFor(rpb.bitmapBytes) + STACK_PAGES) * PAGE_BYTES;
    this.trace(
      `%VMB-I-RPB, RPB at ${hex(rpb.base)}, SCB at ${hex(VMB_SCB)}, flags ${hex(rpb.flags)}`,
    );
    this.trace(`%VMB-I-MEMORY, ${rpb.pageCount} good pages, PFN bitmap at ${hex(BITMAP)}`);
  }

  private readSysboot(): void {
    const { cpu, rpb } = this;
    if (rpb.deviceType !== CLUSTER_DISK_TYPE || rpb.unit !== 0)
      throw new BootFailure('%BOOT-F-NODEVICE, the only system disk is DUA0: R0 20 and R3 0');
    const address = (cpu.r[5] = cpu.r[SP]);
    rpb.file = '[SYSEXE]SYSBOOT.EXE';
    this.firstFreePfn = pagesFor(address + this.load('SYSBOOT', address));
    this.trace(`%VMB-I-LOADED, SYSBOOT.EXE at ${hex(address)}`);
  }

  /** A disk that does not answer is no reason to stay down, but a file that makes no sense is. */
  private useCurrent(): void {
    try {
      this.sysboot.useCurrent();
      this.trace('%SYSBOOT-I-CURRENT, the current parameters are in use');
    } catch (error) {
      if (!(error instanceof ParameterError)) throw error;
      const isUnread = error.cause instanceof DiskError;
      if (!isUnread && (this.rpb.flags & BOOT_FLAG.CONV) === 0)
        throw new BootFailure(`%SYSBOOT-F-NOTPARAM, ${error.message}`);
      this.sysboot.isEdited = !isUnread;
      this.around.screen.print(`%SYSBOOT-W-DEFAULT, using the defaults; ${error.message}`);
    }
  }

  private converse(pc: number): void {
    this.dialogue ??= this.sysboot.converse(this.around.screen, (values) => this.refusal(values));
    if (!this.dialogue.isOpen) return;
    this.cpu.r[PC] = pc;
    this.cpu.idle();
  }

  /** PHYSICALPAGES can only lower the amount of memory. VMS uses none beyond the first bad page. */
  private fitted(values: ParameterValues): ParameterValues {
    const bitmap = this.cpu.memory.readBytes(this.rpb.bitmap, this.rpb.bitmapBytes);
    const index = bitmap.findIndex((pages) => pages !== GOOD_PAGES);
    const firstBad = ~bitmap[index] & (bitmap[index] + 1);
    const goodCount = index < 0 ? 8 * bitmap.length : 8 * index + Math.log2(firstBad);
    return { ...values, PHYSICALPAGES: Math.min(values.PHYSICALPAGES, goodCount) };
  }

  private refusal(values: ParameterValues): string | void {
    return bootProblem(this.around.image, this.around.baseline, this.fitted(values));
  }

  private loadSystem(): void {
    const { cpu, sysboot } = this;
    const { image, baseline } = this.around;
    const reason = this.refusal(sysboot.values);
    if (reason) throw new BootFailure(`%SYSBOOT-F-NOBOOT, ${reason}`);
    const parameters = this.fitted(sysboot.values);
    const layout = buildSystemSpace(cpu, image, parameters, this.firstFreePfn);
    const imageStart = layout.memory.physicalAddress(S0_BASE);
    cpu.writeIpr(Ipr.P0BR, layout.systemPageTable - (4 * imageStart) / PAGE_BYTES);
    cpu.writeIpr(Ipr.P0LR, pagesFor(imageStart + image.bytes.length));
    cpu.r[5] = layout.memory.physicalAddress(this.symbol('EXE$INIT'));
    const [base, length] = [Ipr.SBR, Ipr.SLR].map((number) => cpu.readIpr(number));
    this.trace(`%SYSBOOT-I-SPT, system page table of ${length} entries at ${hex(base)}`);
    this.trace(`%SYSBOOT-I-LOADED, SYS.EXE at ${hex(imageStart)}, INIT at ${hex(cpu.r[5])}`);

    const { flags } = this.rpb;
    const trace = (message: string): void => this.trace(message, flags);
    const boot = {
      ...baseline,
      flags,
      trace,
      edited: sysboot.isEdited ? sysboot.values : undefined,
    };
    this.steps.set(this.symbol('INI$START'), (pc) => {
      trace(`%INIT-I-MAPEN, memory management is on, and PC is ${hex(pc >>> 0)}`);
      this.system = { cpu, image, parameters, layout, boot };
      cpu.idle();
    });
  }

  private trace(message: string, flags = this.rpb.flags): void {
    if ((flags & BOOT_FLAG.TRACE) !== 0) this.around.screen.print(message);
  }

  private symbol(name: string): number {
    return (this.around.image.symbols.get(name) ?? 0) >>> 0;
  }
}
