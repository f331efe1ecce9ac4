// The file system that a bootstrap has: it can find the newest version of a file, and read it. It
// takes no locks, which is safe because a file is replaced in one step.
import { upcase } from '../defs';
import type { Disk } from '../host';

/** Undefined if there is no such file. Throws a DiskError if the disk fails. */
export function readBootFile(disk: Disk, names: readonly string[]): Uint8Array | undefined {
  const path: string[] = [];
  for (const [depth, wanted] of names.entries()) {
    const isLast = depth === names.length - 1;
    const entry = disk
      .list(path)
      .find(({ name, isDirectory }) => upcase(name) === wanted && isDirectory !== isLast);
    if (!entry) return undefined;
    path.push(entry.name);
  }
  return disk.read(path);
}
