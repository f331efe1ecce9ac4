// A lab's files in SYSTEM's login directory, where the student builds and runs them.
import type { NamedFile } from '@vaxcluster/sim';
import { type Disk, DiskError, type DiskPath, loginDirectory } from '@vaxcluster/vms';
import { filesOf, type Lab } from './catalogue';

const HOME = loginDirectory('SYSTEM');

/** As VMS sees the disk: in any letter case, and of two such names the one changed last. */
export function findStudentFile(disk: Disk, name: string): DiskPath | undefined {
  try {
    const [newest] = disk
      .list(HOME)
      .filter((entry) => entry.name.toUpperCase() === name)
      .sort((one, other) => other.modifiedMs - one.modifiedMs);
    return newest && [...HOME, newest.name];
  } catch (error) {
    if (error instanceof DiskError && error.reason === 'missing') return undefined;
    throw error;
  }
}

export function saveStudentFile(disk: Disk, { name, bytes }: NamedFile): void {
  disk.makeDirectory(HOME);
  disk.write(findStudentFile(disk, name) ?? [...HOME, name], bytes);
}

/** Copies each starter file that is not there yet, so that no work is lost. */
export function startLab(disk: Disk, lab: Lab): { copied: string[]; kept: string[] } {
  const [copied, kept]: string[][] = [[], []];
  for (const file of filesOf(lab, 'starter')) {
    const isThere = findStudentFile(disk, file.name) !== undefined;
    if (!isThere) saveStudentFile(disk, file);
    (isThere ? kept : copied).push(file.name);
  }
  return { copied, kept };
}
