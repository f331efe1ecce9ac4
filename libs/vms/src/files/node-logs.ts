// The logs that a node keeps under its own root, such as [SYS_ALPHA.SYSMGR]OPERATOR.LOG.
//
// No other node writes them, so they alone are changed without the volume's lock. A node can then log
// while the lock manager is stalled, and logging adds nothing to the traffic that a lab is measuring.
// Each change is one step, made under quorum, and leaves the file whole.
import { bytesOf, RMS, textOf, VmsError } from '../defs';
import { type Executive, type Frame, type Routine, SYSTEM_IDENTITY } from '../exec';
import type { Disk } from '../host';
import { nodeRoot } from './built-in-files';
import { FileChanges } from './changes';
import { hasFailedWith } from './disk-errors';
import { directoryOf, MAX_VERSION } from './file-spec';
import { defaultHeader } from './header';
import { type Directory, olderPath, readDirectory, SIDE_FOLDER } from './layout';
import { DISK_DEVICE } from './parse';
import { SYSTEM_FILE_PROTECTION } from './protection';
import { carryOut, volumeFacility } from './volume';

/** Every change writes the whole file, so one of this size is followed by a new version. */
export const MAX_LOG_BYTES = 512 * 1024;

export interface NodeLog {
  readonly directory: 'SYSMGR' | 'SYSERR';
  readonly name: string;
  /** What each version starts with. A file that starts otherwise is left alone. */
  readonly heading: string;
}

type Edit = (bytes: Uint8Array, name: string) => Uint8Array;

const levelsFor = (exec: Executive, log: NodeLog): string[] => [nodeRoot(exec), log.directory];

/** Without a version. */
export const nameOfLog = (exec: Executive, log: NodeLog): string =>
  DISK_DEVICE + directoryOf(levelsFor(exec, log)) + log.name;

function provideDirectory(exec: Executive, levels: readonly string[]): Directory {
  try {
    return readDirectory(exec, levels);
  } catch (error) {
    if (!hasFailedWith(error, RMS.DNF)) throw error;
    exec.host.disk.makeDirectory(levels);
    return readDirectory(exec, levels);
  }
}

function change(exec: Executive, disk: Disk, log: NodeLog, edit: Edit, isNew: boolean): void {
  const { name, heading } = log;
  const directory = provideDirectory(exec, levelsFor(exec, log));
  const changes = new FileChanges(directory, name);
  const [newest] = changes.versions;
  const edited = (bytes: Uint8Array, version: number): Uint8Array =>
    edit(bytes, `${nameOfLog(exec, log)};${version}`);
  if (newest?.number >= MAX_VERSION) throw new VmsError(RMS.VER);
  if (newest && !isNew && newest.sizeBytes < MAX_LOG_BYTES) {
    const bytes = disk.read(newest.path);
    if (textOf(bytes.subarray(0, heading.length)) === heading)
      return disk.write(newest.path, edited(bytes, newest.number));
  }
  if (newest?.place === 'plain') {
    disk.makeDirectory([...directory.path, SIDE_FOLDER]);
    disk.rename(newest.path, olderPath(directory, name, newest.number));
  }
  const header = {
    ...defaultHeader(name, SYSTEM_IDENTITY.uic),
    protection: SYSTEM_FILE_PROTECTION,
  };
  for (const step of changes.setHeader(changes.nextVersion, header)) step(disk);
  disk.write([...directory.path, name], edited(bytesOf(heading), changes.nextVersion));
}

/** Needs no rights. `edit` is given the newest version, or a new one's heading, and the file's name. */
export function* changeLog(frame: Frame, log: NodeLog, edit: Edit, isNew = false): Routine {
  frame.exec.stateOf(volumeFacility).checkFormat();
  yield* carryOut(frame, [(disk) => change(frame.exec, disk, log, edit, isNew)]);
}

export function withText(bytes: Uint8Array, text: string): Uint8Array {
  const longer = new Uint8Array(bytes.length + text.length);
  longer.set(bytes);
  longer.set(bytesOf(text), bytes.length);
  return longer;
}
