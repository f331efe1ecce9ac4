// The cluster disk as a whole: its format, and the two rules for changing it. A node writes only while
// it has quorum, and only one node changes the disk at a time.
//
// In the root's side folder, `format` holds the format's number, and `busy` exists while a node is at
// work. It is made by an exclusive copy of the empty file `idle`, so a full disk can still be cleared.
import { Mode } from '@vaxcluster/vax';
import { bytesOf, RMS, SS, textOf, VmsError } from '../defs';
import {
  delay,
  type Executive,
  type Facility,
  type Frame,
  intervalOfMs,
  type Routine,
} from '../exec';
import { DiskError, type DiskErrorCause } from '../host';
import { DISK_NAMES } from './built-in-files';
import type { Step } from './changes';
import { SIDE_FOLDER } from './layout';

const FORMAT = 1;
const [FORMAT_FILE, IDLE_FILE, BUSY_FILE] = ['format', 'idle', 'busy'].map((name) => [
  SIDE_FOLDER,
  name,
]);
const POLL_MS = 10;
/** A change takes milliseconds. After RECNXINTERVAL and this, its node is dead or has stopped itself. */
const GRACE_MS = 2000;

const STATUSES: Readonly<Record<DiskErrorCause, number>> = {
  missing: RMS.FNF,
  exists: RMS.FEX,
  full: RMS.FUL,
  'too-large': RMS.FUL,
  denied: RMS.PRV,
  failed: RMS.ACC,
};

/** Does something to the host's disk, and turns its errors into statuses. */
export function onDisk<Result>(act: () => Result): Result {
  try {
    return act();
  } catch (error) {
    throw error instanceof DiskError ? new VmsError(STATUSES[error.reason]) : error;
  }
}

/** Tells whether it worked, if the only trouble was the expected one. */
function attempt(act: () => void, expected: DiskErrorCause): boolean {
  try {
    act();
    return true;
  } catch (error) {
    if (error instanceof DiskError && error.reason === expected) return false;
    throw error;
  }
}

export class Volume {
  private isFormatKnown = false;
  private hasReportedFormat = false;

  constructor(private readonly exec: Executive) {}

  /** Throws SS$_FILESTRUCT if a later release has written the disk. */
  checkFormat(): void {
    if (this.isFormatKnown) return;
    const format = this.readFormat() ?? `${FORMAT}`;
    this.isFormatKnown = format === `${FORMAT}`;
    if (this.isFormatKnown) return;
    if (!this.hasReportedFormat) {
      const shown = /^\d{1,9}$/.test(format) ? format : 'unknown';
      this.exec.terminals.print(
        `%MOUNT-F-FILESTRUCT, the cluster disk has format ${shown}, and this release reads only format ${FORMAT}`,
      );
    }
    this.hasReportedFormat = true;
    throw new VmsError(SS.FILESTRUCT);
  }

  /** Asks for the steps once this node has the disk to itself, and carries them out. */
  *change(frame: Frame, plan: () => readonly Step[]): Routine {
    this.checkFormat();
    yield* this.acquire(frame);
    try {
      for (const step of onDisk(plan)) yield* this.write(frame, step);
    } finally {
      yield* this.release(frame);
    }
    yield;
  }

  private readFormat(): string | undefined {
    let format: string | undefined;
    onDisk(() =>
      attempt(() => (format = textOf(this.exec.host.disk.read(FORMAT_FILE)).trim()), 'missing'),
    );
    return format;
  }

  private *acquire(frame: Frame): Routine {
    const patienceMs = this.exec.parameters.RECNXINTERVAL * 1000 + GRACE_MS;
    for (let waitedMs = 0; ; waitedMs += POLL_MS) {
      yield* this.initialize(frame);
      if (
        yield* this.write(frame, (disk) => attempt(() => disk.copy(IDLE_FILE, BUSY_FILE), 'exists'))
      )
        return;
      if (waitedMs < patienceMs) yield* delay(frame, intervalOfMs(POLL_MS));
      else {
        yield* this.release(frame);
        waitedMs = 0;
      }
    }
  }

  private *release(frame: Frame): Routine {
    yield* this.write(frame, (disk) => attempt(() => disk.remove(BUSY_FILE), 'missing'));
  }

  /** Any host directory becomes a cluster disk when it is first written. */
  private *initialize(frame: Frame): Routine {
    if (onDisk(() => attempt(() => this.exec.host.disk.read(IDLE_FILE), 'missing'))) return;
    yield* this.write(frame, (disk) => disk.makeDirectory([SIDE_FOLDER]));
    yield* this.write(frame, (disk) => disk.write(FORMAT_FILE, bytesOf(`${FORMAT}\n`)));
    yield* this.write(frame, (disk) => disk.write(IDLE_FILE, new Uint8Array()));
  }

  private *write<Result>(
    frame: Frame,
    act: (...disk: Parameters<Step>) => Result,
  ): Routine<Result> {
    while (!this.exec.blockUnlessQuorate()) yield* frame.pause();
    return onDisk(() => act(this.exec.host.disk));
  }
}

export const filesFacility: Facility<Volume> = {
  name: 'FILES',
  start(exec) {
    for (const [name, translation] of Object.entries(DISK_NAMES)) {
      exec.logicalNames.define('system', name, translation, Mode.executive);
    }
    return new Volume(exec);
  },
};
