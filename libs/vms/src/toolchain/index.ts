// The assembler, linker and librarian: pure functions from bytes to bytes.
export { analyzeImage, analyzeObject, OBJECT_PARTS } from './analyze';
export { CorruptFileError, formatDiagnostic, hasErrors, worstSeverity } from './diagnostic';
export type { Diagnostic, Severity } from './diagnostic';
export { findSourcePlace } from './image/debug-table';
export { MAX_SHAREABLE_IMAGES, MINOR_ID_BITS } from './image/format';
export { readImage, sectionHolding } from './image/read-image';
export {
  createLibrary,
  deleteModules,
  extractModules,
  listLibrary,
  updateLibrary,
} from './librarian/librarian';
export type { LibraryChange, LibraryUpdate } from './librarian/librarian';
export {
  readLibrary,
  readMacroLibrary,
  readObjectLibrary,
  type LibraryKind,
} from './librarian/library-file';
export { link } from './link/link';
export { parseLinkOptions } from './link/options';
export { assemble, librariesNamedIn } from './macro/assemble';
export { filesNamedIn, readObjectFile } from './object/read-object';
export { entryImage } from './system-libraries/entry-image';
export { symbolTableFile, systemLibraries } from './system-libraries/system-libraries';
export type * from './types';
export { finish, type Work } from './work';
