// The connection manager's two files on the cluster disk.
//
// CLUSTER.DAT holds the last view that had quorum. It decides nothing in a healthy cluster. It is
// there because a system that reboots forgets whom it vouched for and whom it helped to remove.
import { type Disk, DiskError, type DiskPath } from '../host';
import { FORMAT_VERSION, laterVersionOf, seal, unseal, wire } from '../scs';
import { VIEW } from './messages';

const { record, u16, u32, u48 } = wire;

export interface ClusterFile<Value> {
  readonly path: DiskPath;
  readonly format: wire.Codec<Value>;
}

export const LAST_VIEW_FILE = { path: ['CLUSTER.DAT'], format: VIEW };

export const QUORUM_FILE = {
  path: ['QUORUM.DAT'],
  /** `signature` differs at every write. Unless `fencedPorts` is 0, the entry is a claim. */
  format: record({ signature: u48, clusterId: u48, epoch: u32, fencedPorts: u16 }),
};

export type Unavailable = 'missing' | 'damaged' | 'unreachable';

export function readFile<Value extends object>(
  disk: Disk,
  file: ClusterFile<Value>,
): Value | Unavailable {
  try {
    return unseal(file.format, disk.read(file.path));
  } catch (error) {
    if (error instanceof wire.MalformedError) return 'damaged';
    if (error instanceof DiskError) return error.reason === 'missing' ? 'missing' : 'unreachable';
    throw error;
  }
}

/** Why this release must not boot from the disk: it would take a later one's file for damaged, and overwrite it. */
export function laterFileComplaint(disk: Disk): string | undefined {
  for (const { path } of [LAST_VIEW_FILE, QUORUM_FILE]) {
    try {
      const format = laterVersionOf(disk.read(path));
      if (format === undefined) continue;
      return `%CNXMAN-F-FILESTRUCT, ${path[0]} has format ${format}, and this release reads only up to format ${FORMAT_VERSION}`;
    } catch (error) {
      if (!(error instanceof DiskError)) throw error;
    }
  }
  return undefined;
}

/** Gives false if the disk would not take it. */
export function writeFile<Value>(disk: Disk, file: ClusterFile<Value>, value: Value): boolean {
  try {
    disk.write(file.path, seal(file.format, value));
    return true;
  } catch (error) {
    if (error instanceof DiskError) return false;
    throw error;
  }
}
