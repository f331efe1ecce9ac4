// Each process's header and page tables, which live in a balance slot in S0:
//
//   | header | P0 page table, growing up ->   <- P1 page table, growing down |
//
// Every page that exists is resident: there is no pager. Guarded by IPL$_SYNCH.
import { Ipr, Mode, PAGE_BYTES, Protection, Pte } from '@vaxcluster/vax';
import { P1_VECTORS, type Pcb, PHD, type Phd, SS, VECTOR_PAGES } from '../../defs';
import type { Executive } from '../executive';
import { type Area, controlRegionAreas, STACK_BASES, USER_STACK_PAGES } from './control-region';
import { isValidPte, makePte, pagesFor, S0_BASE } from './system-space';

const P1_BASE = 0x40000000;
const REGION_PAGES = P1_BASE / PAGE_BYTES;
const PTE_BYTES = 4;
const LENGTH_MASK = 0x3fffff;
const USER_STACK_BASE = STACK_BASES[Mode.user];
/** More than the header, page tables and control region of a new process take. */
const SHELL_PAGES = 192;

export function balanceSlotBytes(virtualPageCount: number): number {
  // The header takes a page, and each table may end part-way through one.
  return (pagesFor(virtualPageCount * PTE_BYTES) + 3) * PAGE_BYTES;
}

export class AddressSpaces {
  private readonly slotBytes: number;

  constructor(
    private readonly exec: Executive,
    private readonly slotsAddress: number,
  ) {
    this.slotBytes = balanceSlotBytes(exec.parameters.VIRTUALPAGECNT);
  }

  get hasRoomForProcess(): boolean {
    return this.exec.pageFrames.canGiveProcess(SHELL_PAGES);
  }

  headerOf(pcb: Pcb): Phd {
    return PHD.at(this.exec.memory, pcb.header);
  }

  /** Builds the header, an empty P0 and the fixed part of P1. */
  create(pcb: Pcb, slot: number): Phd {
    const { memory, pageFrames, parameters } = this.exec;
    pcb.header = this.slotsAddress + slot * this.slotBytes;
    pageFrames.mapSystemPages(pcb.header, PHD.lengthBytes, Protection.ERKW);
    pcb.hardwarePcb = memory.physicalAddress(pcb.header + PHD.offset.hardwarePcb);

    const phd = this.headerOf(pcb);
    phd.balanceSlot = slot;
    phd.p0Base = pcb.header + PAGE_BYTES;
    phd.p1Base = pcb.header + this.slotBytes - REGION_PAGES * PTE_BYTES;
    this.setBounds(pcb, 0, S0_BASE);
    for (const area of controlRegionAreas(parameters.CHANNELCNT)) this.map(pcb, area);
    for (let offset = 0; offset < VECTOR_PAGES * PAGE_BYTES; offset += PAGE_BYTES) {
      memory.writeLong(pteAddress(phd, P1_VECTORS + offset), memory.readPte(S0_BASE + offset));
    }
    [phd.kernelSp, phd.executiveSp, phd.supervisorSp, phd.userSp] = STACK_BASES;
    return phd;
  }

  /** Adds pages to the current process's P0 region, holding `contents` and then zeros. */
  createProgramPages(area: Area, contents?: Uint8Array): number {
    const end = area.address + area.pageCount * PAGE_BYTES;
    if (end > P1_BASE) return SS.VASFULL;
    const pcb = this.exec.scheduler.current;
    const phd = this.headerOf(pcb);
    return this.mapWithinLimits(pcb, area, Math.max(end, phd.firstFreeP0), lowestP1(phd), contents);
  }

  /** Extends the user stack down to `address` if that lies below it and within its limit. */
  growUserStack(address: number): boolean {
    const pcb = this.exec.scheduler.current;
    const phd = this.headerOf(pcb);
    const bottom = address - (address % PAGE_BYTES);
    const pageCount = (lowestP1(phd) - bottom) / PAGE_BYTES;
    if (pageCount <= 0 || USER_STACK_BASE - bottom > USER_STACK_PAGES.most * PAGE_BYTES)
      return false;
    const area = { address: bottom, pageCount, protection: Protection.UW };
    return this.mapWithinLimits(pcb, area, phd.firstFreeP0, bottom) === SS.NORMAL;
  }

