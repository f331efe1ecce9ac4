// Item lists, by which $GETJPI and its kind are told what to report and where.
import { bytesOf, defineBlock, long, type Memory, SS, VmsError, word, writeQuad } from '../../defs';
import { checkEventFlag, clearEventFlag, postEventFlag } from '../sched/event-flags';
import type { Frame } from './frame';

const MAX_ITEMS = 256;

export const ITEM = defineBlock('ITM', 12, {
  bufferBytes: [0, word, 'BUFSIZ'],
  code: [2, word, 'ITMCOD'],
  buffer: [4, long, 'BUFADR'],
  lengthAddress: [8, long, 'RETLEN'],
});

export interface Item {
  readonly code: number;
  readonly bufferBytes: number;
  readonly buffer: number;
  /** 0 if the caller does not want the length. */
  readonly lengthAddress: number;
}

/** A number is a longword, a bigint a quadword. */
export type ItemValue = number | bigint | string | Uint8Array;

/** Readers by item name, made into readers by item code. */
export function itemTable<Name extends string, Reader>(
  codes: Readonly<Record<NoInfer<Name>, number>>,
  readers: Readonly<Record<Name, Reader>>,
): ReadonlyMap<number, Reader> {
  return new Map((Object.keys(readers) as Name[]).map((name) => [codes[name], readers[name]]));
}

/** A copy, which the caller's program cannot change. */
export function itemAt(memory: Memory, address: number): Item {
  const { bufferBytes, code, buffer, lengthAddress } = ITEM.at(memory, address);
  return { bufferBytes, code, buffer, lengthAddress };
}

/** For a list some of whose buffers are only read. */
export function readInputItems({ memory }: Frame, address: number): Item[] {
  const items: Item[] = [];
  for (let at = address; memory.readLong(at) !== 0; at += ITEM.lengthBytes) {
    if (items.push(itemAt(memory, at)) > MAX_ITEMS) throw new VmsError(SS.BADPARAM);
  }
  return items;
}

/** Reads the list and probes every buffer that it names. */
export function readItemList(frame: Frame, address: number): Item[] {
  const items = readInputItems(frame, address);
  for (const { buffer, bufferBytes, lengthAddress } of items) {
    frame.memory.requireWritable(buffer, bufferBytes);
    if (lengthAddress !== 0) frame.memory.requireWritable(lengthAddress, 2);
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
export function storeItem({ memory }: Pick<Frame, 'memory'>, item: Item, value: ItemValue): void {
  const bytes = encode(value).subarray(0, item.bufferBytes);
  const buffer = new Uint8Array(item.bufferBytes);
  buffer.set(bytes);
  memory.writeBytes(item.buffer, buffer);
  if (item.lengthAddress !== 0) memory.writeWord(item.lengthAddress, bytes.length);
}

export interface ItemRequest {
  readonly eventFlag: number;
  readonly items: readonly Item[];
  readonly statusBlock: number;
  readonly ast: number;
  readonly astParameter: number;
}

/** Reads a call of the shape `efn, _, _, itmlst, iosb, astadr, astprm`, and marks it as in progress. */
export function beginItemRequest(frame: Frame): ItemRequest {
  const [eventFlag, , , list, statusBlock, ast, astParameter] = frame.arguments();
  checkEventFlag(eventFlag, frame.pcb);
  clearEventFlag(frame.pcb, eventFlag);
  if (statusBlock !== 0) writeQuad(frame.memory, statusBlock, 0n);
  return { eventFlag, items: readItemList(frame, list), statusBlock, ast, astParameter };
}

/** Serves such a call when its answers are all at hand. `valueOf` gives undefined for an unknown item. */
export function answerItemList(
  frame: Frame,
  valueOf: (code: number) => ItemValue | undefined,
  { eventFlag, items, statusBlock, ast, astParameter } = beginItemRequest(frame),
): number {
  const { exec, pcb, memory } = frame;
  for (const item of items) {
    const value = valueOf(item.code);
    if (value === undefined) return SS.BADPARAM;
    storeItem(frame, item, value);
  }
  if (ast !== 0) exec.asts.queue(exec.asts.allocate(pcb, frame.callerMode, ast, astParameter));
  if (statusBlock !== 0) memory.writeLong(statusBlock, SS.NORMAL);
  postEventFlag(exec, pcb, eventFlag);
  return SS.NORMAL;
}
