// Reads a string instruction's table. Only the entries that are used need be accessible, so its
// (at most two) pages are translated when first wanted. It lasts for one piece of work.

import { restOfPage } from '../memory/mmu';
import { MISS } from '../memory/translation-buffer';
import type { Cpu } from '../processor/cpu';
import { readable } from './resumable';

export class TableReader {
  private readonly bytes: Uint8Array;
  private readonly inFirstPage: number;
  private first = MISS;
  private second = MISS;

  constructor(
    private readonly cpu: Cpu,
    private readonly va: number,
  ) {
    this.bytes = cpu.memory.bytes;
    this.inFirstPage = restOfPage(va);
  }

  byte(index: number): number {
    if (index < this.inFirstPage) {
      if (this.first === MISS) this.first = readable(this.cpu, this.va);
      return this.bytes[this.first + index];
    }
    if (this.second === MISS) this.second = readable(this.cpu, this.va + this.inFirstPage);
    return this.bytes[this.second + index - this.inFirstPage];
  }

  longword(index: number): number {
    const at = 4 * index;
    return (
      this.byte(at) |
      (this.byte(at + 1) << 8) |
      (this.byte(at + 2) << 16) |
      (this.byte(at + 3) << 24)
    );
  }
}
