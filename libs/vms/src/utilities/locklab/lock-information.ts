// Calls to $GETLKIW, one item at a time.
import { SP } from '@vaxcluster/vax';
import type { Frame, Routine } from '../../exec';
import { check } from '../../rtl';

export const EVENT_FLAG = 1;
const LONGWORD_BYTES = 4;

export interface LockItem {
  readonly status: number;
  readonly value: DataView;
  /** A list had more entries than there was room for. */
  readonly isCutShort: boolean;
}

export function* askAboutLock(
  frame: Frame,
  lockId: number,
  item: number,
  roomBytes = LONGWORD_BYTES,
): Routine<LockItem> {
  const { memory, registers } = frame;
  const entrySp = registers[SP];
  const [buffer, length] = [frame.allocate(new Uint8Array(roomBytes)), frame.push(0)];
  const list = frame.push((item << 16) | roomBytes, buffer, length, 0);
  const [id, iosb] = [frame.push(lockId), frame.push(0, 0)];
  const status = yield* frame.call('SYS$GETLKIW', EVENT_FLAG, id, list, iosb, 0, 0, 0);
  const value = new DataView(memory.readBytes(buffer, memory.readWord(length)).slice().buffer);
  const isCutShort = memory.readLong(length) >>> 31 === 1;
  registers[SP] = entrySp;
  return { status, value, isCutShort };
}

/** Throws if the service fails. */
export function* lockItem(...args: Parameters<typeof askAboutLock>): Routine<LockItem> {
  const answer = yield* askAboutLock(...args);
  check(answer.status);
  return answer;
}

export function* lockLongword(frame: Frame, lockId: number, item: number): Routine<number> {
  return (yield* lockItem(frame, lockId, item)).value.getUint32(0, true);
}
