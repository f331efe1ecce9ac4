// What a troublesome instruction calls when the translation buffer's one comparison fails. It copes
// with an entry that has been displaced, with data that shares a page with translated code, and
// with bytes that lie across two pages, which it gathers in the scratch area just past the end of
// memory. Like the rest of generated code it never faults: it answers -1.

import { PAGE_BYTES, PAGE_OFFSET_MASK } from '../../architecture/constants';
import { SCRATCH_BYTES } from '../../memory/layout';
import { WRITE_RIGHTS } from '../../memory/rights';
import { SLOT_HASH } from '../../memory/translation-buffer';
import { stateWord } from '../shared-state';

/** Enough for the largest call frame. There are more slots than one instruction can use. */
const SLOT_BYTES = 128;

/** The translation buffer's slot for an address, as a byte offset. */
export function slotFor(va: string): string {
  const { low, high, mask } = SLOT_HASH;
  return `(${va} >>> ${low - 2} ^ ${va} >>> ${high - 2}) & ${mask << 2}`;
}

export const MEMORY_LIBRARY = `
int findInPage(int va, int length, int right) {
  let slot = ${slotFor('va')};
  let last = va + length - 1 | ${PAGE_OFFSET_MASK};
  if ((tbTag[slot] | ${PAGE_OFFSET_MASK}) !== (va | ${PAGE_OFFSET_MASK})) refill(va);
  if ((tbTag[slot] | ${PAGE_OFFSET_MASK} ^ right) !== last) return -1;
  let pa = va + tbOffset[slot];
  if (right & ${WRITE_RIGHTS}) {
    let marks = pa + ${stateWord('memoryBytes')} + ${SCRATCH_BYTES};
    if (length <= 8 && ram64[marks] << 64 - 8 * length !== 0) return -1;
    if (length > 8 && countWhile(marks, length, 0) < length) return -1;
  }
  return pa;
}

// To write through this, an instruction must write nowhere else, and must then call scatter.
int findAcrossPages(int va, int length, int right) {
  let room = ${PAGE_BYTES} - (va & ${PAGE_OFFSET_MASK});
  if (length <= room) return findInPage(va, length, right);
  let first = findInPage(va, room, right);
  let second = findInPage(va + room, length - room, right);
  if ((first | second) < 0) return -1;
  ${stateWord('firstPart')} = first;
  ${stateWord('secondPart')} = second;
  ${stateWord('scratchSlot')} = ${stateWord('scratchSlot')} + ${SLOT_BYTES} & ${SCRATCH_BYTES - 1};
  let gathered = ${stateWord('memoryBytes')} + ${stateWord('scratchSlot')};
  copyBytes(gathered, first, room);
  copyBytes(gathered + room, second, length - room);
  return gathered;
}

void scatter(int gathered, int length) {
  let room = ${PAGE_BYTES} - (${stateWord('firstPart')} & ${PAGE_OFFSET_MASK});
  copyBytes(${stateWord('firstPart')}, gathered, room);
  copyBytes(${stateWord('secondPart')}, gathered + room, length - room);
}
`;
