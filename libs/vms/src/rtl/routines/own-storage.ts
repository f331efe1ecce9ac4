// The library's own variables. They lie behind the common area in P1 space, which outlives an image,
// so they note which image they belong to and start afresh with the next.
import { bytes, defineBlock, long, type View } from '../../defs';
import { CONTROL_REGION_SYMBOLS, type Frame } from '../../exec';

export const COMMON_AREA = {
  address: CONTROL_REGION_SYMBOLS.CTL$A_COMMON,
  maxLength: 252,
} as const;

const OWN_STORAGE = defineBlock('LIB', 0x38, {
  imageCount: [0x0, long, 'IMGCNT'],
  freeList: [0x4, long, 'FREE'],
  heapStart: [0x8, long, 'LOW'],
  heapEnd: [0xc, long, 'HIGH'],
  allocations: [0x10, long, 'GETVM'],
  deallocations: [0x14, long, 'FREVM'],
  bytesInUse: [0x18, long, 'VMINUSE'],
  eventFlags: [0x1c, long, 'EFPOOL'],
  timer: [0x20, bytes(24), 'TIMER'],
});
export type OwnStorage = View<typeof OWN_STORAGE>;
export const OWN_OFFSET = OWN_STORAGE.offset;

export function ownStorage({ exec, memory, pcb }: Frame): OwnStorage {
  const storage = OWN_STORAGE.at(memory, COMMON_AREA.address + 0x100);
  const { imageCount } = exec.addressSpaces.headerOf(pcb);
  if (storage.imageCount !== imageCount) {
    memory.clear(storage.address, OWN_STORAGE.lengthBytes);
    storage.imageCount = imageCount;
  }
  return storage;
}
