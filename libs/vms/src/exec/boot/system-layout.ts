// SYSBOOT's main work: it lays out system space, builds the system page table for the parts that boot
// needs, and loads the system image. From 80000000 upwards:
//
//   vectors, data and code of SYS.EXE | RPB | PFN database | page and swap file bitmaps | paged pool |
//   nonpaged pool | LRPs | IRPs | SRPs | interrupt stack | SCB | process headers | system header |
//   system page table | global page table
//
// An unmapped page follows each part. Pool, the headers and the global page table get pages later.
import { type Cpu, Ipr, PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { ParameterError, type ParameterValues, VECTOR_PAGES } from '../../defs';
import { SPARE_BLOCKS } from '../memory/paging-disk';
import { bitmapBytes, type FilePlacement } from '../memory/backing-files';
import { FLUID_RESERVE_PAGES } from '../memory/fixed-pages';
import { processHeaderLayout, systemHeaderLayout } from '../memory/header-layout';
import { PFN_BYTES_PER_PAGE } from '../memory/page-frame';
import { PTE_BYTES, residentPte } from '../memory/pte';
import { SHELL_VIRTUAL_PAGES } from '../memory/shell';
import { type Extent, pagesFor, S0_BASE, SystemSpace } from '../memory/system-space';
import { packetBytesOf, type PacketKind, type PoolExtents } from '../pool/pool-region';
import { recordTables } from './restart-block';
import type { SystemImage } from './system-image';

/** Beyond what is counted here: for the lock tables, and for starting a few processes. */
const STARTUP_PAGES = 448;
const SERVICE_ON_INTERRUPT_STACK = 1;

export interface SystemLayout {
  readonly memory: SystemSpace;
  readonly firstFreePfn: number;
  readonly pfnDatabase: number;
  readonly pageFile: FilePlacement;
  readonly swapFile: FilePlacement;
  readonly pagedPool: Extent;
  readonly pool: PoolExtents;
  readonly processHeaders: number;
  readonly systemHeader: number;
  readonly systemPageTable: number;
  readonly globalPageTable: number;
}

/** The frames below `firstPfn` are the bootstrap's, and the first of them is the RPB. */
export function buildSystemSpace(
  cpu: Cpu,
  image: SystemImage,
  parameters: ParameterValues,
  firstPfn: number,
): SystemLayout {
  const parts = planSystemSpace(image, parameters);
  const { pageTable, globalPageTable, interruptStack, scb } = parts;
  const tableLength = (globalPageTable.address + globalPageTable.sizeBytes - S0_BASE) / PAGE_BYTES;
  const bitmaps = [parts.pageFileBitmap, parts.swapFileBitmap];
  checkMemory(parts, parameters);

  const memory = new SystemSpace(cpu.memory, firstPfn * PAGE_BYTES, tableLength);
  memory.writePte(parts.rpb.address, residentPte(0, Protection.URKW));
  let nextPfn = firstPfn;
  for (const part of residentParts(parts)) {
    for (let page = part.address; page < part.address + part.sizeBytes; page += PAGE_BYTES) {
      const protection = part === parts.image ? imageProtection(image, page) : Protection.ERKW;
      memory.writePte(page, residentPte(nextPfn++, protection));
    }
  }
  memory.writeBytes(S0_BASE, image.bytes);
  fillScb(memory, scb.address, image);

  cpu.writeIpr(Ipr.SCBB, memory.physicalAddress(scb.address));
  cpu.writeIpr(Ipr.SBR, firstPfn * PAGE_BYTES);
  cpu.writeIpr(Ipr.SLR, tableLength);
  recordTables(cpu, memory, image, {
    scb: scb.address,
    rpb: parts.rpb.address,
    interruptStackBase: interruptStack.address + interruptStack.sizeBytes,
    systemPageTable: pageTable.address,
  });
  const blockCount = pageFileBlocks(parameters);
  return {
    memory,
    firstFreePfn: nextPfn,
    pfnDatabase: parts.pfnDatabase.address,
    pageFile: { bitmap: bitmaps[0].address, blockCount, firstBlock: SPARE_BLOCKS },
    swapFile: {
      bitmap: bitmaps[1].address,
      blockCount: parameters.SWAPFILE,
      firstBlock: SPARE_BLOCKS + blockCount,
    },
    pagedPool: parts.pagedPool,
    pool: parts.pool,
    processHeaders: parts.processHeaders.address,
    systemHeader: parts.systemHeader.address,
    systemPageTable: pageTable.address,
    globalPageTable: globalPageTable.address,
  };
}

// prettier-ignore
type PartName =
  'image' | 'pfnDatabase' | 'pageFileBitmap' | 'swapFileBitmap' | 'pagedPool' | 'interruptStack' |
  'rpb' | 'scb' | 'processHeaders' | 'systemHeader' | 'spare' | 'pageTable' | 'globalPageTable';
type Plan = Record<PartName, Extent> & { pool: PoolExtents };

function planSystemSpace(image: SystemImage, parameters: ParameterValues): Plan {
  let next = S0_BASE;
  const take = (sizeBytes: number): Extent => {
    const address = next;
    next += (pagesFor(sizeBytes) + 1) * PAGE_BYTES;
    return { address, sizeBytes };
  };
  const takePages = (sizeBytes: number): Extent => take(pagesFor(sizeBytes) * PAGE_BYTES);
  // Nonpaged pool could never use more addresses than there is memory.
  const takePool = (sizeBytes: number): Extent =>
    take(Math.min(sizeBytes, parameters.PHYSICALPAGES * PAGE_BYTES));
  const takePackets = (kind: PacketKind): Extent =>
    takePool(parameters[`${kind}COUNTV`] * packetBytesOf(parameters, kind));
  const globalTableBytes = parameters.GBLPAGES * PTE_BYTES;
  return {
    image: take(image.bytes.length),
    rpb: take(PAGE_BYTES),
    pfnDatabase: take(PFN_BYTES_PER_PAGE * parameters.PHYSICALPAGES),
    pageFileBitmap: take(bitmapBytes(pageFileBlocks(parameters))),
    swapFileBitmap: take(bitmapBytes(parameters.SWAPFILE)),
    pagedPool: takePages(parameters.PAGEDYN),
    pool: {
      variable: takePool(pagesFor(parameters.NPAGEVIR) * PAGE_BYTES),
      LRP: takePackets('LRP'),
      IRP: takePackets('IRP'),
      SRP: takePackets('SRP'),
    },
    interruptStack: take(parameters.INTSTKPAGES * PAGE_BYTES),
    scb: take(PAGE_BYTES),
    processHeaders: take(parameters.MAXPROCESSCNT * processHeaderLayout(parameters).sizeBytes),
    systemHeader: take(systemHeaderLayout(parameters).sizeBytes),
    spare: take(parameters.SPTREQ * PAGE_BYTES),
    // The table maps itself too: each of its pages describes 128, of which one may be its own.
    pageTable: takePages((next + globalTableBytes + 2 * PAGE_BYTES - S0_BASE) / 127),
    globalPageTable: takePages(globalTableBytes),
  };
}

function pageFileBlocks({ PAGEFILE, PAGEDYN, MAXPROCESSCNT }: ParameterValues): number {
  return PAGEFILE + pagesFor(PAGEDYN) + MAXPROCESSCNT * SHELL_VIRTUAL_PAGES;
}

/** In their order in physical memory, where the page table must be contiguous and so comes first. */
function residentParts(plan: Plan): Extent[] {
  const { pageTable, image, pfnDatabase, pageFileBitmap, swapFileBitmap } = plan;
  return [
    pageTable,
    image,
    pfnDatabase,
    pageFileBitmap,
    swapFileBitmap,
    plan.interruptStack,
    plan.scb,
  ];
}

/** Throws a {@link ParameterError} that says why, if SYSBOOT would refuse these parameters. */
export function checkBootable(image: SystemImage, parameters: ParameterValues): void {
  checkMemory(planSystemSpace(image, parameters), parameters);
}

/** The message names the parameter that costs the most. */
function checkMemory(plan: Plan, parameters: ParameterValues): void {
  const packetBytes = (kind: PacketKind): number =>
    parameters[`${kind}COUNT`] * packetBytesOf(parameters, kind);
  const costs = Object.entries({
    'the tables of system space': residentParts(plan).reduce(
      (sum, { sizeBytes }) => sum + pagesFor(sizeBytes),
      0,
    ),
    NPAGEDYN: pagesFor(parameters.NPAGEDYN),
    SRPCOUNT: pagesFor(packetBytes('SRP')),
    IRPCOUNT: pagesFor(packetBytes('IRP')),
    LRPCOUNT: pagesFor(packetBytes('LRP')),
    FREELIM: parameters.FREELIM,
  }).sort(([, one], [, other]) => other - one);
  const neededPages = costs.reduce(
    (sum, [, pages]) => sum + pages,
    FLUID_RESERVE_PAGES + STARTUP_PAGES,
  );
  if (neededPages <= parameters.PHYSICALPAGES) return;
  const [[dearest, itsPages]] = costs;
  throw new ParameterError(
    `PHYSICALPAGES is ${parameters.PHYSICALPAGES}, but these pool and process limits need ${neededPages}, of which ${itsPages} are for ${dearest}`,
  );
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
