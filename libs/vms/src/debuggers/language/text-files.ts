// The files that the tools read as lines: sources, and their own command procedures.
import type { Frame, Routine } from '../../exec';
import { findFile, parseSpec, readFile } from '../../files';
import { explaining, linesIn } from '../../rtl';

export function* readLines(frame: Frame, file: string, defaults = ''): Routine<string[]> {
  return linesIn(yield* readFile(frame, yield* findFile(frame, parseSpec(frame, file, defaults))));
}

export function readCommandFile(frame: Frame, facility: string, text: string): Routine<string[]> {
  const file = text.trim();
  const message = `%${facility}-E-OPENIN, error opening ${file} as input`;
  return explaining(message, readLines(frame, file, '.COM'));
}
