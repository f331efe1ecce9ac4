// Physical memory. A page that leaves a working set goes to the tail of the free list, or of the
// modified list if it must be written first. It keeps its contents there, so a fault can take it back
// without reading. Pages that hold nothing go to the head of the free list, and are used first.
//
// Frames that have never been used are free without being linked, which spares boot from touching
// them. Guarded by IPL$_SYNCH.
import { PAGE_BYTES } from '@vaxcluster/vax';
import {
  Bugcheck,
  bytes,
  defineCells,
  hex,
  long,
  PAGE_LOCATION,
  PAGE_TYPE,
  type View,
} from '../../defs';
import type { Executive } from '../executive';
import { PageFrame, PFN_ARRAY_CELLS, type PfnArrays, placePfnArrays } from './page-frame';
import { attributesOf } from './pte';

const { FREPAGLST, MFYPAGLST, ACTIVE } = PAGE_LOCATION;

/** The heads, the tails and the counts are each indexed by list. */
export const PAGE_LIST_CELLS = defineCells({
  heads: [bytes(8), 'PFN$AL_HEAD'],
  tails: [bytes(8), 'PFN$AL_TAIL'],
  freeCount: [long, 'SCH$GL_FREECNT'],
  modifiedCount: [long, 'SCH$GL_MFYCNT'],
  firstUnused: [long, 'MMG$GL_UNUSEDPFN'],
});
const { heads: HEADS, tails: TAILS, freeCount: COUNTS } = PAGE_LIST_CELLS.offset;

export class PageFrames {
  readonly totalCount: number;
  private readonly cells: View<typeof PAGE_LIST_CELLS>;
  private readonly arrays: PfnArrays;

  /** The frames below `firstFreePfn` hold what boot has loaded. */
  constructor(
    private readonly exec: Executive,
    databaseAddress: number,
    private readonly firstFreePfn: number,
  ) {
    this.totalCount = exec.parameters.PHYSICALPAGES;
    this.arrays = placePfnArrays(databaseAddress, this.totalCount);
    Object.assign(exec.cells(PFN_ARRAY_CELLS), this.arrays);
    exec.memory.writeBytes(this.arrays.states, new Uint8Array(firstFreePfn).fill(ACTIVE));
    exec.memory.writeBytes(this.arrays.types, new Uint8Array(firstFreePfn).fill(PAGE_TYPE.SYSTEM));
    this.cells = exec.cells(PAGE_LIST_CELLS);
    this.cells.firstUnused = firstFreePfn;
    this.cells.freeCount = this.totalCount - firstFreePfn;
  }

  get freeCount(): number {
    return this.cells.freeCount;
  }

  get modifiedCount(): number {
    return this.cells.modifiedCount;
  }

  get oldestModified(): PageFrame {
    return this.first(MFYPAGLST);
  }

  at(pfn: number): PageFrame {
    if (pfn < this.firstFreePfn || pfn >= this.totalCount) throw new Bugcheck('BADPFN', hex(pfn));
    return new PageFrame(this.exec.memory, this.arrays, pfn);
  }

  /** Takes a page of zeros for the entry at `pteAddress`. The caller has checked that one is free. */
  allocate(pteAddress: number, type: number): PageFrame {
    const frame = this.takeUnused() ?? this.takeFirstFree();
    frame.state = ACTIVE;
    frame.type = type;
    frame.pteAddress = pteAddress;
    frame.backingStore = 0;
    frame.shareCount = 0;
    return frame;
  }

  /** Takes a page in transition off its list, contents and all. */
  reclaim(frame: PageFrame): void {
    const { location: list, next, previous } = frame;
    if (list > MFYPAGLST || this.read(COUNTS, list) === 0)
      throw new Bugcheck('BADPFN', `${hex(frame.pfn)} is on no list`);
    if (previous === 0) this.write(HEADS, list, next);
    else this.at(previous).next = next;
    if (next === 0) this.write(TAILS, list, previous);
    else this.at(next).previous = previous;
    this.write(COUNTS, list, this.read(COUNTS, list) - 1);
    frame.location = ACTIVE;
    frame.shareCount = 0;
  }

  /** Puts a page whose entry is now in transition at the tail of the list where it belongs. */
  release(frame: PageFrame): void {
    const list = frame.isModified ? MFYPAGLST : FREPAGLST;
    this.link(frame, list, this.read(TAILS, list), 0);
  }

  /** Frees a page that is on no list, and whose contents nobody will want. */
  discard(frame: PageFrame): void {
    frame.pteAddress = 0;
    frame.isModified = false;
    this.link(frame, FREPAGLST, 0, this.read(HEADS, FREPAGLST));
  }

  /** Points the page's entry, which is invalid from then on, at its backing store. */
  disown(frame: PageFrame): void {
    const { memory } = this.exec;
    const { pteAddress } = frame;
    memory.writeLong(pteAddress, attributesOf(memory.readLong(pteAddress)) | frame.backingStore);
  }

  /** An unused frame is second best to an empty one, whose host memory is already in use. */
  private takeUnused(): PageFrame | undefined {
    const { cells } = this;
    const first = this.read(HEADS, FREPAGLST);
    if (cells.firstUnused === this.totalCount) return undefined;
    if (first !== 0 && this.at(first).pteAddress === 0) return undefined;
    cells.freeCount--;
    return this.at(cells.firstUnused++);
  }

  private takeFirstFree(): PageFrame {
    const frame = this.first(FREPAGLST);
    this.reclaim(frame);
    if (frame.pteAddress !== 0) this.disown(frame);
    this.exec.cpu.memory.fill(frame.physicalAddress, PAGE_BYTES, 0);
    return frame;
  }

  private first(list: number): PageFrame {
    const pfn = this.read(HEADS, list);
    if (pfn === 0) throw new Bugcheck('QUEUEMPTY', 'page list');
    return this.at(pfn);
  }

  private link(frame: PageFrame, list: number, previous: number, next: number): void {
    if (frame.location <= MFYPAGLST) throw new Bugcheck('BADPFN', `${hex(frame.pfn)} freed twice`);
    frame.location = list;
    frame.previous = previous;
    frame.next = next;
    if (previous === 0) this.write(HEADS, list, frame.pfn);
    else this.at(previous).next = frame.pfn;
    if (next === 0) this.write(TAILS, list, frame.pfn);
    else this.at(next).previous = frame.pfn;
    this.write(COUNTS, list, this.read(COUNTS, list) + 1);
  }

  private read(array: number, list: number): number {
    return this.exec.memory.readLong(this.cells.address + array + 4 * list);
  }

  private write(array: number, list: number, value: number): void {
    this.exec.memory.writeLong(this.cells.address + array + 4 * list, value);
  }
}
