// Mapping sections into the current process: the calls behind the image activator and $MGBLSC.
// Nothing is read until a page is touched. Each gives a status, and replaces what was there.
import { Mode, PAGE_BYTES, Pte } from '@vaxcluster/vax';
import { type Gsd, SS } from '../../defs';
import type { Executive } from '../executive';
import { P1_BASE } from './address-space';
import { type Area, endOf } from './control-region';
import { SECTION_FLAGS } from './global-sections';
import { createPages } from './pages';
import { allowsWriting, inGlobalTable, inSection, makeAttributes, PTE_FLAGS } from './pte';
import { pagesFor } from './system-space';

const { CRF, GBL, PERM, PFNMAP, SYSGBL, WRT } = SECTION_FLAGS;
const SYSTEM_UIC = 0x10004;
/** A set bit denies: write and delete, to all four kinds of user. */
const READ_ONLY_FOR_ALL = 0xaaaa;

/** Where a section goes and how it is protected. Unless it says otherwise, user mode owns it. */
export type Placement = Omit<Area, 'owner'> & { readonly owner?: number };

const areaOf = (placement: Placement): Area => ({ owner: Mode.user, ...placement });

/**
 * Maps pages of the process's own: zeros or, in P0, those of a file, which must not change
 * afterwards. Unless told otherwise, writable ones are copied on reference and never written back.
 */
export function mapPrivateSection(
  exec: Executive,
  placement: Placement,
  file?: Uint8Array,
  isCopied = allowsWriting(placement.protection),
  original?: Gsd,
): number {
  const space = exec.addressSpaces.current;
  const area = areaOf(placement);
  const { address, pageCount, protection } = area;
  const attributes = makeAttributes(protection, area.owner);
  if (!file) return createPages(space, address, endOf(area), () => attributes);

  if (address >= P1_BASE) return SS.VASFULL;
  const index = space.findFreeSection();
  if (index === undefined) return SS.SECTBLFUL;
  const status = createPages(
    space,
    address,
    endOf(area),
    () => attributes | inSection(index, isCopied),
  );
  if (status !== SS.NORMAL) return status;
  const flags = (isCopied ? CRF : 0) | (allowsWriting(protection) ? WRT : 0);
  const entry = Object.assign(space.section(index), {
    descriptor: original?.address ?? 0,
    firstPage: address / PAGE_BYTES,
    pageCount,
    flags,
  });
  exec.pagingDisk.sectionFiles.set(entry.address, file);
  exec.fileSections.noteMapping(space.pcb, file);
  return SS.NORMAL;
}

/** Maps part of a global section, from `firstPage` on. The caller has checked its right to. */
export function mapGlobalSection(
  exec: Executive,
  placement: Placement,
  gsd: Gsd,
  firstPage = 0,
): number {
  const area = areaOf(placement);
  if (firstPage + area.pageCount > gsd.pageCount) return SS.ENDOFFILE;
  if ((gsd.flags & CRF) !== 0) return mapCopy(exec, area, gsd, firstPage);
  if (allowsWriting(area.protection) && (gsd.flags & WRT) === 0) return SS.NOWRT;
  if ((gsd.flags & PFNMAP) !== 0) return mapPhysicalPages(exec, area, gsd.firstPfn + firstPage);
  const entry = exec.globalSections.entryOf(gsd);
  const first = sharedAttributes(area) | inGlobalTable(entry.firstPage + firstPage);
  // Counted first, since the pages that it replaces may be the section's only other mapping.
  entry.referenceCount += area.pageCount;
  const status = createPages(
    exec.addressSpaces.current,
    area.address,
    endOf(area),
    (n) => first + n,
  );
  if (status === SS.NORMAL) {
    const file = exec.pagingDisk.sectionFiles.get(entry.address);
    exec.fileSections.noteMapping(exec.scheduler.current, file);
    return status;
  }
  entry.referenceCount -= area.pageCount;
  exec.globalSections.removeIfUnused(gsd);
  return status;
}

/** Each process gets pages of its own from the section's file. Its section table entry holds on to the GSD. */
function mapCopy(exec: Executive, area: Area, gsd: Gsd, firstPage: number): number {
  const entry = exec.globalSections.entryOf(gsd);
  const file = exec.pagingDisk.sectionFiles.get(entry.address)?.subarray(firstPage * PAGE_BYTES);
  entry.referenceCount++;
  const status = mapPrivateSection(exec, area, file, true, gsd);
  if (status !== SS.NORMAL) exec.globalSections.letGo(gsd.address);
  return status;
}

export function mapPhysicalPages(exec: Executive, area: Area, firstPfn: number): number {
  const first = sharedAttributes(area) | Pte.VALID | PTE_FLAGS.WINDOW | firstPfn;
  return createPages(exec.addressSpaces.current, area.address, endOf(area), (n) => first + n);
}

/**
 * Makes a read-only section of an installed image into a permanent system global section, so that
 * all who run it share one copy. Throws a VmsError if a table is full.
 */
export function createImageSection(
  exec: Executive,
  name: string,
  file: Uint8Array,
  version = 0,
): Gsd {
  return exec.globalSections.create({
    name,
    version,
    file,
    pageCount: pagesFor(file.length),
    flags: GBL | SYSGBL | PERM,
    ownerUic: SYSTEM_UIC,
    protection: READ_ONLY_FOR_ALL,
    mode: Mode.user,
  });
}

/** $SETPRT may make a shared page writable again only if it was mapped so. */
function sharedAttributes({ protection, owner }: Area): number {
  return makeAttributes(protection, owner) | (allowsWriting(protection) ? PTE_FLAGS.MAYWRT : 0);
}
