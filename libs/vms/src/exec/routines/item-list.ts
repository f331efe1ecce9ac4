// Item lists, by which $GETJPI and its kind are told what to report and where.
import { bytesOf, SS, VmsError, writeQuad } from '../../defs';
import { checkEventFlag, clearEventFlag, postEventFlag } from '../sched/event-flags';
import type { Frame } from './frame';

const MAX_ITEMS = 256;
const ITEM_BYTES = 12;

export interface Item {
  readonly code: number;
  readonly bufferBytes: number;
  readonly buffer: number;
  /** 0 if the caller does not want the length. */
  readonly lengthAddress: number;
}

/** A number is a longword, a bigint a quadword. */
export type ItemValue = number | bigint | string | Uint8Array;

/** Reads the list and probes every buffer that it names. */
export function readItemList({ memory }: Frame, address: number): Item[] {
  const items: Item[] = [];
  for (let at = address; memory.readLong(at) !== 0; at += ITEM_BYTES) {
    if (items.length === MAX_ITEMS) throw new VmsError(SS.BADPARAM);
    const item = {
      bufferBytes: memory.readWord(at),
      code: memory.readWord(at + 2),
      buffer: memory.readLong(at + 4),
      lengthAddress: memory.readLong(at + 8),
    };
    memory.requireWritable(item.buffer, item.bufferBytes);
    if (item.lengthAddress !== 0) memory.requireWritable(item.lengthAddress, 2);
    items.push(item);
  }
  return items;
}

function encode(value: ItemValue): Uint8Array {
  if (typeof value === 'string') return bytesOf(value);
  if (typeof value === 'number') return new Uint8Array(Uint32Array.of(value).buffer);
  if (typeof value === 'bigint') return new Uint8Array(BigUint64Array.of(value).buffer);
  return value;
}

/** Stores as much of the value as fits, and zeros after it. */
export function storeItem({ memory }: Frame, item: Item, value: ItemValue): void {
  const bytes = encode(value).subarray(0, item.bufferBytes);
  const buffer = new Uint8Array(item.bufferBytes);
  buffer.set(bytes);
  memory.writeBytes(item.buffer, buffer);
  if (item.lengthAddress !== 0) memory.writeWord(item.lengthAddress, bytes.length);
}

/**
 * Serves a call of the shape `efn, _, _, itmlst, iosb, astadr, astprm` whose answers are all at
 * hand, so that it completes before it returns. `valueOf` gives undefined for an unknown item.
 */
export function answerItemList(
  frame: Frame,
  valueOf: (code: number) => ItemValue | undefined,
): number {
  const [eventFlag, , , list, iosb, ast, astParameter] = frame.arguments();
  const { exec, pcb, memory } = frame;
  checkEventFlag(eventFlag);
  clearEventFlag(pcb, eventFlag);
  if (iosb !== 0) writeQuad(memory, iosb, 0n);
  for (const item of readItemList(frame, list)) {
    const value = valueOf(item.code);
    if (value === undefined) return SS.BADPARAM;
    storeItem(frame, item, value);
  }
  if (ast !== 0) exec.asts.queue(exec.asts.allocate(pcb, frame.callerMode, ast, astParameter));
  if (iosb !== 0) memory.writeLong(iosb, SS.NORMAL);
  postEventFlag(exec, pcb, eventFlag);
  return SS.NORMAL;
}
