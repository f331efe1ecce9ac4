// A debugger's view of memory, in which a bad address is an answer and never a fault.
import {
  disassemble,
  type Disassembly,
  Fault,
  Protection,
  restOfPage,
  type Symbolizer,
} from '@vaxcluster/vax';
import { succeeded } from '../../defs';
import { type Frame, type ProcessSpace, type Routine, S0_BASE } from '../../exec';

/** No instruction is longer. */
export const MAX_INSTRUCTION_BYTES = 64;
const ADDRESS_LIMIT = 2 ** 32;

export interface DebuggedMemory {
  /** As many of the bytes as can be read. */
  read(address: number, length: number): Uint8Array;
  /** Writes even into code. False if it cannot, and then nothing has changed. */
  write(address: number, bytes: Uint8Array): Routine<boolean>;
}

/** For whoever must be a routine, but has no need to wait. */
// eslint-disable-next-line require-yield
export function* atOnce<Result>(result: Result): Routine<Result> {
  return result;
}

/** The low `size` bytes of a number. */
export function bytesOfValue(value: number, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, index) => (value >> Math.min(8 * index, 31)) & 0xff);
}

/** Of at most four bytes, unsigned. */
export const valueOfBytes = (bytes: Uint8Array): number =>
  bytes.reduceRight((value, byte) => value * 256 + byte, 0);

/** `bytes` are those that lie at `address`. */
export function instructionIn(
  bytes: Uint8Array,
  address: number,
  symbolize?: Symbolizer,
): Disassembly | undefined {
  return disassemble((at) => bytes.at((at - address) >>> 0), address, symbolize);
}

export function instructionAt(
  memory: Pick<DebuggedMemory, 'read'>,
  address: number,
  symbolize?: Symbolizer,
): Disassembly | undefined {
  return instructionIn(memory.read(address, MAX_INSTRUCTION_BYTES), address, symbolize);
}

export const isCall = ({ mnemonic }: Disassembly): boolean => /^(CALL|JSB|BSB)/.test(mnemonic);

export function readableBytes(space: ProcessSpace, address: number, length: number): Uint8Array {
  const wanted = Math.min(length, ADDRESS_LIMIT - address);
  let count = 0;
  try {
    while (count < wanted && space.canRead(address + count, 1))
      count += restOfPage(address + count);
    return space.readBytes(address, Math.min(count, wanted));
  } catch (error) {
    if (error instanceof Fault) return new Uint8Array();
    throw error;
  }
}

export function writeIfAllowed(space: ProcessSpace, address: number, bytes: Uint8Array): boolean {
  try {
    space.writeBytes(address, bytes);
    return true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

/** Gives the protection that the page had, or undefined if $SETPRT refuses. */
function* protect(frame: Frame, page: number, protection: number): Routine<number | undefined> {
  const range = new Uint8Array(Uint32Array.of(page, page).buffer);
  const previous = new Uint8Array(1);
  const status = yield* frame.call('SYS$SETPRT', range, 0, frame.mode, protection, previous);
  return succeeded(status) ? previous[0] : undefined;
}

/** The current process, with the rights of the mode that the debugger is in and no more. */
export function processMemory(frame: Frame): DebuggedMemory {
  const { memory } = frame;
  return {
    read: (address, length) => readableBytes(memory, address, length),
    *write(address, bytes): Routine<boolean> {
      const end = address + bytes.length;
      const opened = new Map<number, number>();
      for (let page = address; page < Math.min(end, S0_BASE); page += restOfPage(page)) {
        if (memory.canWrite(page, 1) || !memory.canRead(page, 1)) continue;
        const previous = yield* protect(frame, page, Protection.UW);
        if (previous !== undefined) opened.set(page, previous);
      }
      const isWritten = writeIfAllowed(memory, address, bytes);
      for (const [page, protection] of opened) yield* protect(frame, page, protection);
      return isWritten;
    },
  };
}
