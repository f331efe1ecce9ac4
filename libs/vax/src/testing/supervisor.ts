// Keeps a wayward user-mode program going, as an operating system would: it pages in, takes
// interrupts, and after any other exception starts the program again somewhere. It is seeded, so
// two processors that behave alike are treated alike.
import { Ipr, PAGE_BYTES, PC, Protection, Psl, Pte, Scb, SP } from '..';
import type { Translation } from '..';
import {
  CODE,
  DATA,
  HALTS,
  KERNEL_STACK,
  Machine,
  P0_TABLE,
  pte,
  USER_PSL,
  USER_STACK,
} from './machine';
import { Random } from './random';
import { DATA_PAGES, randomData, randomInteger, randomPointer } from './random-program';

const XFC_THEN_REI = 0x02fc;

export class Supervisor {
  readonly machine: Machine;
  /** Each exception, with its frame and the registers, and the state at the end of each slice. */
  readonly log: string[] = [];
  private readonly random: Random;
  private readonly starts: number[];

  constructor(source: string, seed: number, translation: Translation) {
    const machine = (this.machine = new Machine(source, translation));
    const { cpu, memory, labels } = machine;
    this.random = new Random(seed);
    this.starts = Object.keys(labels).flatMap((name) => (/^s\d/.test(name) ? labels[name] : []));
    for (let offset = 0; offset < 0x200; offset += 4)
      memory.writeLong(HALTS + offset, XFC_THEN_REI);
    cpu.microcode = (pc) => pc < CODE && this.handle(pc - HALTS);

    // Only the program, its stacks and its data are its own. The data's frames are in reverse order.
    for (let va = 0; va < DATA + 32 * PAGE_BYTES; va += PAGE_BYTES) {
      const isOwn = (va >= CODE && va < KERNEL_STACK - PAGE_BYTES) || va >= DATA - PAGE_BYTES;
      const frame = va < DATA ? va / PAGE_BYTES : (3 * DATA - va) / PAGE_BYTES;
      machine.map(
        va,
        pte(frame, isOwn ? Protection.UW : va === HALTS ? Protection.UR : Protection.KW),
      );
    }
    cpu.mmu.writeBytes(DATA, randomData(this.random), 0);
    machine.enterUserMode();
    this.scatterRegisters();
  }

  run(slices: number): this {
    const { cpu } = this.machine;
    for (let slice = 0; slice < slices; slice++) {
      this.note(cpu.run(1 + this.random.below(this.random.oneIn(4) ? 8 : 150)));
      if (this.random.oneIn(4)) cpu.requestInterrupt(24, Scb.intervalClock);
      if (this.random.oneIn(6)) this.disturbMapping();
    }
    return this;
  }

  private note(event: string, more: number[] = []) {
    const { cpu } = this.machine;
    const state = [...cpu.r, cpu.psl, ...more].map((value) => (value >>> 0).toString(16));
    this.log.push(`${event} at cycle ${cpu.cycles}: ${state.join(' ')}`);
  }

  private scatterRegisters() {
    const { r } = this.machine;
    for (let n = 0; n < SP; n++)
      r[n] = n < 6 ? randomInteger(this.random) : randomPointer(this.random);
  }

  private changeEntry(va: number, change: (entry: number) => number) {
    const { machine } = this;
    machine.map(va, change(machine.memory.readLong(P0_TABLE + 4 * (va >>> 9))));
  }

  private disturbMapping() {
    const { random } = this;
    const va = random.pick([
      CODE,
      CODE + PAGE_BYTES,
      USER_STACK - 1,
      DATA + 512 * random.below(DATA_PAGES),
    ]);
    const bit = random.pick([Pte.VALID, Pte.MODIFIED]);
    this.changeEntry(va, (entry) => entry & ~bit);
  }

  private handle(vector: number): boolean {
    const { machine, random } = this;
    const { cpu, r } = machine;
    const frame = cpu.mode === 0 ? machine.stack(((KERNEL_STACK - r[SP]) >> 2) & 15) : [];
    this.note(`vector ${vector.toString(16)}`, frame);
    if (cpu.mode === 0 && vector === Scb.intervalClock) return true;
    if (cpu.mode === 0 && vector === Scb.translationNotValid) {
      this.changeEntry(frame[1], (entry) => entry | Pte.VALID);
      r[SP] += 8;
      return true;
    }
    if (random.oneIn(2)) this.scatterRegisters();
    const enables = random.pick([0, 0, 0, Psl.IV, Psl.IV | Psl.FU | Psl.DV]);
    cpu.psl = USER_PSL | enables | random.below(16) | (random.oneIn(30) ? Psl.T : 0);
    r[SP] = USER_STACK - random.pick([0, 0, 500, random.below(600)]);
    r[PC] = random.pick(this.starts);
    for (const [ipr, top] of [KERNEL_STACK, 0x3800, 0x3600].entries())
      cpu.writeIpr(Ipr.KSP + ipr, top);
    return true;
  }
}
