// The known file list: the images that INSTALL has told the activator about. Each has an entry in paged
// pool. One that is open is activated from the contents it had when it was installed, so replacing the
// file gives nobody its privileges. It is changed only between yields.
import { bytes, defineCells, DYN, type Gsd, KFE, type Kfe, KFE_FLAG_BITS, masksOf } from '../defs';
import {
  createImageSection,
  type Executive,
  initQueue,
  insertLast,
  queueEntries,
  removeFromQueue,
} from '../exec';
import { type FileSpec, formatSpec, type FoundFile, splitSpec } from '../files';
import { type Image, type ImageSection, sectionHolding } from '../toolchain';

export const KFE_FLAGS = masksOf(KFE_FLAG_BITS);
export const KNOWN_FILE_CELLS = defineCells({ list: [bytes(8), 'EXE$GL_KNOWN_FILES'] });

const withoutVersion = (file: string): string => file.replace(/;.*/, '');

function sectionName({ file }: Kfe, index: number): string {
  return `${splitSpec(file).name}_${`${index + 1}`.padStart(3, '0')}`;
}

export class KnownFiles {
  private readonly header: number;
  /** What stands for each open file's window on the disk, by its entry's address. */
  private readonly openImages = new Map<number, Image>();

  constructor(private readonly exec: Executive) {
    this.header = exec.cells(KNOWN_FILE_CELLS).address;
    initQueue(exec.memory, this.header);
  }

  list(): Kfe[] {
    const { memory } = this.exec;
    return queueEntries(memory, this.header).map((address) => KFE.at(memory, address));
  }

  /** Only one version of a file can be installed, and a name without a version means that one. */
  find(spec: FileSpec): Kfe | undefined {
    const wanted = formatSpec(spec);
    return this.list().find(({ file }) => wanted === file || wanted === `${withoutVersion(file)};`);
  }

  openImage(kfe: Kfe): Image | undefined {
    return this.openImages.get(kfe.address);
  }

  /** Throws a VmsError, and leaves nothing behind, if pool or a table is full. */
  add(found: FoundFile, image: Image, flags: number, privileges: bigint): void {
    const { exec } = this;
    const { owner, protection } = found.header;
    const kfe = Object.assign(exec.pagedPool.allocate(KFE, DYN.KFE), {
      file: formatSpec(found),
      owner,
      protection,
      flags,
      privileges,
    });
    insertLast(exec.memory, this.header, kfe.address);
    if (flags & KFE_FLAGS.OPEN) this.openImages.set(kfe.address, image);
    try {
      if (flags & KFE_FLAGS.SHARED) this.share(kfe, image);
    } catch (error) {
      this.remove(kfe);
      throw error;
    }
  }

  /** Its global sections stay until the last process has let go of them. */
  remove(kfe: Kfe): void {
    const { exec } = this;
    for (const gsd of this.globalSections(kfe)) exec.globalSections.delete(gsd);
    this.openImages.delete(kfe.address);
    removeFromQueue(exec.memory, kfe.address);
    exec.pagedPool.deallocate(kfe);
  }

  /** The global section for an image section, by its place in the image. */
  globalSection(kfe: Kfe, index: number): Gsd | undefined {
    return this.globalSections(kfe).find(({ name }) => name === sectionName(kfe, index));
  }

  /** Images in two directories may have one name, so the sections carry their entry's address. */
  globalSections(kfe: Kfe): Gsd[] {
    const { pagingDisk, globalSections } = this.exec;
    const contents = new Set(this.openImage(kfe)?.sections.map((section) => section.bytes));
    // Whoever may create a system section can give it any name, but not these pages.
    const holdsOurs = (gsd: Gsd): boolean => {
      const file = pagingDisk.sectionFiles.get(globalSections.entryOf(gsd).address);
      return file !== undefined && contents.has(file);
    };
    return globalSections
      .list('system')
      .filter((gsd) => gsd.version === kfe.address && holdsOurs(gsd));
  }

  /** A section that is written to, by the program or by a fixup, is each process's own. */
  private share(kfe: Kfe, { sections, fixups }: Image): void {
    const fixed = new Set<ImageSection | undefined>(
      fixups.map(({ address }) => sectionHolding(sections, address)),
    );
    sections.forEach((section, index) => {
      if (!section.bytes || section.writable || fixed.has(section)) return;
      createImageSection(this.exec, sectionName(kfe, index), section.bytes, kfe.address);
      kfe.sectionCount++;
    });
  }
}
