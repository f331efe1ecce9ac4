// How library routines give a string back through a descriptor.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { bytesOf, LIB, succeeded, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';

const DESCRIPTOR = { length: 0, class: 3, pointer: 4 } as const;
const DYNAMIC_CLASS = 2;
/** A dynamic string's storage is preceded by its capacity. */
const CAPACITY_BYTES = 4;

function* makeRoom(frame: Frame, descriptor: number, length: number): Routine {
  const { memory } = frame;
  const { address } = memory.readDescriptor(descriptor);
  if (address === 0 || memory.readLong(address - CAPACITY_BYTES) < length) {
    const pageCount = Math.ceil((length + CAPACITY_BYTES) / PAGE_BYTES);
    const range = new Uint32Array(2);
    const status = yield* frame.call(
      'SYS$EXPREG',
      pageCount,
      new Uint8Array(range.buffer),
      frame.mode,
      0,
    );
    if (!succeeded(status)) throw new VmsError(LIB.INSVIRMEM);
    memory.writeLong(range[0], pageCount * PAGE_BYTES - CAPACITY_BYTES);
    memory.writeLong(descriptor + DESCRIPTOR.pointer, range[0] + CAPACITY_BYTES);
  }
  memory.writeWord(descriptor + DESCRIPTOR.length, length);
}

/**
 * A fixed string is padded with blanks, and a dynamic one takes the text's length. The length stored
 * goes to `lengthAddress` unless that is 0. Tells whether all the text fitted.
 */
export function* storeString(
  frame: Frame,
  descriptor: number,
  lengthAddress: number,
  text: string,
): Routine<boolean> {
  const { memory } = frame;
  if (memory.readByte(descriptor + DESCRIPTOR.class) === DYNAMIC_CLASS)
    yield* makeRoom(frame, descriptor, text.length);
  const { length, address } = memory.readDescriptor(descriptor);
  memory.writeBytes(address, bytesOf(text.slice(0, length).padEnd(length)));
  if (lengthAddress !== 0) memory.writeWord(lengthAddress, Math.min(text.length, length));
  return text.length <= length;
}
