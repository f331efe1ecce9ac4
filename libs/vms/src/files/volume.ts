// The cluster disk as a whole: its format, and the two rules for changing it. A node writes only while
// it has quorum, and only the holder of the volume's lock changes the disk.
import { Mode } from '@vaxcluster/vax';
import { bytesOf, RMS, SS, textOf, VmsError } from '../defs';
import {
  countClusterDiskTransfer,
  type Executive,
  type Facility,
  type Frame,
  markClusterDiskMounted,
  type Routine,
} from '../exec';
import { DISK_NAMES, nodeRoot } from './built-in-files';
import type { Step } from './changes';
import { hasFailedWith, onDisk, readIfThere } from './disk-errors';
import { SIDE_FOLDER } from './layout';
import { holding, lockVolume } from './locks';
import { inXqp } from './xqp';

const FORMAT = 1;
const FORMAT_FILE = [SIDE_FOLDER, 'format'];

class Volume {
  private isReadable = false;
  private isMarked = false;
  private hasReportedFormat = false;

  constructor(private readonly exec: Executive) {}

  /** Throws SS$_FILESTRUCT if a later release has written the disk. */
  checkFormat(): void {
    if (this.isReadable) return;
    const format = textOf(readIfThere(this.exec.host.disk, FORMAT_FILE)).trim();
    this.isMarked = format === `${FORMAT}`;
    this.isReadable = this.isMarked || format === '';
    if (this.isReadable) return;
    if (!this.hasReportedFormat) {
      const shown = /^\d{1,9}$/.test(format) ? format : 'unknown';
      this.exec.terminals.print(
        `%MOUNT-F-FILESTRUCT, the cluster disk has format ${shown}, and this release reads only up to format ${FORMAT}`,
      );
    }
    this.hasReportedFormat = true;
    throw new VmsError(SS.FILESTRUCT);
  }

  /** Any host directory becomes a cluster disk when it is first written. A full one can still be cleared. */
  *mark(frame: Frame): Routine {
    if (this.isMarked) return;
    try {
      yield* write(frame, (disk) => disk.makeDirectory([SIDE_FOLDER]));
      yield* write(frame, (disk) => disk.write(FORMAT_FILE, bytesOf(`${FORMAT}\n`)));
      this.isMarked = true;
    } catch (error) {
      if (!hasFailedWith(error, RMS.FUL)) throw error;
    }
  }
}

/** For SYSINIT. Throws SS$_FILESTRUCT if a later release has written the disk. */
export function mountClusterDisk(exec: Executive): void {
  exec.stateOf(volumeFacility).checkFormat();
  markClusterDiskMounted(exec);
}

function* write(frame: Frame, step: Step): Routine {
  while (!frame.exec.blockUnlessQuorate()) yield* frame.pause();
  countClusterDiskTransfer(frame);
  onDisk(() => step(frame.exec.host.disk));
}

/** Does the work in the XQP, while nobody else can change the disk. */
export function onVolume<Result>(
  frame: Frame,
  purpose: 'read' | 'change',
  work: (frame: Frame) => Routine<Result>,
): Routine<Result> {
  return inXqp(frame, (xqp) => holding(xqp, lockVolume(xqp, purpose), () => work(xqp)));
}

/** Only for work that {@link onVolume} is doing to change the disk. Each step takes a moment. */
export function* carryOut(frame: Frame, steps: readonly Step[]): Routine {
  yield* frame.exec.stateOf(volumeFacility).mark(frame);
  for (const step of steps) {
    yield* write(frame, step);
    yield;
  }
}

export const volumeFacility: Facility<Volume> = {
  name: 'VOLUME',
  start(exec) {
    const names = { ...DISK_NAMES, SYS$SPECIFIC: `DUA0:[${nodeRoot(exec)}.]` };
    for (const [name, translation] of Object.entries(names)) {
      exec.logicalNames.define('system', name, translation, Mode.executive);
    }
    return new Volume(exec);
  },
};
