// Bounds that stop a runaway source quickly, each far above what a real program needs.

export const LIMIT = {
  sourceBytes: 8_000_000,
  /** With its continuation lines, after macro arguments are put in. */
  statementCharacters: 16_000,
  termsInExpression: 1000,
  /** Macro calls and repeat blocks within one another. */
  expansionDepth: 1000,
  /** What one statement of the source may grow into. */
  expandedLines: 250_000,
  expandedCharacters: 10_000_000,
  conditionalDepth: 31,
  savedPsects: 31,
  linkFiles: 100,
  psectBytes: 32_000_000,
  /** Code and data, leaving out space that is only reserved. */
  storedBytes: 2_000_000,
  /** Opcodes, operands, strings and items of data. */
  fields: 500_000,
  diagnostics: 200,
} as const;
