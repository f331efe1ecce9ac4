// Reads the bytes at PC and moves PC past them. An instruction's page is translated once.

import { PAGE_BYTES, PAGE_OFFSET_MASK, PC } from '../architecture/constants';
import { readRight } from '../memory/rights';
import type { Cpu } from './cpu';

export class InstructionStream {
  private readonly r: Int32Array;
  private readonly view: DataView;
  private pageVa = 0;
  private pagePa = 0;

  constructor(private readonly cpu: Cpu) {
    this.r = cpu.r;
    this.view = cpu.memory.view;
  }

  /** Begins an instruction, and returns its first byte. */
  first(): number {
    const pc = this.r[PC];
    const pa = this.cpu.mmu.translate(pc, readRight(this.cpu.mode));
    this.pageVa = pc & ~PAGE_OFFSET_MASK;
    this.pagePa = pa & ~PAGE_OFFSET_MASK;
    this.r[PC] = pc + 1;
    return this.view.getUint8(pa);
  }

  /** The next 1, 2 or 4 bytes, sign-extended. */
  next(size: number): number {
    const pc = this.r[PC];
    const offset = (pc - this.pageVa) | 0;
    this.r[PC] = pc + size;
    if (offset > PAGE_BYTES - size) return this.cpu.load(pc, size);
    const pa = this.pagePa + offset;
    if (size === 1) return this.view.getInt8(pa);
    return size === 2 ? this.view.getInt16(pa, true) : this.view.getInt32(pa, true);
  }
}
