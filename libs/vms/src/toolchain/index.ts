// The assembler, linker and librarian: pure functions from bytes to bytes.
export { analyzeImage, analyzeObject, OBJECT_PARTS } from './analyze';
export {
  CorruptFileError,
  LaterFormatError,
  formatDiagnostic,
  hasErrors,
  worstSeverity,
} from './diagnostic';
export type { Diagnostic, Severity } from './diagnostic';
export type { LabelType } from './image/debug-records';
export * from './image/debug-table';
export { MAX_ECO_LEVEL, MAX_SHAREABLE_IMAGES, MINOR_ID_BITS } from './image/format';
export { readImage, sectionHolding } from './image/read-image';
export { writeImage } from './image/write-image';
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
export { assembleOneInstruction, type KnownValue } from './macro/one-instruction';
export { OPERATORS } from './object/operators';
export { filesNamedIn, readObjectFile } from './object/read-object';
export { entryImage, entryObject } from './system-libraries/entry-image';
export { symbolTableFile, systemLibraries } from './system-libraries/system-libraries';
export type * from './types';
export { finish, type Work } from './work';
