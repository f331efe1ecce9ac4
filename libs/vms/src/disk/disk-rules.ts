// What every cluster disk enforces, whether it is in memory or in a host directory.
import { DiskError, type DiskErrorCause, type DiskPath } from '../host';

/** Room for the crash dump of the largest node. */
export const MAX_FILE_BYTES = 160 * 1024 * 1024;
const MAX_NAME_LENGTH = 255;
const MAX_DEPTH = 32;

/** A leading dot rules out `.` and `..`, and keeps the host's hidden files hidden. */
export function isDiskName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && /^[^./\\:\0][^/\\:\0]*$/.test(name);
}

export function diskError(reason: DiskErrorCause, path: DiskPath, problem: string): DiskError {
  return new DiskError(reason, `/${path.join('/')}: ${problem}`);
}

export function checkPath(path: DiskPath): void {
  if (path.length > MAX_DEPTH) throw diskError('denied', path, `more than ${MAX_DEPTH} names deep`);
  if (!path.every(isDiskName)) throw diskError('denied', path, 'not a name that the disk allows');
}

export function checkSize(file: DiskPath, sizeBytes: number): void {
  if (sizeBytes <= MAX_FILE_BYTES) return;
  throw diskError('too-large', file, `larger than ${MAX_FILE_BYTES / 2 ** 20} MiB`);
}
