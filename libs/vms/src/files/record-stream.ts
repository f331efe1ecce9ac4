// A stream of records on an open file: where it stands, and what each record operation does there.
// The current record is the one last found or got. A record is locked before it is read, and its
// lock goes with the stream's next operation unless it was asked to stay.
import { RMS, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import type { OpenFile } from './open-file';
import { type Locking, RecordLocks } from './record-locks';
import { isRelative, type Records } from './records';

/** Work on records costs processor time, and lets others run, once in this many. */
export const RECORDS_PER_YIELD = 256;

/** A record asked for by number. */
export interface Key {
  readonly number: number;
  /** The first record from there on will do. */
  readonly orNext?: boolean;
}

export interface FoundRecord {
  readonly number: number;
  readonly text: string;
  readonly status: number;
}

export interface Placing {
  /** Default: the next cell of a relative file, or the end of a sequential one. */
  readonly number?: number;
  /** A record that is there already is replaced. */
  readonly replaces?: boolean;
  /** A sequential file is cut off where the stream stands. */
  readonly truncates?: boolean;
}

export class RecordStream {
  readonly locks: RecordLocks;
  private current: number | undefined;
  private next = 1;
  /** A sequential get then gives the current record, not the next. */
  private wasFound = false;
  /** It stays at the end however much others add. */
  private isAtEnd = false;
  private operationCount = 0;

  constructor(readonly file: OpenFile) {
    this.locks = new RecordLocks(file);
  }

  *rewind(frame: Frame): Routine {
    yield* this.leaveRecord(frame);
    [this.next, this.isAtEnd] = [1, false];
  }

  *moveToEnd(frame: Frame): Routine {
    yield* this.file.refresh(frame);
    [this.next, this.isAtEnd] = [this.file.records.count + 1, true];
  }

  /** Throws RMS$_EOF after the last record, and RMS$_RNF for a key that has none. */
  *get(frame: Frame, key?: Key, locking: Locking = {}): Routine<FoundRecord> {
    const { current } = this;
    const isHeld = !key && this.wasFound && current !== undefined;
    const found = isHeld
      ? { number: current, text: this.file.records.at(current) ?? '', status: RMS.NORMAL }
      : yield* this.find(frame, key, locking);
    [this.next, this.wasFound] = [found.number + 1, false];
    return found;
  }

  *find(frame: Frame, key?: Key, locking: Locking = {}): Routine<FoundRecord> {
    const { file, locks } = this;
    const locate = (): number | undefined => {
      if (!key || key.orNext) return file.records.firstFrom(key?.number ?? this.next);
      return file.records.at(key.number) === undefined ? undefined : key.number;
    };
    yield* this.leaveRecord(frame);
    for (;;) {
      if (locate() === undefined) yield* file.refresh(frame);
      const number = locate();
      if (number === undefined && !key) this.isAtEnd = true;
      if (number === undefined) throw new VmsError(key ? RMS.RNF : RMS.EOF);
      const status = yield* locks.take(frame, number, locking);
      // Whoever had the lock before us may have changed the record, or deleted it.
      yield* file.refresh(frame);
      if (locate() === number) {
        [this.current, this.wasFound, this.isAtEnd] = [number, true, false];
        if (!key) this.next = number + 1;
        return { number, text: file.records.at(number) ?? '', status };
      }
      if (status !== RMS.OK_ALK) yield* locks.release(frame, number);
    }
  }

  /** Adds a record after the last, wherever the stream stands. Gives its number. */
  *append(frame: Frame, text: string): Routine<number> {
    yield* this.leaveRecord(frame);
    return yield* this.file.change(frame, (records) => {
      records.put(records.count + 1, text);
      return records.count;
    });
  }

  /** Gives the record's number. */
  *put(frame: Frame, text: string, placing: Placing, locking: Locking = {}): Routine<number> {
    const { file } = this;
    const isAtEnd = this.isAtEnd || this.next > file.records.count;
    const isInCell = isRelative(file.header) && !this.isAtEnd;
    let number = placing.number ?? (this.wasFound ? this.current : undefined) ?? this.next;
    if (placing.number !== undefined || isInCell) {
      yield* this.putAt(frame, number, text, placing, locking);
      if (placing.number === undefined) this.next = number + 1;
      return number;
    }
    if (placing.truncates && number <= file.records.count) {
      yield* this.leaveRecord(frame);
      yield* file.change(frame, (records) => {
        records.put(number, text);
        records.truncate(number + 1);
      });
    } else if (isAtEnd) number = yield* this.append(frame, text);
    else throw new VmsError(RMS.NEF);
    [this.next, this.isAtEnd] = [number + 1, true];
    return number;
  }

  update(frame: Frame, text: string): Routine {
    return this.changeCurrent(frame, (records, number) => {
      const fits = isRelative(this.file.header) || records.at(number)?.length === text.length;
      if (!fits) throw new VmsError(RMS.RSZ, [text.length]);
      records.put(number, text);
    });
  }

  *remove(frame: Frame): Routine {
    if (!isRelative(this.file.header)) throw new VmsError(RMS.IOP);
    yield* this.changeCurrent(frame, (records, number) => records.remove(number));
  }

  /** Drops the current record and all after it. */
  *truncate(frame: Frame): Routine {
    if (isRelative(this.file.header)) throw new VmsError(RMS.IOP);
    yield* this.changeCurrent(frame, (records, number) => records.truncate(number));
    yield* this.moveToEnd(frame);
  }

  private *putAt(
    frame: Frame,
    number: number,
    text: string,
    { replaces }: Placing,
    locking: Locking,
  ): Routine {
    yield* this.leaveRecord(frame);
    yield* this.locks.take(frame, number, {
      ...locking,
      lock: 'exclusive',
      readsRegardless: false,
    });
    try {
      yield* this.file.change(frame, (records) => {
        if (!replaces && records.at(number) !== undefined) throw new VmsError(RMS.REX);
        if (!isRelative(this.file.header) && number > records.count + 1)
          throw new VmsError(RMS.NEF);
        records.put(number, text);
      });
    } finally {
      yield* this.locks.releaseAll(frame, 'automatic');
    }
  }

  private *changeCurrent(frame: Frame, edit: (records: Records, number: number) => void): Routine {
    const { current } = this;
    if (current === undefined) throw new VmsError(RMS.CUR);
    if (!this.locks.covers(current)) throw new VmsError(RMS.RNL);
    yield* this.file.change(frame, (records) => {
      if (records.at(current) === undefined) throw new VmsError(RMS.DEL);
      edit(records, current);
    });
    yield* this.leaveRecord(frame);
  }

  private *leaveRecord(frame: Frame): Routine {
    if (++this.operationCount % RECORDS_PER_YIELD === 0) yield;
    [this.current, this.wasFound] = [undefined, false];
    yield* this.locks.releaseAll(frame, 'automatic');
  }
}
