// What a troublesome instruction calls when the translation buffer's one comparison fails. It copes
// with an entry that has been displaced, with data that shares a page with translated code, and
// with bytes that lie across two pages, which it gathers in the scratch area just past the end of
// memory. Like the rest of generated code it never faults: it answers MISS.

import { copyBytes } from '../memory/byte-runs';
import type { Ram } from '../memory/byte-runs';
import { restOfPage } from '../memory/mmu';
import { SCRATCH_BYTES } from '../memory/layout';
import { readRight, writeRight } from '../memory/rights';
import { MISS } from '../memory/translation-buffer';
import type { Cpu } from '../processor/cpu';
import type { CodeWatch } from './code-watch';

/** Enough for the largest call frame. There are more slots than one instruction can use. */
const SLOT_BYTES = 128;

export class SlowAccess {
  private readonly ram: Ram;
  private nextSlot = 0;
  /** Where the two parts of what was last gathered belong. */
  private first = 0;
  private second = 0;
  private firstLength = 0;

  constructor(
    private readonly cpu: Cpu,
    private readonly watch: CodeWatch,
  ) {
    const { view } = cpu.memory;
    this.ram = { view, bytes: new Uint8Array(view.buffer, view.byteOffset, view.byteLength) };
  }

  read(va: number, length: number): number {
    return this.gather(va, length, false);
  }

  /** Within one page only. */
  write(va: number, length: number): number {
    return this.find(va, length, true);
  }

  /** Across pages too, for an instruction that writes nowhere else. It must then call `scatter`. */
  writeAlone(va: number, length: number): number {
    return this.gather(va, length, true);
  }

  scatter(slot: number, length: number): void {
    copyBytes(this.ram, this.first, slot, this.firstLength);
    copyBytes(this.ram, this.second, slot + this.firstLength, length - this.firstLength);
  }

  private gather(va: number, length: number, writes: boolean): number {
    const firstLength = restOfPage(va);
    if (length <= firstLength) return this.find(va, length, writes);
    this.firstLength = firstLength;
    this.first = this.find(va, firstLength, writes);
    this.second = this.find((va + firstLength) | 0, length - firstLength, writes);
    if (this.first === MISS || this.second === MISS) return MISS;
    this.nextSlot = (this.nextSlot + SLOT_BYTES) % SCRATCH_BYTES;
    const slot = this.cpu.memory.size + this.nextSlot;
    copyBytes(this.ram, slot, this.first, firstLength);
    copyBytes(this.ram, slot + firstLength, this.second, length - firstLength);
    return slot;
  }

  private find(va: number, length: number, writes: boolean): number {
    const { mmu, mode } = this.cpu;
    // Refills as for a read: setting a modify bit is a change, which must wait for the interpreter.
    if (mmu.tryTranslate(va, readRight(mode)) === MISS) return MISS;
    const pa = mmu.buffer.lookup(va, length, writes ? writeRight(mode) : readRight(mode));
    return writes && pa !== MISS && this.watch.holdsCode(pa, length) ? MISS : pa;
  }
}
