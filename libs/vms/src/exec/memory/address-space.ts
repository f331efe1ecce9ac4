// One process's page tables and section table, or the system's, as a view of its header. It reaches
// them through S0, so the process need not be current, only resident. Guarded by IPL$_SYNCH.
import { Ipr, PAGE_BYTES } from '@vaxcluster/vax';
import { Bugcheck, hex, type Pcb, PHD, type Phd, SEC, type Sec, SS } from '../../defs';
import type { Executive } from '../executive';
import type { HeaderLayout } from './header-layout';
import { PTE_BYTES } from './pte';
import { type Extent, pageOf, pagesFor, S0_BASE } from './system-space';
import { WorkingSet } from './working-set';

export const P1_BASE = 0x40000000;
const REGION_PAGES = P1_BASE / PAGE_BYTES;
const LENGTH_MASK = 0x3fffff;

export class AddressSpace {
  readonly header: Phd;
  readonly workingSet: WorkingSet;

  constructor(
    readonly exec: Executive,
    readonly pcb: Pcb,
    readonly layout: HeaderLayout,
  ) {
    this.header = PHD.at(exec.memory, pcb.header);
    this.workingSet = new WorkingSet(this);
  }

  /** The first address above P0's pages. */
  get p0End(): number {
    return this.header.firstFreeP0;
  }

  /** The lowest address among P1's pages. */
  get p1Start(): number {
    return this.header.firstFreeP1 + PAGE_BYTES;
  }

  get virtualPageCount(): number {
    return (this.p0End + S0_BASE - this.p1Start) / PAGE_BYTES;
  }

  /** Whether the address has a page table entry. */
  contains(address: number): boolean {
    return address < this.p0End || address >= this.p1Start;
  }

  pteAddress(address: number): number {
    if (address >= S0_BASE) return this.exec.fixedPages.systemPteAddress(address);
    const table = address < P1_BASE ? this.p0Table : this.p1Table;
    return table + ((address & (P1_BASE - 1)) >>> 9) * PTE_BYTES;
  }

  /** 0 where there is no page. */
  readPte(address: number): number {
    return this.contains(address) ? this.exec.memory.readLong(this.pteAddress(address)) : 0;
  }

  writePte(address: number, pte: number): void {
    this.exec.memory.writeLong(this.pteAddress(address), pte);
  }

  /** For an entry that was valid, and so may be in the translation buffer. */
  changePte(address: number, pte: number): void {
    this.writePte(address, pte);
    this.exec.cpu.writeIpr(Ipr.TBIS, address);
  }

  /** Grows either region as far as it must to hold the pages from `start` up to `end`. */
  cover(start: number, end: number): number {
    const { parameters, fixedPages } = this.exec;
    if (start < P1_BASE ? end > P1_BASE : end > S0_BASE) return SS.VASFULL;
    const p0End = start < P1_BASE ? Math.max(end, this.p0End) : this.p0End;
    const p1Start = start < P1_BASE ? this.p1Start : Math.min(start, this.p1Start);
    const pageCount = (p0End + S0_BASE - p1Start) / PAGE_BYTES;
    if (pageCount > parameters.VIRTUALPAGECNT) return SS.VASFULL;
    if (!this.pageTables(p0End, p1Start).every((table) => fixedPages.tryMap(table)))
      return SS.INSFMEM;
    this.setBounds(p0End, p1Start);
    return SS.NORMAL;
  }

  /** Entries outside the new bounds must be empty, and the page tables inside them in memory. */
  setBounds(p0End: number, p1Start: number): void {
    const { header } = this;
    const { cpu, scheduler } = this.exec;
    const p0Length = p0End / PAGE_BYTES;
    const p1Length = (p1Start - P1_BASE) / PAGE_BYTES;
    header.firstFreeP0 = p0End;
    header.firstFreeP1 = p1Start - PAGE_BYTES;
    header.p0Base = this.p0Table;
    header.p1Base = this.p1Table;
    header.p0LengthAndAstLevel = (header.p0LengthAndAstLevel & ~LENGTH_MASK) | p0Length;
    header.p1Length = p1Length;
    header.peakVirtualPages = Math.max(header.peakVirtualPages, this.virtualPageCount);
    header.freeEntryCount = this.exec.parameters.VIRTUALPAGECNT - this.virtualPageCount;
    if (!scheduler.isCurrent(this.pcb)) return;
    cpu.writeIpr(Ipr.P0LR, p0Length);
    cpu.writeIpr(Ipr.P1LR, p1Length);
  }

  /** The parts of the header that are in use, beyond the fixed one, by rising address. */
  variableParts(): Extent[] {
    const { header, layout } = this;
    const sections = {
      address: header.address + layout.sectionTable,
      sizeBytes: header.sectionCount * SEC.lengthBytes,
    };
    const parts = [this.workingSet.extent, sections, ...this.pageTables(this.p0End, this.p1Start)];
    if (!parts.every(({ sizeBytes }) => sizeBytes >= 0 && sizeBytes < layout.sizeBytes))
      throw new Bugcheck('BADPHD', hex(header.address));
    return parts;
  }

  /** Frees the pages of the header that lie between the parts in use. */
  shrinkHeader(): void {
    let end = this.header.address + PAGE_BYTES;
    for (const { address, sizeBytes } of this.variableParts()) {
      this.exec.fixedPages.unmap(end, pageOf(address));
      end = pagesFor(address + sizeBytes) * PAGE_BYTES;
    }
  }

  section(index: number): Sec {
    if (index >= this.layout.sectionCount) throw new Bugcheck('BADPTE', `section ${index}`);
    const table = this.header.address + this.layout.sectionTable;
    return SEC.at(this.exec.memory, table + index * SEC.lengthBytes);
  }

  /** The index of an entry that is free until it is given a page count, if there is room for one. */
  findFreeSection(): number | undefined {
    const { header, layout } = this;
    let index = 0;
    while (index < header.sectionCount && this.section(index).pageCount !== 0) index++;
    if (index === layout.sectionCount) return undefined;
    const { address } = this.section(index);
    if (!this.exec.fixedPages.tryMap({ address, sizeBytes: SEC.lengthBytes })) return undefined;
    header.sectionCount = Math.max(header.sectionCount, index + 1);
    return index;
  }

  freeSection(section: Sec): void {
    this.exec.pagingDisk.sectionFiles.delete(section.address);
    this.exec.memory.clear(section.address, SEC.lengthBytes);
  }

  /** For pages that have just been deleted. */
  freeSectionsWithin(start: number, end: number): void {
    for (let index = 0; index < this.header.sectionCount; index++) {
      const section = this.section(index);
      const first = section.firstPage * PAGE_BYTES;
      if (first < start || first + section.pageCount * PAGE_BYTES > end) continue;
      if (section.descriptor !== 0) this.exec.globalSections.letGo(section.descriptor);
      this.freeSection(section);
    }
  }

  private get p0Table(): number {
    return this.header.address + this.layout.pageTables;
  }

  /** Where the entry of P1's first page would be, if the table were that long. */
  private get p1Table(): number {
    return this.header.address + this.layout.sizeBytes - REGION_PAGES * PTE_BYTES;
  }

  private pageTables(p0End: number, p1Start: number): Extent[] {
    const p1Bytes = ((S0_BASE - p1Start) / PAGE_BYTES) * PTE_BYTES;
    return [
      { address: this.p0Table, sizeBytes: (p0End / PAGE_BYTES) * PTE_BYTES },
      { address: this.header.address + this.layout.sizeBytes - p1Bytes, sizeBytes: p1Bytes },
    ];
  }
}
