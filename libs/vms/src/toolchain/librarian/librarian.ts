// What the LIBRARY command does. A change gives back a whole new library, or after an error none,
// so that a library is never left half changed.
import { matchesWildcard, upcase } from '../../defs';
import { decodeText } from '../../text';
import { ByteWriter } from '../binary';
import { CorruptFileError, hasErrors, type Diagnostic } from '../diagnostic';
import { directiveOf, nestingChange } from '../macro/body';
import { MAX_NAME_LENGTH } from '../object/module';
import { readObjectFile } from '../object/read-object';
import { byName } from '../report-text';
import type { InputFile } from '../types';
import { Pace, type Work } from '../work';
import {
  macroModule,
  readLibraryFile,
  writeLibraryFile,
  type LibraryContents,
  type LibraryKind,
  type LibraryModule,
} from './library-file';

const LINES_PER_STEP = 1000;

export interface LibraryUpdate {
  library: InputFile;
  /** Macro sources or object files, according to the library's kind. */
  files: readonly InputFile[];
  /** /REPLACE and not /INSERT: a module takes the place of one of its name. @default false */
  replace?: boolean;
}

export interface LibraryChange {
  /** Absent after an error. */
  library?: Uint8Array;
  /** The names of the modules put in or taken out. */
  modules: string[];
  diagnostics: Diagnostic[];
}

export function createLibrary(kind: LibraryKind): Uint8Array {
  return writeLibraryFile({ kind, modules: [] });
}

export function* updateLibrary({ library, files, replace }: LibraryUpdate): Work<LibraryChange> {
  const diagnostics: Diagnostic[] = [];
  const contents = open(library, diagnostics);
  if (!contents) return { modules: [], diagnostics };
  const modules = new Map(contents.modules.map((module) => [module.name, module]));
  const added: string[] = [];
  for (const file of files) {
    const found = yield* (contents.kind === 'macro' ? macrosIn : objectsIn)(file, diagnostics);
    for (const module of found) {
      if (!replace && modules.has(module.name)) {
        diagnostics.push(
          error('DUPMODULE', `module ${module.name} is already in ${library.name}`, file),
        );
      }
      modules.set(module.name, module);
      added.push(module.name);
    }
  }
  checkSymbolsDiffer([...modules.values()], library, diagnostics);
  return change({ kind: contents.kind, modules: [...modules.values()] }, added, diagnostics);
}

/** Here and below, a pattern may hold the wildcards * and %. */
export function deleteModules(library: InputFile, patterns: readonly string[]): LibraryChange {
  const diagnostics: Diagnostic[] = [];
  const contents = open(library, diagnostics);
  if (!contents) return { modules: [], diagnostics };
  const chosen = choose(contents, patterns, library, diagnostics);
  const modules = contents.modules.filter((module) => !chosen.has(module));
  return change(
    { kind: contents.kind, modules },
    [...chosen].map(({ name }) => name),
    diagnostics,
  );
}

/** The modules as one macro source or object file. */
export function extractModules(
  library: InputFile,
  patterns: readonly string[],
): { bytes?: Uint8Array; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const contents = open(library, diagnostics);
  const file = new ByteWriter();
  for (const module of contents ? choose(contents, patterns, library, diagnostics) : []) {
    file.bytes(module.bytes());
  }
  return { bytes: hasErrors(diagnostics) ? undefined : file.take(), diagnostics };
}

/** With `names`, each object module is followed by its global symbols. */
export function listLibrary(
  library: InputFile,
  { date, names }: { date: string; names?: boolean },
): { lines: string[]; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const contents = open(library, diagnostics);
  if (!contents) return { lines: [], diagnostics };
  const { kind, modules } = contents;
  const symbolCount = modules.reduce((sum, { symbols }) => sum + symbols.length, 0);
  const entries = modules.flatMap(({ name, symbols }) =>
    names && kind === 'object'
      ? [`Module ${name}`, ...symbols.toSorted().map((symbol) => `    ${symbol}`), '']
      : [name],
  );
  const lines = [
    `Directory of ${kind.toUpperCase()} library ${library.name} on ${date}`,
    `Number of modules: ${String(modules.length).padStart(6)}        Other entries: ${String(symbolCount).padStart(6)}`,
    '',
    ...entries,
  ];
  return { lines, diagnostics };
}

