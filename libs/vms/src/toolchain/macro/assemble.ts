// The MACRO-32 assembler. It reads the source once, expanding macros and laying out fields
// (statement.ts), then gives the fields their values (generate.ts).
import { decodeText } from '../../text';
import { hasErrors } from '../diagnostic';
import { tracebackCommands } from '../image/debug-records';
import { COMPLETION } from '../object/module';
import { writeObject } from '../object/write-object';
import { systemLibraries } from '../system-libraries/system-libraries';
import type { AssembleRequest, AssembleResult, InputFile } from '../types';
import { Pace, type Work } from '../work';
import { ASSEMBLER_NAME, Assembly } from './assembly';
import { Cursor } from './cursor';
import { skipLine } from './directives/conditional';
import { generate } from './generate';
import { listingOf } from './listing';
import { MacroTable } from './macro-table';
import { assembleStatement } from './statement';

/** A step is about 80 ordinary lines: each counts for its length and a fixed amount more. */
const CHARACTERS_PER_STEP = 10_000;
const CHARACTERS_PER_STATEMENT = 100;

export function* assemble(request: AssembleRequest): Work<AssembleResult> {
  const macros = new MacroTable([systemLibraries.starletMlb.library, ...request.libraries]);
  const assembly = new Assembly(request, macros);
  for (const preset of request.presets ?? []) assembleFrom(assembly, new Cursor(preset));
  yield* readSource(assembly);
  const contents = yield* generate(assembly);

  const diagnostics = assembly.problems
    .sort((a, b) => a.sequence - b.sequence)
    .map(({ diagnostic }) => diagnostic);
  const listing = request.listing ? yield* listingOf(assembly) : undefined;
  if (hasErrors(diagnostics)) return { listing, diagnostics };

  const { header, transfer, debugNotes } = assembly;
  const object = yield* writeObject({
    ...contents,
    traceback:
      assembly.enabled.has('TRACEBACK') || assembly.enabled.has('DEBUG')
        ? tracebackCommands(
            { name: header.name, ...contents },
            debugNotes.symbols,
            debugNotes.lines,
          )
        : [],
    files: assembly.linkFiles,
    name: header.name,
    identification: header.identification,
    date: request.date,
    creator: ASSEMBLER_NAME,
    completion: diagnostics.some(({ severity }) => severity === 'W')
      ? COMPLETION.warning
      : COMPLETION.success,
    transfer: transfer && { psect: transfer.psect?.number ?? 0, offset: transfer.value },
  });
  return { object, listing, diagnostics };
}

/** The files that .LIBRARY directives name, for a caller that must open them beforehand. */
export function librariesNamedIn(sources: readonly InputFile[]): string[] {
  const specs = sources
    .flatMap(({ bytes }) => decodeText(bytes))
    .flatMap((line) => /^[^;]*?\.LIBRARY\s*([^\s\w])(.*?)\1/i.exec(line)?.[2] ?? []);
  return [...new Set(specs)];
}

function* readSource(assembly: Assembly): Work<void> {
  const { input } = assembly;
  const pace = new Pace(CHARACTERS_PER_STEP);
  while (!assembly.hasEnded && !assembly.isAborted) {
    const before = input.charactersRead;
    try {
      assembleNextStatement(assembly);
    } catch (error) {
      assembly.reportThrown(error);
    }
    if (pace.isDue(input.charactersRead - before + CHARACTERS_PER_STATEMENT)) yield;
  }
  const unterminated = input.conditionals.at(0);
  if (unterminated) assembly.report('UNTERMCOND', undefined, unterminated.place);
}

function assembleNextStatement(assembly: Assembly): void {
  const { input } = assembly;
  const line = input.nextStatement();
  if (line === undefined) {
    assembly.report('MISSINGEND', undefined, { ...input.place, statement: '' });
    assembly.hasEnded = true;
  } else if (input.conditionals.at(-1)?.isSkipping) {
    skipLine(assembly, line);
  } else {
    assembleFrom(assembly, new Cursor(line, input.nextLine));
  }
}

function assembleFrom(assembly: Assembly, cursor: Cursor): void {
  try {
    assembleStatement(assembly, cursor);
  } catch (error) {
    assembly.reportThrown(error);
    cursor.skipRest();
  }
}
