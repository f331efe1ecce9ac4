// The cluster disk, seen through Files-11 names and versions.
export {
  directoryOf,
  type FileSpec,
  formatSpec,
  hasWildcard,
  MAX_VERSION,
  matchesWildcard,
  splitSpec,
} from './file-spec';
export * from './files';
export * from './parse';
export { filesFacility } from './volume';
