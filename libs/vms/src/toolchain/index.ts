export { CorruptFileError, formatDiagnostic, hasErrors, worstSeverity } from './diagnostic';
export type { Diagnostic, Severity } from './diagnostic';
export type * from './types';
export { finish, type Work } from './work';