function error(ident: string, text: string, file: InputFile, line?: number): Diagnostic {
  return { severity: 'E', facility: 'LIBRAR', ident, text, file: file.name, line };
}

function formatError(thrown: unknown, file: InputFile): Diagnostic {
  if (!(thrown instanceof CorruptFileError)) throw thrown;
  return error('BADFORMAT', thrown.message, file);
}

function open(library: InputFile, diagnostics: Diagnostic[]): LibraryContents | undefined {
  try {
    const contents = readLibraryFile(library.bytes);
    contents.modules.sort(byName);
    return contents;
  } catch (thrown) {
    diagnostics.push(formatError(thrown, library));
    return undefined;
  }
}

function change(
  contents: LibraryContents,
  modules: string[],
  diagnostics: Diagnostic[],
): LibraryChange {
  if (hasErrors(diagnostics)) return { modules: [], diagnostics };
  return { library: writeLibraryFile(contents), modules, diagnostics };
}

function choose(
  { modules }: LibraryContents,
  patterns: readonly string[],
  library: InputFile,
  diagnostics: Diagnostic[],
): Set<LibraryModule> {
  return new Set(
    patterns.flatMap((pattern) => {
      const matching = modules.filter(({ name }) => matchesWildcard(name, upcase(pattern)));
      if (matching.length === 0) {
        diagnostics.push(error('NOMTCHFOU', `no matches found for ${pattern}`, library));
      }
      return matching;
    }),
  );
}

function checkSymbolsDiffer(
  modules: readonly LibraryModule[],
  library: InputFile,
  diagnostics: Diagnostic[],
): void {
  const owners = new Map<string, string>();
  for (const { name, symbols } of modules) {
    for (const symbol of symbols) {
      const owner = owners.get(symbol);
      if (owner) {
        diagnostics.push(
          error('DUPGLOBAL', `global symbol ${symbol} is in both ${owner} and ${name}`, library),
        );
      }
      owners.set(symbol, name);
    }
  }
}

function* objectsIn(file: InputFile, diagnostics: Diagnostic[]): Work<LibraryModule[]> {
  try {
    return (yield* readObjectFile(file.bytes)).map(({ module, bytes }) => ({
      name: module.name,
      symbols: module.definitions.filter(({ weak }) => !weak).map(({ name }) => name),
      bytes: () => bytes,
    }));
  } catch (thrown) {
    diagnostics.push(formatError(thrown, file));
    return [];
  }
}

/** Each outermost definition is a module. Text between definitions is left out. */
export function* macrosIn(file: InputFile, diagnostics: Diagnostic[]): Work<LibraryModule[]> {
  const lines = decodeText(file.bytes);
  const modules: LibraryModule[] = [];
  const pace = new Pace(LINES_PER_STEP);
  let [name, first, depth] = ['', 0, 0];
  for (const [index, line] of lines.entries()) {
    if (pace.isDue()) yield;
    if (depth === 0) {
      const found = directiveOf(line);
      if (found?.directive !== '.MACRO') continue;
      [name, first] = [found.operand ?? '', index];
      if (name === '' || name.length > MAX_NAME_LENGTH) {
        diagnostics.push(
          error(
            'MACNAMLNG',
            `a macro's name has 1 to ${MAX_NAME_LENGTH} characters`,
            file,
            index + 1,
          ),
        );
      }
    }
    depth += nestingChange(line);
    if (depth > 0) continue;
    const text = `${lines.slice(first, index + 1).join('\n')}\n`;
    modules.push(macroModule(name, () => text));
  }
  if (depth > 0) {
    diagnostics.push(error('NOMTCHENDM', `no matching .ENDM for macro ${name}`, file, first + 1));
  } else if (modules.length === 0) {
    diagnostics.push(error('NOMACFOUND', 'no macro definitions found', file));
  }
  return modules;
}
