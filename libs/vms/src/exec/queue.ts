// The VAX's absolute queue, as INSQUE and REMQUE keep it: a ring of forward and backward links
// through a header. An entry is known by the address of its links, which need not start its block.
import { Bugcheck, hex, type Memory } from '../defs';

const BACKWARD = 4;
/** No queue can be longer than this, so a walk that goes further is going round a broken ring. */
const MAX_ENTRIES = 1 << 20;

export function initQueue(memory: Memory, header: number): void {
  memory.writeLong(header, header);
  memory.writeLong(header + BACKWARD, header);
}

export function isQueueEmpty(memory: Memory, header: number): boolean {
  return memory.readLong(header) === header;
}

export function firstInQueue(memory: Memory, header: number): number | undefined {
  const first = memory.readLong(header);
  return first === header ? undefined : first;
}

/** Inserting after the header puts the entry first. */
export function insertAfter(memory: Memory, predecessor: number, entry: number): void {
  const successor = memory.readLong(predecessor);
  memory.writeLong(entry, successor);
  memory.writeLong(entry + BACKWARD, predecessor);
  memory.writeLong(successor + BACKWARD, entry);
  memory.writeLong(predecessor, entry);
}

export function insertLast(memory: Memory, header: number, entry: number): void {
  insertAfter(memory, memory.readLong(header + BACKWARD), entry);
}

/** Searches from the tail, and inserts after the last entry that `comesFirst`. */
export function insertInOrder(
  memory: Memory,
  header: number,
  entry: number,
  comesFirst: (other: number) => boolean,
): void {
  let predecessor = memory.readLong(header + BACKWARD);
  for (let steps = 0; predecessor !== header && !comesFirst(predecessor); steps++) {
    if (steps === MAX_ENTRIES) throw brokenQueue(header);
    predecessor = memory.readLong(predecessor + BACKWARD);
  }
  insertAfter(memory, predecessor, entry);
}

export function removeFromQueue(memory: Memory, entry: number): void {
  const successor = memory.readLong(entry);
  const predecessor = memory.readLong(entry + BACKWARD);
  if (memory.readLong(predecessor) !== entry) throw brokenQueue(entry);
  memory.writeLong(predecessor, successor);
  memory.writeLong(successor + BACKWARD, predecessor);
}

export function removeFirst(memory: Memory, header: number): number | undefined {
  const first = firstInQueue(memory, header);
  if (first !== undefined) removeFromQueue(memory, first);
  return first;
}

/** The entries as they stand now, so the caller may change the queue while it goes through them. */
export function queueEntries(memory: Memory, header: number): number[] {
  const entries: number[] = [];
  for (let entry = memory.readLong(header); entry !== header; entry = memory.readLong(entry)) {
    if (entries.push(entry) > MAX_ENTRIES) throw brokenQueue(header);
  }
  return entries;
}

function brokenQueue(address: number): Bugcheck {
  return new Bugcheck('BADQHDR', `at ${hex(address)}`);
}
