// The host disk's errors, as RMS statuses.
import { RMS, VmsError } from '../defs';
import { type Disk, DiskError, type DiskErrorCause, type DiskPath } from '../host';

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

export const hasFailedWith = (error: unknown, ...statuses: readonly number[]): boolean =>
  error instanceof VmsError && statuses.includes(error.status);

/** A file that is not there reads as empty. */
export function readIfThere(disk: Disk, path: DiskPath): Uint8Array {
  try {
    return onDisk(() => disk.read(path));
  } catch (error) {
    if (hasFailedWith(error, RMS.FNF)) return new Uint8Array();
    throw error;
  }
}
