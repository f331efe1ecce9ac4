// The heap behind LIB$GET_VM and dynamic strings. Free blocks are chained in order of address, in the
// program's own memory; the first that fits is taken, and neighbours are joined when freed. $EXPREG
// adds to it. A program can overwrite the chain, so every link is checked before it is followed.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { defineBlock, LIB, long, SS, succeeded, type View, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { longArgument, type Routines, setLong } from './arguments';
import { OWN_OFFSET, ownStorage } from './own-storage';

const FREE_BLOCK = defineBlock('LIB', 8, { next: [0, long, 'NEXT'], sizeBytes: [4, long, 'SIZE'] });
type FreeBlock = View<typeof FREE_BLOCK>;
const GRAIN_BYTES = FREE_BLOCK.lengthBytes;
const EXTENSION_PAGES = 128;
const CYCLES_PER_LINK = 5;

const rounded = (sizeBytes: number): number => Math.ceil(sizeBytes / GRAIN_BYTES) * GRAIN_BYTES;

export function isInHeap(frame: Frame, address: number, sizeBytes: number): boolean {
  const { heapStart, heapEnd } = ownStorage(frame);
  return address % GRAIN_BYTES === 0 && address >= heapStart && address + sizeBytes <= heapEnd;
}

/** The first free block that `isWanted`, and what points to it: the block before, or the list head. */
function find(
  frame: Frame,
  isWanted: (block: FreeBlock) => boolean,
): [previous: FreeBlock, block?: FreeBlock] {
  const { address, heapStart, heapEnd } = ownStorage(frame);
  let previous = FREE_BLOCK.at(frame.memory, address + OWN_OFFSET.freeList);
  for (let lowest = heapStart; previous.next !== 0; lowest = previous.address + GRAIN_BYTES) {
    const block = FREE_BLOCK.at(frame.memory, previous.next);
    if (block.address < lowest || block.address >= heapEnd) throw new VmsError(LIB.FATERRLIB);
    if (isWanted(block)) return [previous, block];
    frame.exec.cpu.charge(CYCLES_PER_LINK);
    previous = block;
  }
  return [previous];
}

function addFreeBlock(frame: Frame, address: number, sizeBytes: number): void {
  const [previous, next] = find(frame, (block) => block.address >= address);
  const previousEnd = previous.address < address ? previous.address + previous.sizeBytes : 0;
  const end = address + sizeBytes;
  if (previousEnd > address || (next && next.address < end)) throw new VmsError(LIB.BADBLOADR);
  const above = next?.address === end ? next : { next: previous.next, sizeBytes: 0 };
  const joined = previousEnd === address ? previous : FREE_BLOCK.at(frame.memory, address);
  Object.assign(joined, { next: above.next, sizeBytes: end + above.sizeBytes - joined.address });
  if (joined !== previous) previous.next = address;
}

function* extend(frame: Frame, sizeBytes: number): Routine {
  const range = new Uint32Array(2);
  const pageCount = Math.max(EXTENSION_PAGES, Math.ceil(sizeBytes / PAGE_BYTES));
  const status = yield* frame.call('SYS$EXPREG', pageCount, new Uint8Array(range.buffer), 0, 0);
  if (!succeeded(status)) throw new VmsError(LIB.INSVIRMEM);
  const storage = ownStorage(frame);
  storage.heapStart = Math.min(storage.heapStart || Infinity, range[0]);
  storage.heapEnd = Math.max(storage.heapEnd, range[1] + 1);
  addFreeBlock(frame, range[0], pageCount * PAGE_BYTES);
}

/** Gives the address of a quadword-aligned block. */
export function* allocate(frame: Frame, wantedBytes: number): Routine<number> {
  const sizeBytes = rounded(wantedBytes);
  for (;;) {
    const [previous, block] = find(frame, (free) => free.sizeBytes >= sizeBytes);
    if (block) {
      const rest = { next: block.next, sizeBytes: block.sizeBytes - sizeBytes };
      previous.next =
        rest.sizeBytes === 0
          ? rest.next
          : Object.assign(FREE_BLOCK.at(frame.memory, block.address + sizeBytes), rest).address;
      const storage = ownStorage(frame);
      storage.allocations++;
      storage.bytesInUse += sizeBytes;
      return block.address;
    }
    // An AST may take the new pages before this routine runs again.
    yield* extend(frame, sizeBytes);
  }
}

export function deallocate(frame: Frame, address: number, sizeBytes: number): void {
  if (!isInHeap(frame, address, sizeBytes)) throw new VmsError(LIB.BADBLOADR);
  addFreeBlock(frame, address, rounded(sizeBytes));
  const storage = ownStorage(frame);
  storage.deallocations++;
  storage.bytesInUse -= rounded(sizeBytes);
}

function sizeArgument(frame: Frame): number {
  const sizeBytes = longArgument(frame, 0);
  if (sizeBytes <= 0) throw new VmsError(LIB.BADBLOSIZ);
  return sizeBytes;
}

export const HEAP_ROUTINES: Routines = {
  *LIB$GET_VM(frame) {
    setLong(frame, 1, yield* allocate(frame, sizeArgument(frame)));
    return SS.NORMAL;
  },
  LIB$FREE_VM(frame) {
    deallocate(frame, longArgument(frame, 1) >>> 0, sizeArgument(frame));
    return SS.NORMAL;
  },
  LIB$STAT_VM(frame) {
    const { allocations, deallocations, bytesInUse } = ownStorage(frame);
    const value = [undefined, allocations, deallocations, bytesInUse][longArgument(frame, 0)];
    if (value === undefined) return LIB.INVARG;
    setLong(frame, 1, value);
    return SS.NORMAL;
  },
};
