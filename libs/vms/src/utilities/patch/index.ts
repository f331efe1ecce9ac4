// The PATCH command: opens the file and its journal, and says how UPDATE is to write it.
import type { Command, ParsedCommand } from '../../cli';
import { Inspector, messageFor, readCommandFile, Symbols } from '../../debuggers';
import { RMS, SS } from '../../defs';
import { formatTime, type Frame, type Routine } from '../../exec';
import {
  findFile,
  formatSpec,
  hasFailedWith,
  type ParsedSpec,
  parseSpec,
  rewriteFile,
} from '../../files';
import { explaining, Failure, failure, openStream, putRecords, type Stream } from '../../rtl';
import { CorruptFileError, readDebugTable, readImage } from '../../toolchain';
import { type Input, isDiskFile, readInput, writeOutput } from '../file-access';
import { levelsIn } from './control-verbs';
import { Dialogue, withoutDcl } from './dialogue';
import { AbsoluteFile, ImageFile, type PatchedFile } from './patched-file';
import { Session } from './session';

const BANNER = '  PATCH  Version 4-00    15-Sep-1984';

function load({ name, bytes }: Input, isAbsolute: boolean): PatchedFile {
  try {
    // The bytes may be the disk's own.
    const copy = Uint8Array.from(bytes);
    return isAbsolute ? new AbsoluteFile(copy) : new ImageFile(readImage(copy));
  } catch (error) {
    if (!(error instanceof CorruptFileError)) throw error;
    const advice = 'PATCH/ABSOLUTE takes any file';
    throw failure(`%PATCH-F-BADIMG, ${name}: ${error.message}; ${advice}`, SS.BADIMGHDR);
  }
}

function* openJournal(frame: Frame, spec: ParsedSpec): Routine<Stream> {
  try {
    return yield* openStream(frame, spec, 'append');
  } catch (error) {
    if (!hasFailedWith(error, RMS.FNF)) throw error;
    return yield* openStream(frame, spec, 'write');
  }
}

/** A session's first UPDATE makes the new version, and later ones write over it. */
function saver(frame: Frame, command: ParsedCommand, input: Input): Session['options']['save'] {
  const { name, type } = parseSpec(frame, input.name);
  const output = parseSpec(frame, command.value('OUTPUT') ?? '', name + type);
  let written = command.has('NEW_VERSION', true) ? undefined : input.name;
  return function* (bytes) {
    if (!command.has('UPDATE', true)) return ['%PATCH-I-NOUPDATE, /NOUPDATE: no file is written'];
    if (written === undefined || !isDiskFile(parseSpec(frame, written)))
      written = yield* writeOutput(frame, 'PATCH-F', output, bytes, { attributes: input.header });
    else yield* rewriteFile(frame, yield* findFile(frame, parseSpec(frame, written)), () => bytes);
    return [`%PATCH-I-WRTFIL, updating image file ${written}`];
  };
}

function wantedLevels(command: ParsedCommand): number[] {
  try {
    return command.list('UPDATE').flatMap(levelsIn);
  } catch (error) {
    throw new Failure(SS.BADPARAM, messageFor('PATCH', error));
  }
}

/** In `PATCH @FILE`, the file's first line names the image, and the rest are commands. */
function* imageAndScript(frame: Frame, parameter: string): Routine<[string, string[]]> {
  if (!parameter.startsWith('@')) return [parameter, []];
  const [first = '', ...rest] = yield* readCommandFile(frame, 'PATCH', parameter.slice(1));
  return [first.replace(/^\$\s*\S+/, '').trim(), withoutDcl(rest)];
}

function* run(frame: Frame, command: ParsedCommand): Routine<number> {
  const [image, script] = yield* imageAndScript(frame, command.parameter(0));
  const spec = parseSpec(frame, image, '.EXE');
  const input = yield* readInput(frame, 'PATCH-F', spec);
  const file = load(input, command.has('ABSOLUTE'));
  const symbols = new Symbols(
    readDebugTable(file instanceof ImageFile ? file.image.debugTable : undefined),
  );
  const session = new Session(frame, file, new Inspector(symbols, file), {
    input: input.name,
    name: spec.name,
    wantedLevels: wantedLevels(command),
    save: saver(frame, command, input),
  });
  const journalSpec = parseSpec(frame, command.value('JOURNAL') ?? '', `${spec.name}.JNL`);
  const refusal = `%PATCH-F-OPENOUT, error opening ${formatSpec(journalSpec)} as output`;
  const journal = command.has('JOURNAL', true)
    ? yield* explaining(refusal, openJournal(frame, journalSpec))
    : undefined;
  const heading = [
    '',
    `IMAGE FILE BEING PATCHED:  "${input.name}"`,
    `DATE/TIME OF PATCH:        ${formatTime(frame.exec.timers.now)}`,
  ];
  if (journal) yield* putRecords(frame, journal, heading);

  const dialogue = new Dialogue(session, journal, script);
  yield* dialogue.say(['', BANNER, '']);
  if (file instanceof ImageFile && !symbols.hasLocals)
    yield* dialogue.say(['%PATCH-I-NOLCL, image does not contain local symbols']);
  if (file instanceof ImageFile && !symbols.hasGlobals)
    yield* dialogue.say(['%PATCH-I-NOGBL, some or all global symbols not accessible']);
  const status = yield* dialogue.run();
  if (session.hasUnsavedChanges)
    yield* dialogue.say(['%PATCH-I-NOTSAVED, the changes since the last UPDATE were not written']);
  for (const stream of [journal, session.commandFile]) yield* stream?.close?.(frame) ?? [];
  return status;
}

export const patch: Command = {
  name: 'PATCH',
  help: `Edits an image (.EXE), or with /ABSOLUTE the bytes of any file.
At its prompt, EXAMINE, DEPOSIT, REPLACE and INSERT work on data or instructions, UPDATE writes a new version, and HELP lists the rest.`,
  parameters: [{ name: 'File' }],
  qualifiers: {
    ABSOLUTE: { help: 'Takes each address for a place in the file, counting from 0.' },
    JOURNAL: {
      help: 'Names the journal (.JNL), which records the session. /NOJOURNAL keeps none.',
      value: 'optional',
    },
    NEW_VERSION: { help: '/NONEW_VERSION writes over the file itself.' },
    OUTPUT: { help: 'Names the file that UPDATE writes.', value: 'required' },
    UPDATE: {
      help: 'Applies only the patches with these ECO levels. /NOUPDATE writes no file.',
      value: 'optional list',
    },
  },
  run,
};
