// Global sections: named runs of pages that processes share. A descriptor in paged pool gives the
// name, and an entry of the system's section table counts the process pages that map it. A temporary
// section goes when that count falls to zero; a permanent one must be deleted first.
// Guarded by IPL$_SYNCH.
import { Protection } from '@vaxcluster/vax';
import {
  Bugcheck,
  bytes,
  defineCells,
  DYN,
  GSD,
  type Gsd,
  long,
  masksOf,
  type Sec,
  SECTION_FLAG_BITS,
  SS,
  type View,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { initQueue, insertAfter, queueEntries, removeFromQueue } from '../queue';
import { inSection, makeAttributes } from './pte';

export const SECTION_FLAGS = masksOf(SECTION_FLAG_BITS);
const { PAGFIL, PERM, PFNMAP, SYSGBL } = SECTION_FLAGS;
export const MAX_SECTION_NAME_LENGTH = 43;

export const GLOBAL_SECTION_CELLS = defineCells({
  groupSections: [bytes(8), 'EXE$GL_GSDGRPFL'],
  systemSections: [bytes(8), 'EXE$GL_GSDSYSFL'],
  deletedSections: [bytes(8), 'EXE$GL_GSDDELFL'],
  pageFilePages: [long, 'MMG$GL_GBLPAGFIL'],
});
const { groupSections, systemSections, deletedSections } = GLOBAL_SECTION_CELLS.offset;

/** The pages are those of `file`, or physical ones from `firstPfn` (PFNMAP), or zeros (PAGFIL). */
export type SectionDefinition = Pick<
  Gsd,
  'name' | 'flags' | 'pageCount' | 'ownerUic' | 'protection' | 'mode' | 'version'
> & { readonly firstPfn?: number; readonly file?: Uint8Array };

export class GlobalSections {
  private readonly cells: View<typeof GLOBAL_SECTION_CELLS>;

  constructor(private readonly exec: Executive) {
    this.cells = exec.cells(GLOBAL_SECTION_CELLS);
    for (const list of [groupSections, systemSections, deletedSections])
      initQueue(exec.memory, this.cells.address + list);
  }

  /** The system's sections or the groups', newest first. Those that await deletion are in neither. */
  list(scope: 'system' | 'group'): Gsd[] {
    const { memory } = this.exec;
    const header = this.cells.address + (scope === 'system' ? systemSections : groupSections);
    return queueEntries(memory, header).map((address) => GSD.at(memory, address));
  }

  /** A PFNMAP section has none. */
  entryOf(gsd: Gsd): Sec {
    return this.exec.addressSpaces.system.section(gsd.sectionIndex);
  }

  /** Throws a VmsError that names the table which is full. */
  create({ file, ...definition }: SectionDefinition): Gsd {
    const { memory, pagedPool } = this.exec;
    const gsd = pagedPool.tryAllocate(GSD, DYN.GSD);
    if (!gsd) throw new VmsError(SS.GSDFULL);
    Object.assign(gsd, definition);
    const status = (gsd.flags & PFNMAP) === 0 ? this.createPages(gsd, file) : SS.NORMAL;
    if (status !== SS.NORMAL) {
      pagedPool.deallocate(gsd);
      throw new VmsError(status);
    }
    const list = (gsd.flags & SYSGBL) === 0 ? groupSections : systemSections;
    insertAfter(memory, this.cells.address + list, gsd.address);
    return gsd;
  }

  /** Takes the name away at once, and the pages when the last process has let go of them. */
  delete(gsd: Gsd): void {
    const { memory } = this.exec;
    removeFromQueue(memory, gsd.address);
    insertAfter(memory, this.cells.address + deletedSections, gsd.address);
    gsd.flags &= ~PERM;
    this.removeIfUnused(gsd);
  }

  /** A process has deleted its mapping of this page of the global page table. */
  dropReference(index: number): void {
    this.letGo(this.entryHolding(index).descriptor);
  }

  letGo(descriptor: number): void {
    const gsd = GSD.at(this.exec.memory, descriptor);
    if (--this.entryOf(gsd).referenceCount === 0) this.removeIfUnused(gsd);
  }

  removeIfUnused(gsd: Gsd): void {
    const { memory, addressSpaces, globalPages, pagedPool } = this.exec;
    if ((gsd.flags & PERM) !== 0) return;
    if ((gsd.flags & PFNMAP) === 0) {
      const entry = this.entryOf(gsd);
      if (entry.referenceCount > 0) return;
      globalPages.deallocate(entry.firstPage, entry.pageCount);
      if ((gsd.flags & PAGFIL) !== 0) this.reserve(-entry.pageCount);
      addressSpaces.system.freeSection(entry);
    }
    removeFromQueue(memory, gsd.address);
    pagedPool.deallocate(gsd);
  }

  private createPages(gsd: Gsd, file: Uint8Array | undefined): number {
    const { addressSpaces, globalPages, pageFile, pagingDisk, parameters } = this.exec;
    const { pageCount } = gsd;
    const spareBlocks = parameters.GBLPAGFIL - this.cells.pageFilePages;
    if (!file && pageCount > Math.min(spareBlocks, pageFile.reservableCount)) return SS.EXGBLPAGFIL;
    const index = addressSpaces.system.findFreeSection();
    if (index === undefined) return SS.SECTBLFUL;
    const pte = makeAttributes(Protection.KW) | (file ? inSection(index, false) : 0);
    const firstPage = globalPages.allocate(pageCount, () => pte);
    if (firstPage === undefined) return SS.GPTFULL;

    gsd.sectionIndex = index;
    const entry = this.entryOf(gsd);
    Object.assign(entry, { descriptor: gsd.address, flags: gsd.flags, firstPage, pageCount });
    if (file) pagingDisk.sectionFiles.set(entry.address, file);
    else this.reserve(pageCount);
    return SS.NORMAL;
  }

  private reserve(pageCount: number): void {
    this.cells.pageFilePages += pageCount;
    this.exec.pageFile.reserve(pageCount);
  }

  private entryHolding(page: number): Sec {
    const { system } = this.exec.addressSpaces;
    for (let index = 0; index < system.header.sectionCount; index++) {
      const entry = system.section(index);
      if (page >= entry.firstPage && page < entry.firstPage + entry.pageCount) return entry;
    }
    throw new Bugcheck('BADPTE', `global page ${page}`);
  }
}