  /** Gives back all of P0 and whatever the user stack has grown by. */
  deleteImagePages(pcb: Pcb): void {
    const phd = this.headerOf(pcb);
    const stackBottom = USER_STACK_BASE - USER_STACK_PAGES.initial * PAGE_BYTES;
    this.unmap(pcb, 0, phd.firstFreeP0);
    this.unmap(pcb, lowestP1(phd), stackBottom);
    this.setBounds(pcb, 0, stackBottom);
    this.exec.cpu.writeIpr(Ipr.TBIA, 0);
  }

  /** Gives back everything. The process must be off its own stacks. */
  release(pcb: Pcb): void {
    const phd = this.headerOf(pcb);
    this.unmap(pcb, 0, phd.firstFreeP0);
    this.unmap(pcb, lowestP1(phd), P1_VECTORS);
    this.unmap(pcb, P1_VECTORS + VECTOR_PAGES * PAGE_BYTES, S0_BASE);
    this.exec.pageFrames.unmapSystemPages(pcb.header, this.slotBytes);
  }

  private mapWithinLimits(
    pcb: Pcb,
    area: Area,
    p0End: number,
    p1Start: number,
    contents?: Uint8Array,
  ): number {
    const { parameters, pageFrames } = this.exec;
    if ((p0End + S0_BASE - p1Start) / PAGE_BYTES > parameters.VIRTUALPAGECNT) return SS.VASFULL;
    const mostTablePages = this.slotBytes / PAGE_BYTES;
    if (!pageFrames.canGiveProcess(area.pageCount + mostTablePages)) return SS.INSFMEM;
    this.map(pcb, area, contents);
    return SS.NORMAL;
  }

  private map(pcb: Pcb, { address, pageCount, protection }: Area, contents?: Uint8Array): void {
    const { memory, pageFrames, cpu } = this.exec;
    const phd = this.headerOf(pcb);
    const end = address + pageCount * PAGE_BYTES;
    if (address < P1_BASE) this.setBounds(pcb, Math.max(end, phd.firstFreeP0), lowestP1(phd));
    else this.setBounds(pcb, phd.firstFreeP0, Math.min(address, lowestP1(phd)));

    this.unmap(pcb, address, end);
    for (let offset = 0; offset < pageCount * PAGE_BYTES; offset += PAGE_BYTES) {
      const pfn = pageFrames.allocate();
      if (contents)
        cpu.memory.writeBytes(pfn * PAGE_BYTES, contents.subarray(offset, offset + PAGE_BYTES));
      memory.writeLong(pteAddress(phd, address + offset), makePte(pfn, protection));
      cpu.writeIpr(Ipr.TBIS, address + offset);
    }
    pcb.privatePageCount += pageCount;
  }

  private unmap(pcb: Pcb, start: number, end: number): void {
    const { memory, pageFrames } = this.exec;
    const phd = this.headerOf(pcb);
    for (let page = start; page < end; page += PAGE_BYTES) {
      const pte = memory.readLong(pteAddress(phd, page));
      if (!isValidPte(pte)) continue;
      pageFrames.free(pte & Pte.PFN_MASK);
      memory.writeLong(pteAddress(phd, page), 0);
      pcb.privatePageCount--;
    }
  }

  /** Makes P0 end at `p0End` and P1 begin at `p1Start`, with page table pages for both. */
  private setBounds(pcb: Pcb, p0End: number, p1Start: number): void {
    const { pageFrames, cpu, scheduler } = this.exec;
    const phd = this.headerOf(pcb);
    const p0Length = p0End / PAGE_BYTES;
    const p1Length = (p1Start - P1_BASE) / PAGE_BYTES;
    phd.firstFreeP0 = p0End;
    phd.firstFreeP1 = p1Start - PAGE_BYTES;
    phd.p0LengthAndAstLevel = (phd.p0LengthAndAstLevel & ~LENGTH_MASK) | p0Length;
    phd.p1Length = p1Length;
    pageFrames.mapSystemPages(phd.p0Base, p0Length * PTE_BYTES, Protection.ERKW);
    pageFrames.mapSystemPages(
      phd.p1Base + p1Length * PTE_BYTES,
      (REGION_PAGES - p1Length) * PTE_BYTES,
      Protection.ERKW,
    );
    if (!scheduler.isCurrent(pcb)) return;
    cpu.writeIpr(Ipr.P0LR, p0Length);
    cpu.writeIpr(Ipr.P1LR, p1Length);
  }
}

function lowestP1(phd: Phd): number {
  return phd.firstFreeP1 + PAGE_BYTES;
}

function pteAddress(phd: Phd, address: number): number {
  const table = address < P1_BASE ? phd.p0Base : phd.p1Base;
  return table + ((address % P1_BASE) / PAGE_BYTES) * PTE_BYTES;
}
