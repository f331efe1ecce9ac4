// A program's control blocks, as RMS takes them. They are in the program's memory, so each address is
// probed with the caller's rights, and a bad one gets the status that names its field.
import {
  type Block,
  FAB_ACCESS_BITS,
  FAB_OPTION_BITS,
  FAB_SHARING_BITS,
  type Fields,
  masksOf,
  RAB_OPTION_BITS,
  RMS,
  RMS_BLOCK_ID,
  textOf,
  type View,
  VmsError,
} from '../defs';
import type { Frame } from '../exec';

export const FOP = masksOf(FAB_OPTION_BITS);
export const FAC = masksOf(FAB_ACCESS_BITS);
export const SHR = masksOf(FAB_SHARING_BITS);
export const ROP = masksOf(RAB_OPTION_BITS);

export const hasOption = (block: { readonly options: number }, mask: number): boolean =>
  (block.options & mask) !== 0;

/** Throws `status` unless the caller can write the block and it is of this kind. */
export function blockAt<F extends Fields>(
  { memory }: Frame,
  block: Block<F>,
  address: number,
  kind: keyof typeof RMS_BLOCK_ID,
  status: number,
): View<Block<F>> {
  const isThere =
    memory.canWrite(address, block.lengthBytes) && memory.readByte(address) === RMS_BLOCK_ID[kind];
  if (!isThere) throw new VmsError(status);
  if (memory.readByte(address + 1) < block.lengthBytes) throw new VmsError(RMS.BLN);
  return block.at(memory, address);
}

export function textAt({ memory }: Frame, address: number, length: number, status: number): string {
  if (length === 0) return '';
  if (!memory.canRead(address, length)) throw new VmsError(status);
  return textOf(memory.readBytes(address, length));
}

export function requireBuffer(
  { memory }: Frame,
  address: number,
  length: number,
  status: number,
): void {
  if (length > 0 && !memory.canWrite(address, length)) throw new VmsError(status);
}
