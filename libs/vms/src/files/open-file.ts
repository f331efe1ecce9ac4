// A file that a process has open. Its records are held in memory, and reach the disk in one atomic write.
//
// A writer that lets nobody else write keeps its changes until it flushes or closes. Writers that share
// a file read it anew and write it back for each change, under its RMS$ lock, so none undoes another's.
// Whoever writes a shared file leaves a new stamp in that lock's value block, and a reader goes back to
// the disk only if the stamp is not the one it knows.
import { Mode } from '@vaxcluster/vax';
import { LOCK_MODE, RMS, SS, VmsError } from '../defs';
import { type Facility, type Frame, IO_COUNTERS, PerProcess, type Routine } from '../exec';
import type { FileSpec } from './file-spec';
import {
  contentsOf,
  deleteFile,
  fillVacancy,
  type NewFile,
  requireWritable,
  vacancyFor,
} from './files';
import type { FileHeader } from './header';
import {
  convert,
  dequeue,
  dequeueSublocks,
  ENQ_FLAG,
  enqueue,
  type Intent,
  lockAccess,
  resourceNameOf,
} from './locks';
import { entryOf } from './lookup';
import { FILE_ACCESS, requireAccess } from './protection';
import { Records } from './records';
import { carryOut, onVolume } from './volume';
import { inXqp } from './xqp';

const { NL, PR, PW } = LOCK_MODE;

export interface OpenOptions extends Intent {
  /** Several streams of this one opener lock records against each other. @default false */
  readonly hasManyStreams?: boolean;
}

export class OpenFile {
  records: Records;
  /** The parent of its record locks, or 0 if it has none because nobody else can be using the file. */
  fileLock = 0;
  deletesOnClose = false;
  isOpen = true;
  private isDirty = false;
  /** The value block as it was when the records were read. */
  private stamp: number | undefined;

  /** `mode` is the access mode whose rundown closes it. */
  constructor(
    readonly spec: FileSpec,
    readonly header: FileHeader,
    readonly options: OpenOptions,
    readonly mode: number,
    private readonly accessLock: number,
    protected readonly openFiles: Set<OpenFile>,
  ) {
    this.records = new Records(new Uint8Array(), header);
  }

  /** Picks up what others have written. */
  *refresh(frame: Frame): Routine {
    if (this.options.sharing !== 'write' || this.fileLock === 0) return;
    yield* inXqp(frame, (xqp) => this.reloadIfChanged(xqp));
  }

  /** `edit` may throw, so long as it has changed nothing. */
  *change<Result>(frame: Frame, edit: (records: Records) => Result): Routine<Result> {
    if (!this.options.writes || !this.isOpen) throw new VmsError(RMS.FAC);
    if (this.options.sharing !== 'write') {
      const result = edit(this.records);
      this.isDirty = true;
      return result;
    }
    let result: Result | undefined;
    yield* this.store(frame, (read) => {
      const records = new Records(read(), this.header);
      result = edit(records);
      return records;
    });
    return result as Result;
  }

  *flush(frame: Frame): Routine {
    if (this.isDirty) yield* this.store(frame, () => this.records);
  }

  /** It is closed even if this throws. Closing it again does nothing. */
  *close(frame: Frame): Routine {
    if (this.isOpen) yield* inXqp(frame, (xqp) => this.deaccess(xqp));
  }

  private *deaccess(frame: Frame): Routine {
    try {
      if (!this.deletesOnClose) yield* this.flush(frame);
    } finally {
      this.isOpen = this.isDirty = false;
      this.openFiles.delete(this);
      frame.exec.processes.jobOf(frame.pcb).filesLeft++;
      if (this.fileLock !== 0) yield* dequeueSublocks(frame, this.fileLock);
      for (const id of [this.fileLock, this.accessLock]) if (id !== 0) yield* dequeue(frame, id);
      this.fileLock = 0;
    }
    if (this.deletesOnClose) yield* deleteFile(frame, this.spec);
  }

  private *reloadIfChanged(frame: Frame): Routine {
    const stamp = yield* convert(frame, this.fileLock, PR);
    try {
      if (stamp !== undefined && stamp === this.stamp) return;
      const bytes = yield* onVolume(frame, 'read', (xqp) => this.read(xqp));
      this.records = new Records(bytes, this.header);
      this.stamp = stamp;
    } finally {
      yield* convert(frame, this.fileLock, NL);
    }
  }

  private *read(frame: Frame): Routine<Uint8Array> {
    yield;
    return contentsOf(frame, entryOf(frame, this.spec));
  }

  private store(frame: Frame, prepare: (read: () => Uint8Array) => Records): Routine {
    return inXqp(frame, (xqp) =>
      this.stamping(
        xqp,
        onVolume(xqp, 'change', () => this.write(xqp, prepare)),
      ),
    );
  }

