// The cluster disk, seen through Files-11 names, versions and protection, and shared by way of locks.
import type { Facility } from '../exec';
import { defaultProtectionFacility } from './default-protection';
import { idleLinksFacility } from './network/dap-client';
import { openFilesFacility } from './open-file';
import { volumeFacility } from './volume';
import { xqpFacility } from './xqp';

export { BlockFile } from './block-file';
export { addBuiltInDirectory } from './built-in-files';
export { defaultProtection } from './default-protection';
export { createDirectory, loginDirectory, provideLoginDirectory } from './directories';
export { hasFailedWith } from './disk-errors';
export {
  directoryOf,
  type FileSpec,
  formatSpec,
  hasWildcard,
  isTask,
  MAX_VERSION,
  resolveDirectory,
  shownNode,
  splitSpec,
  withoutPasswords,
} from './file-spec';
export { type NewFile, readImageFile } from './files';
export {
  attributesOf,
  BLOCK_BYTES,
  type FileHeader,
  isBinary,
  RECORD_ATTRIBUTE,
  type RecordAttributes,
  TEXT_ATTRIBUTES,
} from './header';
export { type Sharing, takeSystemLock, VOLUME_LABEL } from './locks';
export { blocksOf, type FoundFile } from './lookup';
export { madeOnDemand } from './made-on-demand';
export * from './network/anywhere';
export { serveFileAccess } from './network/fal';
export * from './node-logs';
export { closeFiles, type OpenFile, type OpenOptions } from './open-file';
export * from './parse';
export {
  accessLetters,
  CATEGORIES,
  FILE_ACCESS,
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
export { asSystem } from './xqp';
export { mountClusterDisk } from './volume';

/** They go before the lock manager, whose rundown would release the locks of files not yet written. */
export const FILE_FACILITIES: readonly Facility[] = [
  volumeFacility,
  openFilesFacility,
  xqpFacility,
  idleLinksFacility,
  defaultProtectionFacility,
];
export { requireSegmentRoom } from './io-segments';
