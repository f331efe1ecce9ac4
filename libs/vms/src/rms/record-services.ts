// The services that take a RAB. A record's file address is its number, in the RFA's first longword.
import { bytesOf, FAB, type Rab, RECORD_ACCESS, RECORD_FORMAT, RMS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import {
  connectTo,
  hasFailedWith,
  isRelative,
  type Key,
  type Locking,
  RecordStream,
} from '../files';
import { blockAt, FAC, FOP, hasOption, requireBuffer, ROP, SHR, textAt } from './blocks';
import type { Transfer } from './devices';
import type { OpenBlocks, StreamEntry } from './open-blocks';

const KEY_BYTES = 4;

export function* connect(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine {
  const parent = blocks.fileOf(frame, blockAt(frame, FAB, rab.fab, 'FAB', RMS.FAB));
  if (hasOption(rab, ROP.BIO)) throw new VmsError(RMS.ROP);
  const isConnected = blocks.streams.some((stream) => stream.parent === parent);
  if (isConnected && (parent.sharing & SHR.MSE) === 0) throw new VmsError(RMS.CCR);
  const target = 'file' in parent.target ? connectTo(parent.target.file) : parent.target.device;
  if (target instanceof RecordStream && hasOption(rab, ROP.EOF)) yield* target.moveToEnd(frame);
  blocks.addStream(rab, { mode: frame.callerMode, parent, target });
}

export function* disconnect(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine {
  const entry = blocks.streamOf(frame, rab);
  blocks.streams.removeIf((other) => other === entry);
  rab.streamId = 0;
  if (entry.target instanceof RecordStream) yield* entry.target.locks.releaseAll(frame, 'all');
}

function streamFor(frame: Frame, rab: Rab, blocks: OpenBlocks, access: number): StreamEntry {
  const entry = blocks.streamOf(frame, rab);
  if ((entry.parent.access & access) !== access) throw new VmsError(RMS.FAC);
  return entry;
}

function onDisk({ target }: StreamEntry): RecordStream {
  if (!(target instanceof RecordStream)) throw new VmsError(RMS.IOP);
  return target;
}

function lockingIn(rab: Rab): Locking {
  const choices = [
    [ROP.NLK, 'none'],
    [ROP.RLK, 'write'],
    [ROP.REA, 'read'],
  ] as const;
  const waitMs = hasOption(rab, ROP.TMO) ? rab.timeoutSeconds * 1000 : Infinity;
  return {
    lock: choices.find(([option]) => hasOption(rab, option))?.[1],
    isManual: hasOption(rab, ROP.ULK),
    readsRegardless: hasOption(rab, ROP.RRL),
    waitMs: hasOption(rab, ROP.WAT) ? waitMs : undefined,
  };
}

/** Undefined for sequential access. Only cells and fixed records can be reached by key. */
function keyIn(frame: Frame, rab: Rab, entry: StreamEntry): Key | undefined {
  const { header } = onDisk(entry).file;
  if (rab.accessMode === RECORD_ACCESS.SEQ) return undefined;
  if (hasOption(entry.parent, FOP.SQO)) throw new VmsError(RMS.SQO);
  if (rab.accessMode === RECORD_ACCESS.RFA) {
    if (rab.recordBlock === 0 || rab.recordOffset !== 0) throw new VmsError(RMS.RFA);
    return { number: rab.recordBlock };
  }
  const hasKeys = isRelative(header) || header.recordFormat === RECORD_FORMAT.FIX;
  if (rab.accessMode !== RECORD_ACCESS.KEY || !hasKeys) throw new VmsError(RMS.RAC);
  if (rab.keySize !== 0 && rab.keySize !== KEY_BYTES) throw new VmsError(RMS.KSZ);
  if (!frame.memory.canRead(rab.keyBuffer, KEY_BYTES)) throw new VmsError(RMS.KBF);
  const number = frame.memory.readLong(rab.keyBuffer) | 0;
  if (number < 1) throw new VmsError(RMS.KEY);
  if (header.maxRecordNumber !== 0 && number > header.maxRecordNumber) throw new VmsError(RMS.MRN);
  return { number, orNext: hasOption(rab, ROP.KGE | ROP.KGT) };
}

function noteRecord(rab: Rab, stream: RecordStream, number: number): void {
  [rab.recordBlock, rab.recordOffset] = [number, 0];
  if (isRelative(stream.file.header)) rab.bucket = number;
}

function* locate(
  frame: Frame,
  rab: Rab,
  entry: StreamEntry,
  how: 'get' | 'find',
): Routine<Transfer> {
  const stream = onDisk(entry);
  if (hasOption(rab, ROP.NXR)) throw new VmsError(RMS.ROP);
  const key = keyIn(frame, rab, entry);
  const start = key?.orNext && hasOption(rab, ROP.KGT) ? { ...key, number: key.number + 1 } : key;
  try {
    const { number, text, status } = yield* stream[how](frame, start, lockingIn(rab));
    noteRecord(rab, stream, number);
    return { text, status, value: 0 };
  } catch (error) {
    if (rab.accessMode !== RECORD_ACCESS.RFA || !hasFailedWith(error, RMS.RNF)) throw error;
    throw new VmsError(rab.recordBlock > stream.file.records.count ? RMS.RFA : RMS.DEL);
  }
}

export function* get(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine<number> {
  rab.recordSize = 0;
  const entry = streamFor(frame, rab, blocks, FAC.GET);
  const { target } = entry;
  requireBuffer(frame, rab.userBuffer, rab.userSize, RMS.UBF);
  const { text, status, value } = yield* target instanceof RecordStream
    ? locate(frame, rab, entry, 'get')
    : target.get(frame, rab);
  const stored = bytesOf(text.slice(0, rab.userSize));
  frame.memory.writeBytes(rab.userBuffer, stored);
  [rab.recordBuffer, rab.recordSize, rab.statusValue] = [rab.userBuffer, stored.length, value];
  if (stored.length < text.length) throw new VmsError(RMS.RTB, [text.length]);
  return status;
}

export function* find(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine<number> {
  return (yield* locate(frame, rab, streamFor(frame, rab, blocks, FAC.GET), 'find')).status;
}

const recordIn = (frame: Frame, rab: Rab): string =>
  textAt(frame, rab.recordBuffer, rab.recordSize, RMS.RBF);

export function* put(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine {
  const entry = streamFor(frame, rab, blocks, FAC.PUT);
  const { target, parent } = entry;
  const text = recordIn(frame, rab);
  if (!(target instanceof RecordStream)) return yield* target.put(frame, rab, text);
  if (rab.accessMode === RECORD_ACCESS.RFA) throw new VmsError(RMS.RAC);
  const [replaces, truncates] = [hasOption(rab, ROP.UIF), hasOption(rab, ROP.TPT)];
  if (
    (replaces && (parent.access & FAC.UPD) === 0) ||
    (truncates && (parent.access & FAC.TRN) === 0)
  )
    throw new VmsError(RMS.FAC);
  const placing = { number: keyIn(frame, rab, entry)?.number, replaces, truncates };
  noteRecord(rab, target, yield* target.put(frame, text, placing, lockingIn(rab)));
}

export function update(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine {
  return onDisk(streamFor(frame, rab, blocks, FAC.UPD)).update(frame, recordIn(frame, rab));
}

export function remove(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine {
  return onDisk(streamFor(frame, rab, blocks, FAC.DEL)).remove(frame);
}

export function truncate(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine {
  return onDisk(streamFor(frame, rab, blocks, FAC.TRN)).truncate(frame);
}

export function rewind(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine {
  return onDisk(blocks.streamOf(frame, rab)).rewind(frame);
}

export function* flush(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine {
  const { target } = blocks.streamOf(frame, rab);
  if (target instanceof RecordStream) yield* target.file.flush(frame);
  else if (target.flush) yield* target.flush(frame);
}

export function* free(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine<number> {
  const { locks } = onDisk(blocks.streamOf(frame, rab));
  return (yield* locks.releaseAll(frame, 'all')) ? RMS.NORMAL : RMS.RNL;
}

export function* release(frame: Frame, rab: Rab, blocks: OpenBlocks): Routine<number> {
  const { locks } = onDisk(blocks.streamOf(frame, rab));
  return (yield* locks.release(frame, rab.recordBlock)) ? RMS.NORMAL : RMS.RNL;
}

/** Whether a $GET, $FIND or $PUT could wait for a person or another process. */
export function mayWaitLong(frame: Frame, rab: Rab, blocks: OpenBlocks): boolean {
  return hasOption(rab, ROP.WAT) || !(blocks.streamOf(frame, rab).target instanceof RecordStream);
}
