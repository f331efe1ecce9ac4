// Entering and leaving command levels. Each has its own SYS$INPUT, and may have its own SYS$OUTPUT:
// executive-mode logical names, which a user's own definitions hide but cannot remove.
import { Mode } from '@vaxcluster/vax';
import { syntaxError } from '../cli';
import { CLI, VmsError } from '../defs';
import type { Frame, Routine } from '../exec';
import { formatSpec, parseSpec } from '../files';
import {
  check,
  explaining,
  holdStream,
  openStream,
  putLines,
  releaseStream,
  report,
  type Stream,
} from '../rtl';
import { MAX_PARAMETERS, MAX_PROCEDURE_DEPTH } from './limits';
import type { Procedure } from './procedure';
import { type Context, Level } from './session';

const LINES_PER_YIELD = 256;

export function translationIn({ exec }: Frame, name: string, mode: number): string | undefined {
  const entry = exec.logicalNames.find(name, ['process'], { mode })?.entry;
  return entry?.mode === mode ? entry.translation : undefined;
}

function redirect(frame: Frame, level: Level, name: string, translation: string): void {
  level.outerTranslations.set(name, translationIn(frame, name, Mode.executive) ?? translation);
  check(frame.exec.logicalNames.define('process', name, translation, Mode.executive));
}

export function* openOutput(frame: Frame, text: string): Routine<Stream> {
  const spec = parseSpec(frame, text, '.LIS');
  return yield* explaining(
    `%DCL-E-OPENOUT, error opening ${formatSpec(spec)} as output`,
    openStream(frame, spec, 'write'),
  );
}

function dataLines({ session }: Context, procedure: Procedure): Stream {
  return {
    name: procedure.name,
    *get(frame): Routine<string | undefined> {
      const line = procedure.nextDataLine();
      if (line !== undefined && session.verifiesData) yield* putLines(frame, [line]);
      if (procedure.position % LINES_PER_YIELD === 0) yield;
      return line;
    },
  };
}

export function* enterProcedure(
  context: Context,
  procedure: Procedure,
  parameters: readonly string[],
  output?: string,
): Routine {
  const { frame, session } = context;
  if (parameters.length > MAX_PARAMETERS) throw syntaxError(CLI.DEFOVF);
  if (session.levels.length > MAX_PROCEDURE_DEPTH) throw syntaxError(CLI.STKOVF);
  const outputStream = output === undefined ? undefined : yield* openOutput(frame, output);
  const level = new Level({ kind: 'procedure', procedure });
  level.seesGlobalSymbols = session.level.seesGlobalSymbols;
  for (let index = 0; index < MAX_PARAMETERS; index++)
    level.symbols.set(`P${index + 1}`, parameters[index] ?? '');
  redirect(frame, level, 'SYS$INPUT', holdStream(frame, dataLines(context, procedure)));
  // A batch job's outermost procedure stands in for a terminal.
  if (session.isBatchJob && session.levels.length === 1)
    redirect(frame, level, 'SYS$COMMAND', holdStream(frame, dataLines(context, procedure)));
  session.levels.push(level);
  if (outputStream) redirect(frame, level, 'SYS$OUTPUT', holdStream(frame, outputStream));
}

export function enterInterruption({ frame, session }: Context): void {
  const level = new Level({ kind: 'interruption' });
  for (const name of ['SYS$INPUT', 'SYS$OUTPUT'])
    redirect(frame, level, name, `_${frame.pcb.terminal}`);
  session.levels.push(level);
}

export function* leaveLevel({ frame, session }: Context): Routine {
  const { logicalNames } = frame.exec;
  const { outerTranslations, procedure } = session.level;
  session.levels.pop();
  if (procedure) logicalNames.remove('process', 'SYS$INPUT', Mode.supervisor);
  for (const [name, outer] of outerTranslations) {
    const own = translationIn(frame, name, Mode.executive);
    logicalNames.define('process', name, outer, Mode.executive);
    try {
      if (own !== undefined) yield* releaseStream(frame, own);
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      yield* report(frame, error);
    }
  }
}

/** Leaves levels until only `count` are left. */
export function* unwind(context: Context, count = 1): Routine {
  while (context.session.levels.length > count) yield* leaveLevel(context);
}

/** For commands that make sense only in a procedure. */
export function currentProcedure({ session }: Context): Procedure {
  const { procedure } = session.level;
  if (!procedure) throw syntaxError(CLI.NOCMDPROC);
  return procedure;
}