  private *stamping(frame: Frame, writing: Routine): Routine {
    if (this.fileLock === 0) return yield* writing;
    const stamp = Math.floor(frame.exec.host.random() * 2 ** 32);
    yield* convert(frame, this.fileLock, PW);
    this.stamp = undefined;
    try {
      yield* writing;
      this.stamp = stamp;
    } finally {
      yield* convert(frame, this.fileLock, NL, stamp);
    }
  }

  /** A newer version may have moved the file on the host, so it is looked up each time. */
  private *write(frame: Frame, prepare: (read: () => Uint8Array) => Records): Routine {
    const entry = entryOf(frame, this.spec);
    const records = prepare(() => contentsOf(frame, entry));
    const bytes = records.encode();
    yield* carryOut(frame, [(disk) => disk.write(entry.version.path, bytes)]);
    this.records = records;
    this.isDirty = false;
  }
}

interface Target {
  readonly spec: FileSpec;
  readonly header: FileHeader;
  readonly isBuiltIn: boolean;
  /** Gives the file's contents, once it is ours to use. */
  begin(): Routine<Uint8Array>;
}

function* access(
  frame: Frame,
  mode: number,
  options: OpenOptions,
  find: (frame: Frame) => Target,
  purpose: 'read' | 'change',
): Routine<OpenFile> {
  const job = frame.exec.processes.jobOf(frame.pcb);
  const openFiles = frame.exec.stateOf(openFilesFacility).of(frame);
  let file: OpenFile | undefined;
  function* enter(target: Target): Routine<OpenFile> {
    if (job.filesLeft === 0) throw new VmsError(SS.EXQUOTA);
    const lock = target.isBuiltIn ? 0 : yield* lockAccess(frame, target.spec, options);
    file = new OpenFile(target.spec, target.header, options, mode, lock, openFiles);
    openFiles.add(file);
    job.filesLeft--;
    frame.exec.cells(IO_COUNTERS).opens++;
    file.records = new Records(yield* target.begin(), target.header);
    return file;
  }
  try {
    const known = find(frame);
    if (known.isBuiltIn) return yield* enter(known);
    const opened = yield* onVolume(frame, purpose, () => enter(find(frame)));
    const { sharing, writes, hasManyStreams } = options;
    if (sharing === 'write' || (writes && (sharing === 'read' || hasManyStreams))) {
      const name = `RMS$${resourceNameOf(opened.spec)}`;
      const request = { name, mode: NL, flags: ENQ_FLAG.EXPEDITE, accessMode: Mode.executive };
      opened.fileLock = (yield* enqueue(frame, request)).id;
    }
    return opened;
  } catch (error) {
    if (file) yield* file.close(frame);
    throw error;
  }
}

/** Opens a file that exists. It stays open until it is closed, or the caller's access mode is run down. */
export function openFile(frame: Frame, spec: FileSpec, options: OpenOptions): Routine<OpenFile> {
  function find(xqp: Frame): Target {
    const entry = entryOf(xqp, spec);
    requireAccess(xqp, entry.header, FILE_ACCESS.read);
    if (options.writes) requireWritable(xqp, entry);
    function* begin(): Routine<Uint8Array> {
      yield;
      return contentsOf(xqp, entry);
    }
    return {
      spec: entry.spec,
      header: entry.header,
      isBuiltIn: entry.version.place === 'built-in',
      begin,
    };
  }
  return inXqp(frame, (xqp) => access(xqp, frame.callerMode, options, find, 'read'));
}

/** The same for a new, empty version, which nobody can open before its maker has. */
export function openNewFile(
  frame: Frame,
  spec: FileSpec,
  options: OpenOptions & NewFile,
): Routine<OpenFile> {
  function find(xqp: Frame): Target {
    const vacancy = vacancyFor(xqp, spec, options);
    if (vacancy.changes.versions.some(({ number }) => number === vacancy.number))
      throw new VmsError(RMS.FEX);
    function* begin(): Routine<Uint8Array> {
      yield* fillVacancy(xqp, vacancy, new Uint8Array());
      return new Uint8Array();
    }
    return { spec: vacancy.spec, header: vacancy.header, isBuiltIn: false, begin };
  }
  return inXqp(frame, (xqp) => access(xqp, frame.callerMode, options, find, 'change'));
}

/** Closes every file of `mode` and the outer modes. Gives the errors. */
export function* closeFiles(frame: Frame, mode: number): Routine<VmsError[]> {
  const errors: VmsError[] = [];
  for (const file of [...frame.exec.stateOf(openFilesFacility).of(frame)]) {
    try {
      if (file.mode >= mode) yield* file.close(frame);
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      errors.push(error);
    }
  }
  return errors;
}

/** It must come before the lock manager, so that files are written before their locks are run down. */
export const openFilesFacility: Facility<PerProcess<Set<OpenFile>>> = {
  name: 'OPEN_FILES',
  start(exec) {
    // Errors have nowhere to go by now, so DCL closes files itself whenever it can.
    exec.onRundown(function* (frame, mode) {
      yield* closeFiles(frame, mode);
    });
    return new PerProcess(exec, () => new Set<OpenFile>());
  },
};
