// Macro and object libraries, in memory and on disk. The file format is our own:
//   the signature, a version byte, a kind byte, a longword count of modules; then for each module
//   its counted name, a longword count of symbols, their counted names, a longword size, its bytes.
import { bytesOf, textOf } from '../../defs';
import { ByteReader, ByteWriter } from '../binary';
import { CorruptFileError } from '../diagnostic';
import type { MacroLibrary, ObjectLibrary } from '../types';

const SIGNATURE = 'VAXCLUSTER LIBRARY\0';
const VERSION = 1;
const KINDS = ['object', 'macro'] as const;

export type LibraryKind = (typeof KINDS)[number];

export interface LibraryModule {
  name: string;
  /** The global symbols by which the linker can find it. */
  symbols: string[];
  /** A function, so that a system library need make only the modules that are used. */
  bytes: () => Uint8Array;
}

export interface LibraryContents {
  kind: LibraryKind;
  modules: LibraryModule[];
}

export function macroModule(name: string, text: () => string): LibraryModule {
  return { name, symbols: [], bytes: () => bytesOf(text()) };
}

export function writeLibraryFile({ kind, modules }: LibraryContents): Uint8Array {
  const file = new ByteWriter()
    .text(SIGNATURE)
    .byte(VERSION)
    .byte(KINDS.indexOf(kind))
    .long(modules.length);
  for (const module of modules) {
    file.counted(module.name).long(module.symbols.length);
    for (const symbol of module.symbols) file.counted(symbol);
    const bytes = module.bytes();
    file.long(bytes.length).bytes(bytes);
  }
  return file.take();
}

export function readLibraryFile(bytes: Uint8Array, wantedKind?: LibraryKind): LibraryContents {
  if (textOf(bytes.subarray(0, SIGNATURE.length)) !== SIGNATURE) {
    throw new CorruptFileError('the file is not a library');
  }
  const file = new ByteReader(bytes, 'the library').seek(SIGNATURE.length);
  const version = file.byte();
  if (version !== VERSION)
    throw new CorruptFileError(
      `the library has format ${version}, and this release reads only format ${VERSION}`,
    );
  const kind = KINDS.at(file.byte());
  if (!kind) throw new CorruptFileError('the library is of an unknown kind');
  if (wantedKind && kind !== wantedKind) {
    throw new CorruptFileError(`the library holds ${kind} modules, not ${wantedKind} modules`);
  }
  const modules = readList(file, (): LibraryModule => {
    const [name, symbols, body] = [
      file.counted(),
      readList(file, () => file.counted()),
      file.bytes(file.long()),
    ];
    return { name, symbols, bytes: () => body };
  });
  return { kind, modules };
}

function readList<Item>(file: ByteReader, readItem: () => Item): Item[] {
  const items: Item[] = [];
  for (let count = file.long(); count > 0; count--) items.push(readItem());
  return items;
}

export function macroLibraryOf(modules: readonly LibraryModule[]): MacroLibrary {
  const byName = new Map(modules.map((module) => [module.name, module]));
  return {
    kind: 'macro',
    moduleNames: () => [...byName.keys()],
    module(name) {
      const module = byName.get(name);
      return module && textOf(module.bytes());
    },
  };
}

export function objectLibraryOf(modules: readonly LibraryModule[]): ObjectLibrary {
  const byName = new Map(modules.map((module) => [module.name, module]));
  const index = new Map(
    modules.flatMap(({ name, symbols }) => symbols.map((symbol) => [symbol, name])),
  );
  return {
    kind: 'object',
    moduleNames: () => [...byName.keys()],
    module: (name) => byName.get(name)?.bytes(),
    moduleDefining: (symbol) => index.get(symbol),
    symbolsOf: (name) => byName.get(name)?.symbols ?? [],
  };
}

export function readMacroLibrary(bytes: Uint8Array): MacroLibrary {
  return macroLibraryOf(readLibraryFile(bytes, 'macro').modules);
}

export function readObjectLibrary(bytes: Uint8Array): ObjectLibrary {
  return objectLibraryOf(readLibraryFile(bytes, 'object').modules);
}

/** For a file that may be of either kind. */
export function readLibrary(bytes: Uint8Array): MacroLibrary | ObjectLibrary {
  const { kind, modules } = readLibraryFile(bytes);
  return kind === 'macro' ? macroLibraryOf(modules) : objectLibraryOf(modules);
}
