// The MACRO command: opens the assembler's files and writes what it makes.
import { type Command, matchKeyword, type ParsedCommand } from '../../cli';
import { RMS, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { formatSpec, type ParsedSpec, parseSpec } from '../../files';
import { failure } from '../../rtl';
import {
  assemble,
  CorruptFileError,
  type InputFile,
  librariesNamedIn,
  type MacroLibrary,
  readMacroLibrary,
  systemLibraries,
} from '../../toolchain';
import { forEach, readInput } from '../file-access';
import { dateNow, parseInputs, reportDiagnostics, writeProduct } from './tools';

/** These need not be written out as files only to be read in again. */
const SYSTEM_LIBRARIES = new Map([
  ['DUA0:[SYSLIB]LIB.MLB;', systemLibraries.libMlb],
  ['DUA0:[SYSLIB]STARLET.MLB;', systemLibraries.starletMlb],
]);

interface Assembly {
  readonly sources: ParsedSpec[];
  readonly libraries: ParsedSpec[];
}

function* openLibrary(frame: Frame, spec: ParsedSpec): Routine<MacroLibrary> {
  const known = SYSTEM_LIBRARIES.get(formatSpec(spec));
  if (known) return known.library;
  const { name, bytes } = yield* readInput(frame, 'MACRO-F', spec);
  try {
    return readMacroLibrary(bytes);
  } catch (error) {
    if (!(error instanceof CorruptFileError)) throw error;
    throw failure(`%MACRO-F-BADLIB, cannot use ${name}: ${error.message}`, RMS.ACC);
  }
}

/** The assembler reports a .LIBRARY that cannot be opened, at its line. */
function* librariesWantedBy(
  frame: Frame,
  sources: readonly InputFile[],
): Routine<Map<string, MacroLibrary>> {
  const libraries = new Map<string, MacroLibrary>();
  for (const text of librariesNamedIn(sources)) {
    try {
      libraries.set(text, yield* openLibrary(frame, parseSpec(frame, text, '.MLB')));
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
    }
  }
  return libraries;
}

/** These qualifiers do what the directives of the same names would at the top of the source. */
function presetsOf(command: ParsedCommand): string[] {
  return ['ENABLE', 'DISABLE', 'SHOW']
    .filter((name) => command.has(name))
    .map((name) => `.${name} ${command.list(name).join()}`)
    .concat(debugOptionsOf(command).includes('SYMBOLS') ? '.ENABLE DEBUG' : []);
}

function debugOptionsOf(command: ParsedCommand): string[] {
  if (!command.has('DEBUG')) return command.has('DEBUG', true) ? ['TRACEBACK'] : [];
  const words = command.list('DEBUG').length > 0 ? command.list('DEBUG') : ['ALL'];
  return words
    .map((word) => matchKeyword(word, ['ALL', 'NONE', 'SYMBOLS', 'TRACEBACK']))
    .flatMap((option) => (option === 'ALL' ? ['SYMBOLS', 'TRACEBACK'] : option));
}

function* assembleOne(frame: Frame, command: ParsedCommand, assembly: Assembly): Routine<number> {
  const sources: InputFile[] = [];
  const libraries: MacroLibrary[] = [];
  for (const spec of assembly.sources) sources.push(yield* readInput(frame, 'MACRO-F', spec));
  for (const spec of assembly.libraries) libraries.push(yield* openLibrary(frame, spec));
  if (sources.length === 0)
    throw failure('%MACRO-F-NOSOURCE, a library is not a source file', RMS.FNF);
  const named = yield* librariesWantedBy(frame, sources);
  const { object, listing, diagnostics } = yield* assemble({
    sources,
    libraries,
    openLibrary: (text) => named.get(text),
    listing: command.has('LIST'),
    crossReference: command.has('CROSS_REFERENCE'),
    presets: presetsOf(command),
    traceback: debugOptionsOf(command).includes('TRACEBACK'),
    date: dateNow(frame),
  });
  const status = yield* reportDiagnostics(frame, diagnostics);
  const name = assembly.sources[0].name || 'MAIN';
  if (command.has('OBJECT', true))
    yield* writeProduct(frame, command, 'OBJECT', `${name}.OBJ`, object);
  yield* writeProduct(frame, command, 'LIST', `${name}.LIS`, listing);
  return status;
}

export const macro: Command = {
  name: 'MACRO',
  help: `Assembles MACRO-32 source files (.MAR) into object modules (.OBJ).
Files joined by plus signs make one module; commas separate assemblies. STARLET.MLB is always searched. For the executive's macros, add +SYS$LIBRARY:LIB/LIBRARY.`,
  parameters: [{ name: 'File', form: 'list' }],
  qualifiers: {
    CROSS_REFERENCE: { help: 'With /LIST, lists the lines that define and use each symbol.' },
    DEBUG: {
      help: 'Adds local symbols and line numbers for the debugger. Its values are ALL, SYMBOLS, TRACEBACK and NONE. /NODEBUG leaves out the traceback records too.',
      value: 'optional list',
    },
    DISABLE: { help: 'Starts as after .DISABLE with these options.', value: 'list' },
    ENABLE: { help: 'Starts as after .ENABLE with these options.', value: 'list' },
    LIBRARY: { help: 'The file before it is a macro library (.MLB).', isPositional: true },
    LIST: { help: 'Writes a listing (.LIS).', value: 'optional' },
    OBJECT: { help: 'Names the object file. /NOOBJECT writes none.', value: 'optional' },
    SHOW: { help: 'Starts as after .SHOW with these options, such as BINARY.', value: 'list' },
  },
  run(frame, command) {
    const items = command.items(0);
    const specs = parseInputs(frame, items, (item) => (item.has('LIBRARY') ? '.MLB' : '.MAR'));
    const assemblies: Assembly[] = [];
    items.forEach((item, index) => {
      const isLibrary = item.has('LIBRARY');
      if (index === 0 || !(item.isConcatenated || isLibrary))
        assemblies.push({ sources: [], libraries: [] });
      assemblies[assemblies.length - 1][isLibrary ? 'libraries' : 'sources'].push(specs[index]);
    });
    return forEach(frame, assemblies, (assembly) => assembleOne(frame, command, assembly));
  },
};
