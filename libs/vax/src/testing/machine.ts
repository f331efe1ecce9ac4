// A small machine for tests. Every SCB vector leads to a HALT of its own, unless the program has a
// label named for it, such as `trace:`.
import { Cpu, Ipr, PAGE_BYTES, PC, PhysicalMemory, Protection, Pte, Scb, SP } from '..';
import type { Translation } from '..';
import { assemble } from './assemble';

export const SCB = 0x400;
export const HALTS = 0x600;
export const CODE = 0x1000;
export const KERNEL_STACK = 0x3c00;
export const INTERRUPT_STACK = 0x3e00;
export const USER_STACK = 0x3400;
export const DATA = 0x8000;
export const USER_PSL = 0x03c00000;
export const MEMORY_BYTES = 0x20000;

/** P0 has this many pages, and S0 maps the same frames for kernel mode. */
const PAGES = 0x80;
export const SYSTEM_TABLE = 0x4000;
export const P0_TABLE = 0x4200;
export const S0 = 0x80000000;

export const TRANSLATIONS: Translation[] = ['off', 'hot', 'forced'];

export function pte(
  frame: number,
  protection: number = Protection.UW,
  flags = Pte.VALID | Pte.MODIFIED,
) {
  return flags | (protection << Pte.PROTECTION_SHIFT) | frame;
}

export class Machine {
  readonly memory = new PhysicalMemory(MEMORY_BYTES);
  readonly cpu: Cpu;
  readonly r: Int32Array;
  readonly labels: Record<string, number>;

  /** Starts in kernel mode at IPL 0, with P0 mapped one to one. */
  constructor(source: string, translation: Translation = 'off') {
    const { memory } = this;
    const cpu = (this.cpu = new Cpu(memory, { translation }));
    const { bytes, labels } = assemble(source, CODE);
    this.r = cpu.r;
    this.labels = labels;
    memory.writeBytes(CODE, bytes);
    for (let offset = 0; offset < 0x200; offset += 4)
      memory.writeLong(SCB + offset, HALTS + offset);
    for (const [name, offset] of Object.entries(Scb)) {
      if (!(name in labels)) continue;
      // A vector must be a multiple of four, so it leads to a jump.
      memory.writeLong(SCB + offset, 0x800 + 2 * offset);
      memory.writeBytes(0x800 + 2 * offset, assemble(`JMP @#${labels[name]}`, 0).bytes);
    }
    for (let page = 0; page < PAGES; page++) {
      memory.writeLong(SYSTEM_TABLE + 4 * page, pte(page, Protection.KW));
      memory.writeLong(P0_TABLE + 4 * page, pte(page));
    }
    cpu.psl = 0;
    const iprs = {
      ...{
        SCBB: SCB,
        KSP: KERNEL_STACK,
        ESP: 0x3800,
        SSP: 0x3600,
        USP: USER_STACK,
        ISP: INTERRUPT_STACK,
      },
      ...{
        SBR: SYSTEM_TABLE,
        SLR: PAGES,
        P0BR: S0 + P0_TABLE,
        P0LR: PAGES,
        P1LR: 0x200000,
        MAPEN: 1,
      },
    };
    for (const [name, value] of Object.entries(iprs)) cpu.writeIpr(Ipr[name], value);
    cpu.r[PC] = CODE;
  }

  enterUserMode(): this {
    this.cpu.psl = USER_PSL;
    this.cpu.writeIpr(Ipr.KSP, KERNEL_STACK);
    this.r[SP] = USER_STACK;
    return this;
  }

  map(va: number, entry: number): this {
    this.memory.writeLong(P0_TABLE + 4 * Math.floor(va / PAGE_BYTES), entry);
    this.cpu.writeIpr(Ipr.TBIS, va);
    return this;
  }

  /** Runs to a halt. */
  run(): this {
    expect(this.cpu.run(50_000_000)).toBe('halted');
    return this;
  }

  /** The name of the vector at whose HALT it has stopped. */
  get exception(): string | undefined {
    return Object.keys(Scb).find((name) => HALTS + Scb[name] + 1 === this.r[PC]);
  }

  /** The longwords on top of the stack. */
  stack(count: number): number[] {
    return Array.from({ length: count }, (_, i) => this.cpu.mmu.readLong(this.r[SP] + 4 * i, 0));
  }
}
