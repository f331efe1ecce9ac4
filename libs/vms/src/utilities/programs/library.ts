// The LIBRARY command: opens the librarian's files. A library is changed in place, whole or not at all.
import { type Command, type ParsedCommand, syntaxError } from '../../cli';
import { CLI, RMS, succeeded, textOf, VmsError } from '../../defs';
import { fao, type Frame, type Routine } from '../../exec';
import { formatSpec, hasWildcard, type ParsedSpec, parseSpec, rewriteFile } from '../../files';
import { explaining } from '../../rtl';
import {
  createLibrary,
  deleteModules,
  extractModules,
  type InputFile,
  type LibraryChange,
  listLibrary,
  updateLibrary,
} from '../../toolchain';
import {
  display,
  log,
  LOG_QUALIFIER,
  parseList,
  readInput,
  searchFiles,
  writeOutput,
} from '../file-access';
import { dateNow, reportDiagnostics } from './tools';

const KINDS = {
  macro: { library: '.MLB', module: '.MAR' },
  object: { library: '.OLB', module: '.OBJ' },
} as const;

function* readModules(frame: Frame, specs: readonly ParsedSpec[]): Routine<InputFile[]> {
  const files: InputFile[] = [];
  for (const spec of specs) {
    const matches = hasWildcard(formatSpec(spec))
      ? yield* searchFiles(frame, 'LIBRAR-F', spec)
      : [spec];
    for (const file of matches) files.push(yield* readInput(frame, 'LIBRAR-F', file));
  }
  return files;
}

function* change(
  command: ParsedCommand,
  library: InputFile,
  files: readonly InputFile[],
): Routine<LibraryChange> {
  if (command.has('DELETE')) return deleteModules(library, command.list('DELETE'));
  return yield* updateLibrary({
    library,
    files,
    replace: !command.has('INSERT') && !command.has('CREATE'),
  });
}

/** Refuses to write over what someone else has changed since it was read. */
function writeBack(frame: Frame, before: InputFile, after: Uint8Array): Routine {
  const rewrite = rewriteFile(frame, parseSpec(frame, before.name), (bytes) => {
    if (textOf(bytes) !== textOf(before.bytes)) throw new VmsError(RMS.FLK);
    return after;
  });
  return explaining(`%LIBRAR-F-OPENOUT, error opening ${before.name} as output`, rewrite);
}

function* extract(
  frame: Frame,
  command: ParsedCommand,
  library: InputFile,
  defaults: string,
): Routine<number> {
  const { bytes, diagnostics } = extractModules(library, command.list('EXTRACT'));
  if (bytes)
    yield* writeOutput(
      frame,
      'LIBRAR-F',
      parseSpec(frame, command.value('OUTPUT') ?? '', defaults),
      bytes,
    );
  return yield* reportDiagnostics(frame, diagnostics);
}

function* run(frame: Frame, command: ParsedCommand): Routine<number | void> {
  const kind =
    command.has('MACRO') || parseSpec(frame, command.parameter(0)).type === '.MLB'
      ? 'macro'
      : 'object';
  const spec = parseSpec(frame, command.parameter(0), KINDS[kind].library);
  const files = yield* readModules(frame, parseList(frame, command.texts(1), KINDS[kind].module));
  const isNew = command.has('CREATE');
  const isChanged = isNew || files.length > 0 || command.has('DELETE');
  if (command.has('DELETE') && files.length > 0) throw syntaxError(CLI.CONFLICT, 'DELETE');
  if (!isChanged && !command.has('LIST') && !command.has('EXTRACT')) throw syntaxError(CLI.INSFPRM);

  let library = isNew
    ? { name: formatSpec(spec), bytes: createLibrary(kind) }
    : yield* readInput(frame, 'LIBRAR-F', spec);
  let status: number | undefined;
  if (command.has('EXTRACT'))
    status = yield* extract(frame, command, library, spec.name + KINDS[kind].module);
  if (isChanged && (status === undefined || succeeded(status))) {
    const { library: bytes, modules, diagnostics } = yield* change(command, library, files);
    status = yield* reportDiagnostics(frame, diagnostics);
    if (!bytes) return status;
    if (!isNew) yield* writeBack(frame, library, bytes);
    library = {
      name: isNew ? yield* writeOutput(frame, 'LIBRAR-F', spec, bytes) : library.name,
      bytes,
    };
    const done = command.has('DELETE')
      ? 'DELETED, module !AS deleted from'
      : 'INSERTED, module !AS inserted in';
    for (const module of modules)
      yield* log(frame, command, fao(`%LIBRAR-S-${done} !AS`, module, library.name));
  }
  if (!command.has('LIST')) return status;
  const { lines, diagnostics } = listLibrary(library, {
    date: dateNow(frame),
    names: command.has('NAMES'),
  });
  yield* display(frame, 'LIBRARY', command.value('LIST'), lines);
  return diagnostics.length > 0 ? yield* reportDiagnostics(frame, diagnostics) : status;
}

export const library: Command = {
  name: 'LIBRARY',
  help: `Creates, changes or lists an object library (.OLB) or a macro library (.MLB).
Given files, it puts their modules in, replacing any of the same names.`,
  parameters: [{ name: 'Library' }, { name: 'File', form: 'list', isOptional: true }],
  qualifiers: {
    CREATE: { help: 'Makes a new library.' },
    DELETE: { help: 'Takes these modules out.', value: 'list' },
    EXTRACT: { help: 'Copies these modules to a file.', value: 'list' },
    INSERT: { help: 'A module that is already there is an error.' },
    LIST: { help: 'Lists the modules.', value: 'optional' },
    LOG: LOG_QUALIFIER,
    MACRO: { help: 'It is a macro library.' },
    NAMES: { help: "With /LIST, shows each module's global symbols." },
    OBJECT: { help: 'It is an object library. This is the default.' },
    OUTPUT: { help: 'Names the file for /EXTRACT.', value: 'required' },
    REPLACE: { help: 'A module replaces one of its name. This is the default.' },
  },
  run,
};
