// Commands that enter and leave procedures and subroutines.
import { normalize, type ParsedCommand, syntaxError, unquote } from '../../cli';
import { CLI, INHIBIT_MESSAGE, succeeded } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { FILE_ACCESS, findFile, formatSpec, isDiskFile, parseSpec, readFile } from '../../files';
import { checkTextSize, explaining, getRecord, openStream, type Stream } from '../../rtl';
import { decodeText } from '../../text';
import { exitProcedure, logOut, showStatus } from '../completion';
import { evaluate } from '../expression';
import { abandon } from '../images';
import { currentProcedure, enterProcedure, leaveLevel } from '../levels';
import { MAX_PROCEDURE_BYTES } from '../limits';
import { Procedure } from '../procedure';
import type { BuiltIn, Context } from '../session';
import { integerOf } from '../values';

const PARAMETERS = { name: 'P1 ... P8', form: 'rest', isOptional: true } as const;
const QUALIFIERS = { OUTPUT: { help: 'Sends its output to a file.', value: 'required' } } as const;

/** Quotation marks are removed only from a parameter that starts with one. */
function parametersIn(text: string): string[] {
  const words = normalize(text).match(/(?:"[^"]*"?|[^ "])+/g) ?? [];
  return words.map((word) => (word.startsWith('"') ? unquote(word) : word));
}

function enter(context: Context, procedure: Procedure, command: ParsedCommand): Routine {
  return enterProcedure(
    context,
    procedure,
    parametersIn(command.parameter(1)),
    command.value('OUTPUT'),
  );
}

/** For @SYS$INPUT, a terminal or a task. */
function* readToEnd(frame: Frame, stream: Stream): Routine<Procedure> {
  const lines: string[] = [];
  try {
    for (let sizeBytes = 0; ; checkTextSize(sizeBytes, MAX_PROCEDURE_BYTES)) {
      const line = yield* getRecord(frame, stream, { prompt: '_$ ' });
      if (line === undefined) return new Procedure(stream.name, lines);
      lines.push(line);
      sizeBytes += line.length + 1;
    }
  } finally {
    if (stream.close) yield* stream.close(frame);
  }
}

function* load(frame: Frame, text: string): Routine<Procedure> {
  const spec = parseSpec(frame, text, '.COM');
  function* read(): Routine<Procedure> {
    if (!isDiskFile(spec)) return yield* readToEnd(frame, yield* openStream(frame, spec, 'read'));
    const file = yield* findFile(frame, spec);
    checkTextSize(file.sizeBytes, MAX_PROCEDURE_BYTES);
    return new Procedure(
      formatSpec(file),
      decodeText(yield* readFile(frame, file, FILE_ACCESS.execute)),
    );
  }
  return yield* explaining(`%DCL-E-OPENIN, error opening ${formatSpec(spec)} as input`, read());
}

const at: BuiltIn = {
  name: '@',
  help: 'Runs a command procedure, with up to eight parameters. The default file type is .COM.',
  parameters: [{ name: 'File' }, PARAMETERS],
  qualifiers: QUALIFIERS,
  keepsStatus: true,
  endsInterruption: true,
  *perform(context, command) {
    yield* enter(context, yield* load(context.frame, command.parameter(0)), command);
  },
};

const call: BuiltIn = {
  name: 'CALL',
  help: 'Runs a labelled SUBROUTINE at a new command level, with up to eight parameters.',
  parameters: [{ name: 'Label', form: 'name' }, PARAMETERS],
  qualifiers: QUALIFIERS,
  keepsStatus: true,
  perform(context, command) {
    const subroutine = currentProcedure(context).findSubroutine(command.parameter(0));
    if (!subroutine) throw syntaxError(CLI.USCALL, command.parameter(0));
    return enter(context, subroutine, command);
  },
};

const subroutine: BuiltIn = {
  name: 'SUBROUTINE',
  help: 'After a label, starts a subroutine for CALL. Reached in any other way, the subroutine is skipped.',
  keepsStatus: true,
  perform(context) {
    const procedure = currentProcedure(context);
    const end = procedure.findBlockEnd('ENDSUBROUTINE')?.end;
    procedure.position = end ?? procedure.lines.length;
    if (end === undefined) throw syntaxError(CLI.INVCALL);
  },
};

const endSubroutine: BuiltIn = {
  name: 'ENDSUBROUTINE',
  help: 'Ends a subroutine, and returns from it as EXIT does.',
  keepsStatus: true,
  perform(context) {
    if (currentProcedure(context).entry === 0) throw syntaxError(CLI.INVCALL);
    return exitProcedure(context, context.session.status);
  },
};

const exit: BuiltIn = {
  name: 'EXIT',
  help: `Leaves a procedure or subroutine, with the given status or else $STATUS.
After Ctrl/Y, ends the interrupted image, which first calls its exit handlers.`,
  parameters: [{ name: 'Status', form: 'rest', isOptional: true }],
  keepsStatus: true,
  *perform(context, command) {
    const { session } = context;
    const { kind } = session.level.source;
    if (kind === 'interruption') return yield* abandon(context, undefined);
    const given =
      command.parameter(0) === ''
        ? undefined
        : integerOf(yield* evaluate(context, command.parameter(0)));
    if (kind === 'procedure') yield* leaveLevel(context);
    if (given !== undefined) yield* showStatus(context, given);
    const status = given ?? session.status | (succeeded(session.status) ? 0 : INHIBIT_MESSAGE);
    if (kind !== 'list' && kind !== 'device') return status;
    session.status = status;
    return yield* logOut(context);
  },
};

const deck: BuiltIn = {
  name: 'DECK',
  help: 'In a procedure, starts data lines that may begin with a dollar sign. EOD ends them.',
  qualifiers: { DOLLARS: { help: 'Gives another line to end them.', value: 'optional' } },
  keepsStatus: true,
  perform: (context) => void currentProcedure(context),
};

const eod: BuiltIn = {
  name: 'EOD',
  help: 'In a procedure, marks the end of data lines.',
  keepsStatus: true,
  perform: (context) => void currentProcedure(context),
};

export const PROCEDURE_COMMANDS = [at, call, subroutine, endSubroutine, exit, deck, eod];
