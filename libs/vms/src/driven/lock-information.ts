// A driven process's call to $GETLKIW, with an item list built on its stack.
import { SP } from '@vaxcluster/vax';
import { LKI, LKI_ENTRY, succeeded } from '../defs';
import type { Frame, Routine } from '../exec';
import type { GetlkiReply } from './requests';

const EVENT_FLAG = 1;
const LISTS: readonly string[] = ['BLOCKEDBY', 'BLOCKING', 'LOCKS'];
/** The most entries of a list that are returned. */
const MAX_LISTED_LOCKS = 32;
const SCALAR_BYTES = 32;

export type LockItem = keyof typeof LKI;

export function* getLockInformation(
  frame: Frame,
  lockId: number,
  items: readonly LockItem[],
): Routine<GetlkiReply> {
  const { memory, registers } = frame;
  const entrySp = registers[SP];
  const places = items.map((item) => {
    const sizeBytes = LISTS.includes(item)
      ? MAX_LISTED_LOCKS * LKI_ENTRY.lengthBytes
      : SCALAR_BYTES;
    const buffer = frame.allocate(new Uint8Array(sizeBytes));
    return { head: (LKI[item] << 16) | sizeBytes, buffer, length: frame.push(0) };
  });
  const list = frame.push(
    ...places.flatMap(({ head, buffer, length }) => [head, buffer, length]),
    0,
  );
  const [context, iosb] = [frame.push(lockId), frame.push(0, 0)];
  const status = yield* frame.call('SYS$GETLKIW', EVENT_FLAG, context, list, iosb, 0, 0, 0);
  const reply = {
    status: succeeded(status) ? memory.readWord(iosb) : status,
    context: memory.readLong(context),
    values: places.map(({ buffer, length }) => memory.readBytes(buffer, memory.readWord(length))),
  };
  registers[SP] = entrySp;
  return reply;
}
