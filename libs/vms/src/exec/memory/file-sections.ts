// Sections whose pages go back to a file. A changed page is first copied to the section's blocks,
// which needs no wait, so the modified page writer can do it. Saving those blocks on the cluster disk
// takes locks, so only a process that has mapped the section does that: when it asks for an update,
// deletes pages or ends its image. Guarded by IPL$_SYNCH.
import { PAGE_BYTES, Pte } from '@vaxcluster/vax';
import { PAGE_LOCATION, type Pcb, VmsError } from '../../defs';
import type { Executive } from '../executive';
import type { ChannelFile } from '../io/channel-files';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import type { AddressSpace } from './address-space';
import type { PageFrame } from './page-frame';
import { homeOf, sectionPageOf } from './page-home';
import type { PageRange } from './page-range';
import { kindOf, needsPageFile, pfnOf } from './pte';
import { S0_BASE } from './system-space';

interface WritableFile {
  readonly file: ChannelFile;
  /** Where the section starts in the file, counting from 0. */
  readonly firstBlock: number;
  readonly blocks: Uint8Array;
  readonly unsavedPages: Set<number>;
}

export class FileSections {
  /** By the blocks that the pager reads. */
  private readonly writable = new WeakMap<Uint8Array, WritableFile>();
  /** By PID. */
  private readonly mapped = new Map<number, Set<WritableFile>>();

  constructor(private readonly exec: Executive) {}

  /** Makes these blocks, which a section is about to be made of, stand for a part of the file. */
  tie(blocks: Uint8Array, file: ChannelFile, firstBlock: number): void {
    this.writable.set(blocks, { file, firstBlock, blocks, unsavedPages: new Set() });
  }

  noteMapping({ pid }: Pcb, blocks: Uint8Array | undefined): void {
    const file = blocks && this.writable.get(blocks);
    if (file) this.mapped.set(pid, (this.mapped.get(pid) ?? new Set()).add(file));
  }

  /** False if the page is not one that goes back to a file. */
  writeBack(frame: PageFrame): boolean {
    if (needsPageFile(frame.backingStore)) return false;
    const { cpu, pagingDisk } = this.exec;
    const [section, page] = sectionPageOf(this.exec, frame);
    const blocks = pagingDisk.sectionFiles.get(section.address);
    const file = blocks && this.writable.get(blocks);
    if (!file) return false;
    const start = frame.physicalAddress;
    file.blocks.set(cpu.memory.bytes.subarray(start, start + PAGE_BYTES), page * PAGE_BYTES);
    file.unsavedPages.add(page);
    return true;
  }

  /**
   * Writes back the changed pages of a range, and gives their addresses. Only its own page table
   * shows what another process has changed, so `includesShared` counts each shared page as changed.
   */
  writeRange(space: AddressSpace, { start, end }: PageRange, includesShared = false): number[] {
    const written: number[] = [];
    if (!this.mapped.has(space.pcb.pid)) return written;
    const regions = [
      [start, Math.min(end, space.p0End)],
      [Math.max(start, space.p1Start), end],
    ];
    for (const [from, to] of regions) {
      for (let page = from; page < to; page += PAGE_BYTES)
        if (this.writeIfChanged(space, page, includesShared)) written.push(page);
    }
    return written;
  }

  /** Saves all that the current process has mapped. Throws the file system's first error. */
  *save(frame: Frame): Routine {
    const files = this.mapped.get(frame.pcb.pid) ?? new Set();
    let failure: VmsError | undefined;
    for (const file of [...files]) {
      try {
        yield* saveFile(frame, file);
      } catch (error) {
        if (!(error instanceof VmsError)) throw error;
        failure ??= error;
      }
      const isInUse = [...this.exec.pagingDisk.sectionFiles.values()].includes(file.blocks);
      if (!isInUse) files.delete(file);
    }
    if (failure) throw failure;
  }

  /** Errors have nowhere to go by now. */
  *runDown(frame: Frame): Routine {
    const { pid } = frame.pcb;
    if (!this.mapped.has(pid)) return;
    this.writeRange(this.exec.addressSpaces.current, { start: 0, end: S0_BASE });
    try {
      yield* this.save(frame);
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
    }
    this.mapped.delete(pid);
  }

  private writeIfChanged(space: AddressSpace, page: number, includesShared: boolean): boolean {
    const { memory, pageFrames } = this.exec;
    const pte = memory.readLong(homeOf(space, page));
    if (kindOf(pte) !== 'valid' && kindOf(pte) !== 'transition') return false;
    const frame = pageFrames.at(pfnOf(pte));
    const ownPte = space.readPte(page);
    const isChangedHere = kindOf(ownPte) === 'valid' && (ownPte & Pte.MODIFIED) !== 0;
    const isShared = kindOf(pte) === 'valid' && frame.pteAddress !== space.pteAddress(page);
    const isChanged = isChangedHere || frame.isModified || (includesShared && isShared);
    if (!isChanged || !this.writeBack(frame)) return false;

    if (isChangedHere) space.changePte(page, ownPte & ~Pte.MODIFIED);
    const isListed = frame.location === PAGE_LOCATION.MFYPAGLST;
    if (isListed) pageFrames.reclaim(frame);
    frame.isModified = false;
    if (isListed) pageFrames.release(frame);
    return true;
  }
}

/** The pages are taken at the last moment, so that of two who save at once the later has the newer. */
function* saveFile(frame: Frame, section: WritableFile): Routine {
  const { file, firstBlock, blocks, unsavedPages } = section;
  if (unsavedPages.size === 0) return;
  let taken: number[] = [];
  try {
    yield* file.writeBlocks(frame, () => {
      taken = [...unsavedPages];
      unsavedPages.clear();
      return taken.map((page) => [
        firstBlock + page,
        blocks.subarray(page * PAGE_BYTES, (page + 1) * PAGE_BYTES),
      ]);
    });
  } catch (error) {
    for (const page of taken) unsavedPages.add(page);
    throw error;
  }
}
