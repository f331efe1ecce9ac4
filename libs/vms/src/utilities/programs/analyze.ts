// ANALYZE/OBJECT and ANALYZE/IMAGE: say what a file holds, or what is wrong with it.
import type { Command, ParsedCommand } from '../../cli';
import { SS } from '../../defs';
import { formatTime, type Frame, type Routine } from '../../exec';
import { failure } from '../../rtl';
import {
  analyzeImage,
  analyzeObject,
  CorruptFileError,
  OBJECT_PARTS,
  type Work,
} from '../../toolchain';
import { display, forEachFile, OUTPUT_QUALIFIER, parseList, readInput } from '../file-access';

function* analyze(
  frame: Frame,
  command: ParsedCommand,
  type: string,
  examine: (bytes: Uint8Array) => Work<string[]>,
): Routine<number> {
  let lines: string[] = [];
  const status = yield* forEachFile(
    frame,
    'ANALYZE-E',
    parseList(frame, command.texts(0), type),
    function* (spec) {
      const { name, bytes } = yield* readInput(frame, 'ANALYZE-E', spec);
      try {
        const heading = `Analyze ${type === '.OBJ' ? 'Object File' : 'Image'} ${name}`;
        lines = lines.concat(
          heading,
          yield* examine(bytes),
          '',
          'The analysis uncovered NO errors.',
        );
      } catch (error) {
        if (!(error instanceof CorruptFileError)) throw error;
        throw failure(`%ANALYZE-E-ERRORS, ${name}: ${error.message}`, SS.FILESTRUCT);
      }
    },
  );
  yield* display(frame, 'ANALYZE', command.value('OUTPUT'), lines);
  return status;
}

export const analyzeObjectCommand: Command = {
  name: 'ANALYZE/OBJECT',
  help: 'Checks object files (.OBJ), and shows their records. A qualifier such as /GSD shows only those.',
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: {
    ...Object.fromEntries(
      OBJECT_PARTS.map((part) => [part, { help: `Shows the ${part} records.` }]),
    ),
    OUTPUT: OUTPUT_QUALIFIER,
  },
  run(frame, command) {
    const chosen = OBJECT_PARTS.filter((part) => command.has(part));
    return analyze(frame, command, '.OBJ', (bytes) =>
      analyzeObject(bytes, chosen.length > 0 ? chosen : OBJECT_PARTS),
    );
  },
};

export const analyzeImageCommand: Command = {
  name: 'ANALYZE/IMAGE',
  help: 'Checks images (.EXE), and shows their headers, sections, fixups and universal symbols.',
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  run: (frame, command) =>
    analyze(frame, command, '.EXE', (bytes) => analyzeImage(bytes, formatTime)),
};
