// The records that one stream has locked: sublocks of its file's RMS$ lock, named by record number.
// Unlike the file system's own locks they count against ENQLM, and a wait for one can be a deadlock.
import { LOCK_MODE, RMS, SS, succeeded, VmsError } from '../defs';
import { delay, DELAY_FLAG, type Frame, intervalOfMs, type Routine } from '../exec';
import { hasFailedWith } from './disk-errors';
import { dequeue, ENQ_FLAG, STATUS_BLOCK, withStatusBlock } from './locks';
import type { OpenFile } from './open-file';
import { inXqp } from './xqp';

const { CR, CW, PR, PW, EX } = LOCK_MODE;

/** `write` lets others read without a lock, and `read` also lets them lock for reading. */
const MODES = { exclusive: EX, write: PW, read: PR, none: CW } as const;

const STATUSES: Readonly<Record<number, number>> = {
  [SS.NOTQUEUED]: RMS.RLK,
  [SS.DEADLOCK]: RMS.DEADLOCK,
  [SS.EXENQLM]: RMS.EXENQLM,
};

export interface Locking {
  /** `none` only asks whether the record may be read. @default 'exclusive' */
  readonly lock?: keyof typeof MODES;
  /** The lock stays until it is released, and not just until the stream moves on. */
  readonly isManual?: boolean;
  readonly readsRegardless?: boolean;
  /** How long to wait for a record that is locked, which may be Infinity. Default: not at all. */
  readonly waitMs?: number;
}

interface RecordLock {
  readonly id: number;
  readonly isManual: boolean;
}

export class RecordLocks {
  /** By record number, with any request that is still waiting. */
  private readonly locks = new Map<number, RecordLock>();

  constructor(private readonly file: OpenFile) {}

  /** Whether the stream may change this record. */
  covers(number: number): boolean {
    return this.file.fileLock === 0 || this.locks.has(number);
  }

  /** Gives RMS$_NORMAL or one of the RMS$_OK statuses. Throws RMS$_RLK. */
  *take(frame: Frame, number: number, locking: Locking): Routine<number> {
    const { lock = 'exclusive', isManual = false, readsRegardless, waitMs } = locking;
    if (this.file.fileLock === 0) return RMS.NORMAL;
    if (this.locks.has(number)) return RMS.OK_ALK;
    const attempts: [mode: number, status: number, waitMs?: number][] = [[MODES[lock], RMS.NORMAL]];
    if (lock === 'none') attempts.push([CR, RMS.OK_RLK]);
    if (waitMs !== undefined)
      attempts.push([lock === 'none' ? CR : MODES[lock], RMS.OK_WAT, waitMs]);
    for (const [mode, status, patienceMs] of attempts) {
      try {
        yield* this.request(frame, number, mode, isManual, patienceMs);
      } catch (error) {
        if (hasFailedWith(error, RMS.RLK)) continue;
        if (readsRegardless && hasFailedWith(error, RMS.TMO)) break;
        throw error;
      }
      if (lock === 'none') yield* this.release(frame, number);
      return status;
    }
    if (!readsRegardless) throw new VmsError(RMS.RLK);
    return RMS.OK_RRL;
  }

  /** Tells whether it was locked. */
  *release(frame: Frame, number: number): Routine<boolean> {
    const { locks, file } = this;
    const lock = locks.get(number);
    if (!lock) return false;
    yield* inXqp(frame, function* (xqp) {
      locks.delete(number);
      if (file.isOpen) yield* dequeue(xqp, lock.id);
    });
    return true;
  }

  /** Tells whether there were any. */
  *releaseAll(frame: Frame, which: 'automatic' | 'all'): Routine<boolean> {
    const chosen = [...this.locks].filter(([, { isManual }]) => which === 'all' || !isManual);
    for (const [number] of chosen) yield* this.release(frame, number);
    return chosen.length > 0;
  }

  /** The request is made in the XQP, but any wait is in the caller's mode, where ASTs can get in. */
  private request(
    frame: Frame,
    number: number,
    mode: number,
    isManual: boolean,
    waitMs?: number,
  ): Routine {
    const { locks, file } = this;
    const flags = ENQ_FLAG.SYNCSTS | (waitMs === undefined ? ENQ_FLAG.NOQUEUE : 0);
    const release = (): Routine<boolean> => this.release(frame, number);
    return withStatusBlock(frame, function* (block) {
      const completion = (): number => frame.memory.readWord(block + STATUS_BLOCK.status);
      let status = yield* inXqp(frame, function* (xqp) {
        const returned = yield* xqp.call(
          'SYS$ENQ',
          DELAY_FLAG,
          mode,
          block,
          flags,
          `${number}`,
          file.fileLock,
          0,
          0,
          0,
          0,
          0,
        );
        const id = xqp.exec.processSpace[xqp.mode].readLong(block + STATUS_BLOCK.id);
        if (succeeded(returned)) locks.set(number, { id, isManual });
        return returned;
      });
      if (status === SS.NORMAL) {
        if (waitMs === Infinity) yield* frame.call('SYS$SYNCH', DELAY_FLAG, block);
        else yield* delay(frame, intervalOfMs(waitMs ?? 0), () => completion() !== 0);
        status = completion();
      }
      if (succeeded(status)) return;
      yield* release();
      // A request that was given up has its status written, and the block must still be there.
      if (status === 0) yield* frame.call('SYS$SYNCH', DELAY_FLAG, block);
      throw new VmsError(status === 0 ? RMS.TMO : (STATUSES[status] ?? RMS.ENQ), [status]);
    });
  }
}
