// Which processes each search has already been to, so that it goes to none twice.
//
// The table is shared by all searches, and is never cleared: one search writes over another's marks.
// Losing a mark that is still wanted costs only repeated work.
import type { LockDatabase } from '../database/database';

const INDEX_BITS = 14;
const MARK_COUNT = 1 << INDEX_BITS;
const MARK = { searchId: 0, extendedPid: 4, sizeBytes: 8 } as const;
const GOLDEN_RATIO = 0x9e3779b1;

export const MARK_TABLE_BYTES = MARK_COUNT * MARK.sizeBytes;

/** Marks the process, and tells whether it was unmarked. */
export function markProcess(db: LockDatabase, searchId: number, extendedPid: number): boolean {
  const { memory } = db.exec;
  const hash = Math.imul(Math.imul(searchId, GOLDEN_RATIO) ^ extendedPid, GOLDEN_RATIO);
  for (let tries = 0; tries < MARK_COUNT; tries++) {
    const index = ((hash >>> (32 - INDEX_BITS)) + tries) % MARK_COUNT;
    const mark = db.cells.searchMarks + index * MARK.sizeBytes;
    if (memory.readLong(mark + MARK.searchId) !== searchId) {
      memory.writeLong(mark + MARK.searchId, searchId);
      memory.writeLong(mark + MARK.extendedPid, extendedPid);
      return true;
    }
    if (memory.readLong(mark + MARK.extendedPid) === extendedPid) break;
  }
  return false;
}
