// The one way to read a machine's virtual memory from outside. It follows the page tables as the
// hardware and the pager would, trusts none of them, and faults nothing in.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { hex, type Memory, SS, VmsError } from '../defs';
import { P1_BASE, PTE, S0_BASE } from '../exec';
import { Failure } from '../rtl';
import type { Machine, Registers } from './machine';

export const ZERO_PAGE = new Uint8Array(PAGE_BYTES);
const RESERVED_BASE = 0xc0000000;

export type PageTables = Pick<Registers, 'SBR' | 'SLR' | 'P0BR' | 'P0LR' | 'P1BR' | 'P1LR'>;

export class Unreadable extends Failure {
  constructor(address: number) {
    super(SS.ACCVIO, [`%SDA-E-NOREAD, unable to access location ${hex(address)}`]);
  }
}

export function longIn(bytes: Uint8Array, at: number): number {
  return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
}

export class MemoryReader implements Memory {
  constructor(
    private readonly machine: Machine,
    private readonly tables: PageTables,
  ) {}

  readByte(address: number): number {
    return this.readBytes(address, 1)[0];
  }

  readWord(address: number): number {
    const [low, high] = this.readBytes(address, 2);
    return low | (high << 8);
  }

  readLong(address: number): number {
    return longIn(this.readBytes(address, 4), 0);
  }

  /** Throws {@link Unreadable}. */
  readBytes(address: number, length: number): Uint8Array {
    const bytes = this.tryBytes(address, length);
    if (!bytes) throw new Unreadable(address >>> 0);
    return bytes;
  }

  tryBytes(address: number, length: number): Uint8Array | undefined {
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const at = (address + done) >>> 0;
      const page = this.page(at);
      if (!page) return undefined;
      const end = Math.min((at % PAGE_BYTES) + length - done, PAGE_BYTES);
      for (let offset = at % PAGE_BYTES; offset < end; offset++) bytes[done++] = page[offset];
    }
    return bytes;
  }

  tryLong(address: number): number | undefined {
    const bytes = this.tryBytes(address, 4);
    return bytes && longIn(bytes, 0);
  }

  writeByte = refuse;
  writeWord = refuse;
  writeLong = refuse;
  writeBytes = refuse;

  /** Where the entry for a P0 or P1 address lies in S0. Undefined beyond the length of its table. */
  processPteAddress(address: number): number | undefined {
    const { P0BR, P0LR, P1BR, P1LR } = this.tables;
    const page = Math.floor((address % P1_BASE) / PAGE_BYTES);
    if (address < P1_BASE ? page >= P0LR : page < P1LR) return undefined;
    return ((address < P1_BASE ? P0BR : P1BR) + 4 * page) >>> 0;
  }

  /** The whole page that holds an address, if it can be had. */
  page(address: number): Uint8Array | undefined {
    if (address >= S0_BASE) return this.systemPage(address);
    const pteAddress = this.processPteAddress(address) ?? 0;
    const pte = this.entryAt(pteAddress);
    if (PTE.kindOf(pte) !== 'global') return this.pageFor(pte, pteAddress, false);
    const table = this.entryAt(this.machine.symbols.get('MMG$GL_GPTBASE') ?? 0);
    const globalAddress = (table + 4 * PTE.numberOf(pte)) >>> 0;
    return this.pageFor(this.entryAt(globalAddress), globalAddress, true);
  }

  private systemPage(address: number): Uint8Array | undefined {
    const page = (address - S0_BASE) >>> 9;
    if (address >= RESERVED_BASE || page >= this.tables.SLR) return undefined;
    const place = this.tables.SBR + 4 * page;
    const table = this.machine.physicalPage(Math.floor(place / PAGE_BYTES));
    return table && this.pageFor(longIn(table, place % PAGE_BYTES), 0, false);
  }

  /** 0, which maps nothing, unless the entry is in S0 as every page table must be. */
  private entryAt(address: number): number {
    return address >= S0_BASE ? (this.tryLong(address) ?? 0) : 0;
  }

  private pageFor(pte: number, pteAddress: number, isGlobal: boolean): Uint8Array | undefined {
    const kind = PTE.kindOf(pte);
    if (kind === 'none' || kind === 'global') return undefined;
    if (kind === 'demandZero') return ZERO_PAGE;
    return kind === 'pageFile' || kind === 'section'
      ? this.machine.backingPage?.(pte, pteAddress, isGlobal)
      : this.machine.physicalPage(PTE.pfnOf(pte));
  }
}

function refuse(): never {
  throw new VmsError(SS.ACCVIO);
}
