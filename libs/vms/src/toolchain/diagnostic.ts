// What the assembler, linker and librarian have to say, and how VMS would print it.

export type Severity = 'I' | 'W' | 'E' | 'F';

export interface Diagnostic {
  severity: Severity;
  facility: 'MACRO' | 'LINK' | 'LIBRAR';
  ident: string;
  /** May run over several lines. */
  text: string;
  file?: string;
  line?: number;
  /** The statement at fault, after macro expansion. */
  statement?: string;
  /** The source statement that it was expanded from, if it was. */
  origin?: string;
}

/** A file that is not the object module, image or library that it should be. */
export class CorruptFileError extends Error {}

const SEVERITIES: readonly Severity[] = ['I', 'W', 'E', 'F'];

export function formatDiagnostic(diagnostic: Diagnostic): string[] {
  const { severity, facility, ident, text, file, line, statement, origin } = diagnostic;
  const lines = `%${facility}-${severity}-${ident}, ${text}`.split('\n');
  if (file !== undefined) {
    lines.push(line === undefined ? `\tin file ${file}` : `\tat line ${line} in file ${file}`);
  }
  if (origin !== undefined) lines.push(`\t${origin.trim()}`);
  if (statement !== undefined)
    lines.push(`\t${origin ? 'which expands to: ' : ''}${statement.trim()}`);
  return lines;
}

/** The gravest severity among the diagnostics, which decides a command's status. */
export function worstSeverity(diagnostics: readonly Diagnostic[]): Severity | undefined {
  return SEVERITIES.findLast((worst) => diagnostics.some(({ severity }) => severity === worst));
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'E' || severity === 'F');
}

/** The file may be sound, but only a later release can read it. */
export class LaterFormatError extends CorruptFileError {}
