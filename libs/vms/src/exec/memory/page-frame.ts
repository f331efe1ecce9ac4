// One physical page's row of the PFN database, which is a set of arrays indexed by page frame number.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { defineCells, long, masksOf, type Memory, PAGE_STATE_BITS } from '../../defs';

const { MODIFY } = masksOf(PAGE_STATE_BITS);
const LOCATION_MASK = 7;

/** The address of each array. */
export const PFN_ARRAY_CELLS = defineCells({
  pteAddresses: [long, 'PFN$AL_PTE'],
  backingStores: [long, 'PFN$AL_BAK'],
  forwardLinks: [long, 'PFN$AX_FLINK'],
  backwardLinks: [long, 'PFN$AX_BLINK'],
  states: [long, 'PFN$AB_STATE'],
  types: [long, 'PFN$AB_TYPE'],
});
export type PfnArrays = Readonly<Record<keyof typeof PFN_ARRAY_CELLS.fields, number>>;

export const PFN_BYTES_PER_PAGE = 18;

export function placePfnArrays(address: number, pageCount: number): PfnArrays {
  return {
    pteAddresses: address,
    backingStores: address + 4 * pageCount,
    forwardLinks: address + 8 * pageCount,
    backwardLinks: address + 12 * pageCount,
    states: address + 16 * pageCount,
    types: address + 17 * pageCount,
  };
}

export class PageFrame {
  constructor(
    private readonly memory: Memory,
    private readonly arrays: PfnArrays,
    readonly pfn: number,
  ) {}

  get physicalAddress(): number {
    return this.pfn * PAGE_BYTES;
  }

  /** The entry that maps the page, or did: a process's, the system's or a global one. 0 if none. */
  get pteAddress(): number {
    return this.memory.readLong(this.arrays.pteAddresses + 4 * this.pfn);
  }
  set pteAddress(address: number) {
    this.memory.writeLong(this.arrays.pteAddresses + 4 * this.pfn, address);
  }

  /** What that entry must say once the frame is put to another use. */
  get backingStore(): number {
    return this.memory.readLong(this.arrays.backingStores + 4 * this.pfn);
  }
  set backingStore(location: number) {
    this.memory.writeLong(this.arrays.backingStores + 4 * this.pfn, location);
  }

  get next(): number {
    return this.memory.readLong(this.arrays.forwardLinks + 4 * this.pfn);
  }
  set next(pfn: number) {
    this.memory.writeLong(this.arrays.forwardLinks + 4 * this.pfn, pfn);
  }

  get previous(): number {
    return this.memory.readLong(this.arrays.backwardLinks + 4 * this.pfn);
  }
  set previous(pfn: number) {
    this.memory.writeLong(this.arrays.backwardLinks + 4 * this.pfn, pfn);
  }

  /** How many working sets hold it. A page in use is on no list, so this reuses a link. */
  get shareCount(): number {
    return this.next;
  }
  set shareCount(count: number) {
    this.next = count;
  }

  /** A private page's place in its working set list, in the other link. */
  get workingSetIndex(): number {
    return this.previous;
  }
  set workingSetIndex(index: number) {
    this.previous = index;
  }

  /** One of PAGE_LOCATION. */
  get location(): number {
    return this.state & LOCATION_MASK;
  }
  set location(location: number) {
    this.state = (this.state & ~LOCATION_MASK) | location;
  }

  /** Whether it differs from its backing store, not counting a valid entry's own MODIFY bit. */
  get isModified(): boolean {
    return (this.state & MODIFY) !== 0;
  }
  set isModified(isModified: boolean) {
    this.state = (this.state & ~MODIFY) | (isModified ? MODIFY : 0);
  }

  get state(): number {
    return this.memory.readByte(this.arrays.states + this.pfn);
  }
  set state(state: number) {
    this.memory.writeByte(this.arrays.states + this.pfn, state);
  }

  /** One of PAGE_TYPE. */
  get type(): number {
    return this.memory.readByte(this.arrays.types + this.pfn);
  }
  set type(type: number) {
    this.memory.writeByte(this.arrays.types + this.pfn, type);
  }
}
