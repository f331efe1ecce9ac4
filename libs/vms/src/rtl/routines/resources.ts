// What the parts of one program, or one image and the next, share out between them: event flags and
// the common area.
import { bytesOf, LIB, SS, textOf, VmsError } from '../../defs';
import type { Frame } from '../../exec';
import { longArgument, type Routines, setLong } from './arguments';
import { giveText, textArgument } from './descriptors';
import { COMMON_AREA, ownStorage } from './own-storage';

/** The library hands out the second cluster, from the top. */
const FLAGS = { first: 32, count: 32 } as const;

function flagBit(frame: Frame): number {
  const index = longArgument(frame, 0) - FLAGS.first;
  if (index < 0 || index >= FLAGS.count) throw new VmsError(LIB.EF_RESSYS);
  return 1 << index;
}

function markFlag(frame: Frame, isTaken: boolean): number {
  const [storage, bit] = [ownStorage(frame), flagBit(frame)];
  if (((storage.eventFlags & bit) !== 0) === isTaken)
    return isTaken ? LIB.EF_ALRRES : LIB.EF_ALRFRE;
  storage.eventFlags ^= bit;
  return SS.NORMAL;
}

export const RESOURCE_ROUTINES: Routines = {
  LIB$GET_EF(frame) {
    const index = FLAGS.count - 1 - Math.clz32(~ownStorage(frame).eventFlags);
    setLong(frame, 0, index < 0 ? -1 : FLAGS.first + index);
    return index < 0 ? LIB.INSEF : markFlag(frame, true);
  },
  LIB$RESERVE_EF: (frame) => markFlag(frame, true),
  LIB$FREE_EF: (frame) => markFlag(frame, false),
  LIB$PUT_COMMON(frame) {
    const text = textArgument(frame, 0);
    const kept = text.slice(0, COMMON_AREA.maxLength);
    frame.memory.writeLong(COMMON_AREA.address, kept.length);
    frame.memory.writeBytes(COMMON_AREA.address + 4, bytesOf(kept));
    if (frame.argument(1) !== 0) frame.memory.writeWord(frame.argument(1), kept.length);
    return kept === text ? SS.NORMAL : LIB.STRTRU;
  },
  LIB$GET_COMMON(frame) {
    const length = Math.min(frame.memory.readLong(COMMON_AREA.address), COMMON_AREA.maxLength);
    return giveText(frame, 0, textOf(frame.memory.readBytes(COMMON_AREA.address + 4, length)), 1);
  },
};
