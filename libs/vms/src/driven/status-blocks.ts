// The lock status blocks of a driven process, one for each lock, kept in its own memory. A user-mode
// process has them in P0, as an image would. An inner mode's locks outlive images, so theirs are in P1.
import { Mode, PAGE_BYTES } from '@vaxcluster/vax';
import { succeeded, VALUE_BLOCK_BYTES } from '../defs';
import { CLI_DATA, type Frame, type Routine } from '../exec';
import type { LockStatus } from './requests';

export const LKSB = { status: 0, lockId: 4, valueBlock: 8, sizeBytes: 24 } as const;

export class StatusBlocks {
  private readonly free: number[] = [];

  constructor(private readonly mode: number) {
    if (mode !== Mode.user) this.addArea(CLI_DATA.address, CLI_DATA.sizeBytes);
  }

  /** Gives 0 if there is no room for another. */
  *allocate(frame: Frame): Routine<number> {
    if (this.free.length === 0 && this.mode === Mode.user) {
      const range = new Uint8Array(8);
      const status = yield* frame.call('SYS$EXPREG', 1, range, Mode.user, 0);
      if (succeeded(status)) this.addArea(new Uint32Array(range.buffer)[0], PAGE_BYTES);
    }
    return this.free.pop() ?? 0;
  }

  release(address: number): void {
    this.free.push(address);
  }

  private addArea(start: number, sizeBytes: number): void {
    for (let at = start; at + LKSB.sizeBytes <= start + sizeBytes; at += LKSB.sizeBytes) {
      this.free.push(at);
    }
  }
}

export function readStatusBlock({ memory }: Frame, address: number): LockStatus {
  return {
    status: memory.readWord(address + LKSB.status),
    lockId: memory.readLong(address + LKSB.lockId),
    valueBlock: memory.readBytes(address + LKSB.valueBlock, VALUE_BLOCK_BYTES),
  };
}

/** Throws a RangeError if the bytes do not fit in a value block. */
export function paddedValueBlock(bytes: Uint8Array): Uint8Array {
  if (bytes.length > VALUE_BLOCK_BYTES)
    throw new RangeError(`a value block holds ${VALUE_BLOCK_BYTES} bytes, not ${bytes.length}`);
  const block = new Uint8Array(VALUE_BLOCK_BYTES);
  block.set(bytes);
  return block;
}
