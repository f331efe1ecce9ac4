// Lays out system space, builds the system page table for the parts that boot needs, loads the system
// image and turns memory management on. From 80000000 upwards:
//
//   vectors, data and code of SYS.EXE | PFN database | variable pool | LRPs | IRPs | SRPs |
//   interrupt stack | SCB | balance slots | system page table
//
// An unmapped page follows each part. Pool and the balance slots get their pages later.
import { type Cpu, Ipr, PAGE_BYTES, Protection, SP } from '@vaxcluster/vax';
import { ParameterError, type ParameterValues, VECTOR_PAGES } from '../../defs';
import { balanceSlotBytes } from '../memory/address-spaces';
import { makePte, pagesFor, S0_BASE, SystemSpace } from '../memory/system-space';
import { PACKET_BYTES } from '../pool/lookaside-list';
import type { PoolExtents } from '../pool/pool';
import type { Extent } from '../pool/pool-region';
import { BOOT_PSL } from '../routines/psl';
import type { SystemImage } from './system-image';

/** What the executive needs beyond its tables in order to start a few processes. */
const MINIMUM_FREE_PAGES = 1024;
const SERVICE_ON_INTERRUPT_STACK = 1;

export interface SystemLayout {
  readonly memory: SystemSpace;
  readonly pool: PoolExtents;
  readonly pfnLinks: number;
  readonly balanceSlots: number;
  readonly firstFreePfn: number;
}

export function buildSystemSpace(
  cpu: Cpu,
  image: SystemImage,
  parameters: ParameterValues,
): SystemLayout {
  const parts = planSystemSpace(image, parameters);
  const tableLength = (parts.pageTable.address + parts.pageTable.sizeBytes - S0_BASE) / PAGE_BYTES;
  const mapped = [parts.pageTable, parts.image, parts.pfnLinks, parts.interruptStack, parts.scb];
  const neededPages = mapped.reduce(
    (sum, part) => sum + pagesFor(part.sizeBytes),
    parameters.FREELIM + MINIMUM_FREE_PAGES,
  );
  if (neededPages > parameters.PHYSICALPAGES) {
    throw new ParameterError(
      `PHYSICALPAGES must be at least ${neededPages} with these pool and process limits`,
    );
  }

  // The page table must be contiguous in physical memory, so it comes first, at address 0.
  const memory = new SystemSpace(cpu.memory, 0, tableLength);
  let nextPfn = 0;
  for (const part of mapped) {
    for (let page = part.address; page < part.address + part.sizeBytes; page += PAGE_BYTES) {
      memory.writePte(
        page,
        makePte(nextPfn++, part === parts.image ? imageProtection(image, page) : Protection.ERKW),
      );
    }
  }
  memory.writeBytes(S0_BASE, image.bytes);
  fillScb(memory, parts.scb.address, image);

  cpu.psl = BOOT_PSL;
  cpu.r[SP] = parts.interruptStack.address + parts.interruptStack.sizeBytes;
  cpu.writeIpr(Ipr.SCBB, memory.physicalAddress(parts.scb.address));
  cpu.writeIpr(Ipr.SBR, 0);
  cpu.writeIpr(Ipr.SLR, tableLength);
  cpu.writeIpr(Ipr.MAPEN, 1);
  return {
    memory,
    pool: parts.pool,
    pfnLinks: parts.pfnLinks.address,
    balanceSlots: parts.balanceSlots.address,
    firstFreePfn: nextPfn,
  };
}

type Plan = Record<
  'image' | 'pfnLinks' | 'interruptStack' | 'scb' | 'balanceSlots' | 'pageTable',
  Extent
> & {
  pool: PoolExtents;
};

function planSystemSpace(image: SystemImage, parameters: ParameterValues): Plan {
  let next = S0_BASE;
  const take = (sizeBytes: number): Extent => {
    const extent = { address: next, sizeBytes: pagesFor(sizeBytes) * PAGE_BYTES };
    next += extent.sizeBytes + PAGE_BYTES;
    return extent;
  };
  return {
    image: take(image.bytes.length),
    pfnLinks: take(4 * parameters.PHYSICALPAGES),
    pool: {
      variable: take(parameters.NPAGEVIR),
      LRP: take(parameters.LRPCOUNTV * PACKET_BYTES.LRP),
      IRP: take(parameters.IRPCOUNTV * PACKET_BYTES.IRP),
      SRP: take(parameters.SRPCOUNTV * PACKET_BYTES.SRP),
    },
    interruptStack: take(parameters.INTSTKPAGES * PAGE_BYTES),
    scb: take(PAGE_BYTES),
    balanceSlots: take(parameters.MAXPROCESSCNT * balanceSlotBytes(parameters.VIRTUALPAGECNT)),
    // The table maps itself too: each of its pages describes 128, of which one may be its own.
    pageTable: take(Math.ceil((next - S0_BASE) / PAGE_BYTES / 127) * PAGE_BYTES),
  };
}

/** Any mode may read all of the image, and only kernel mode write its data. */
function imageProtection(image: SystemImage, page: number): number {
  const isData =
    page >= S0_BASE + VECTOR_PAGES * PAGE_BYTES &&
    page < (image.symbols.get('MMG$A_SYS_CODE') ?? 0);
  return isData ? Protection.URKW : Protection.UR;
}

function fillScb(memory: SystemSpace, scb: number, { symbols, scbEntries }: SystemImage): void {
  const point = (offset: number, symbol: string, code: number): void =>
    memory.writeLong(scb + offset, (symbols.get(symbol) ?? 0) + code);
  for (let offset = 0; offset < PAGE_BYTES; offset += 4) point(offset, 'ERL$UNEXP', 0);
  for (const [offset, symbol, stack] of scbEntries) {
    point(offset, symbol, stack === 'interrupt' ? SERVICE_ON_INTERRUPT_STACK : 0);
  }
}
