// The cluster disk, seen through Files-11 names, versions and protection, and shared by way of locks.
import type { Facility } from '../exec';
import { defaultProtectionFacility } from './default-protection';
import { openFilesFacility } from './open-file';
import { volumeFacility } from './volume';
import { xqpFacility } from './xqp';

export { BlockFile } from './block-file';
export { defaultProtection } from './default-protection';
export { createDirectory, loginDirectory, provideLoginDirectory } from './directories';
export { hasFailedWith } from './disk-errors';
export {
  directoryOf,
  type FileSpec,
  formatSpec,
  hasWildcard,
  levelsOf,
  MAX_VERSION,
  matchesWildcard,
  resolveDirectory,
  splitSpec,
} from './file-spec';
export {
  changeSecurity,
  createFile,
  deleteFile,
  type NewFile,
  readFile,
  readImageFile,
  rewriteFile,
} from './files';
export {
  attributesOf,
  BLOCK_BYTES,
  type FileHeader,
  isBinary,
  RECORD_ATTRIBUTE,
  type RecordAttributes,
  TEXT_ATTRIBUTES,
} from './header';
export type { Sharing } from './locks';
export { blocksOf, directoryExists, findFile, findFiles, type FoundFile } from './lookup';
export * from './node-logs';
export { closeFiles, type OpenFile, openFile, openNewFile, type OpenOptions } from './open-file';
export * from './parse';
export {
  accessLetters,
  CATEGORIES,
  FILE_ACCESS,
  formatUic,
  mayAccess,
  parseUic,
  requireAccess,
  type Security,
  SYSTEM_FILE_PROTECTION,
  withProtectionCode,
} from './protection';
export type { Locking } from './record-locks';
export * from './record-stream';
export * from './records';
export { renameFile } from './rename';
export { asSystem } from './xqp';
export { mountClusterDisk } from './volume';

/** They go before the lock manager, whose rundown would release the locks of files not yet written. */
export const FILE_FACILITIES: readonly Facility[] = [
  volumeFacility,
  openFilesFacility,
  xqpFacility,
  defaultProtectionFacility,
];
export { requireSegmentRoom } from './io-segments';
