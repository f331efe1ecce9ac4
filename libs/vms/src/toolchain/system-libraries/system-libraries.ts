// STARLET.MLB, LIB.MLB and STARLET.OLB, made from the table of definitions. Nothing is made until
// it is asked for, and then only once: a small program pays only for the macros that it calls.
import {
  bytesOf,
  DEFINITION_MODULES,
  VECTOR_ADDRESSES,
  type DefinitionModule,
  type Symbols,
} from '../../defs';
import { macrosIn } from '../librarian/librarian';
import {
  macroLibraryOf,
  macroModule,
  objectLibraryOf,
  writeLibraryFile,
  type LibraryKind,
  type LibraryModule,
} from '../librarian/library-file';
import { symbolTableModule } from '../object/module';
import { writeObject } from '../object/write-object';
import type { MacroLibrary, ObjectLibrary } from '../types';
import { finish } from '../work';
import { editMacros } from './edit-macros';
import libSource from './lib.mar';
import { rmsMacros } from './rms-macros';
import { macroText, serviceMacros } from './service-macros';
import starletSource from './starlet.mar';

export interface SystemLibrary<Library> {
  readonly library: Library;
  /** The same as a library file. */
  readonly bytes: Uint8Array;
}

export const systemLibraries: {
  readonly starletMlb: SystemLibrary<MacroLibrary>;
  readonly libMlb: SystemLibrary<MacroLibrary>;
  readonly starletOlb: SystemLibrary<ObjectLibrary>;
  /** The executive's offsets and codes, as a symbol table. */
  readonly sysdefStb: () => Uint8Array;
} = {
  starletMlb: systemLibrary('macro', macroLibraryOf, starletMacros),
  libMlb: systemLibrary('macro', macroLibraryOf, () => [
    ...writtenMacros(libSource),
    ...definitionsIn('LIB').map(definitionMacro),
  ]),
  starletOlb: systemLibrary('object', objectLibraryOf, () => [
    symbolModule('SYS$P1_VECTOR', VECTOR_ADDRESSES),
    ...definitionsIn('STARLET').map(({ name, symbols }) => symbolModule(`SYS$${name}DEF`, symbols)),
  ]),
  sysdefStb: once(() =>
    symbolTableFile(
      'SYSDEF',
      Object.fromEntries(definitionsIn('LIB').flatMap(({ symbols }) => Object.entries(symbols))),
    ),
  ),
};

/** An object file that defines absolute global symbols and nothing else, such as SYSDEF.STB. */
export function symbolTableFile(name: string, symbols: Symbols): Uint8Array {
  const header = { name, identification: 'V04-000', date: '', creator: 'Table of definitions' };
  const definitions = Object.entries(symbols).map(([symbol, value]) => ({ name: symbol, value }));
  return finish(writeObject(symbolTableModule(header, definitions)));
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function systemLibrary<Library>(
  kind: LibraryKind,
  libraryOf: (modules: LibraryModule[]) => Library,
  makeModules: () => LibraryModule[],
): SystemLibrary<Library> {
  const modules = once(makeModules);
  const library = once(() => libraryOf(modules()));
  const bytes = once(() => writeLibraryFile({ kind, modules: modules() }));
  return {
    get library() {
      return library();
    },
    get bytes() {
      return bytes();
    },
  };
}

/** A $xxxDEF from the table of definitions takes the place of a service's own of that name. */
function starletMacros(): LibraryModule[] {
  const modules = [
    ...writtenMacros(starletSource),
    ...serviceMacros(),
    ...rmsMacros(),
    ...editMacros(),
    ...['LIB', 'MTH', 'OTS', 'STR'].map(routinesMacro),
    ...definitionsIn('STARLET').map(definitionMacro),
  ];
  return [...new Map(modules.map((module) => [module.name, module])).values()];
}

function writtenMacros(source: string): LibraryModule[] {
  return finish(macrosIn({ name: '', bytes: bytesOf(source) }, []));
}

function definitionsIn(library: DefinitionModule['library']): DefinitionModule[] {
  return DEFINITION_MODULES.filter((module) => module.library === library);
}

/** `$SSDEF GLOBAL` makes the symbols global. Once called, the macro makes itself empty. */
function definitionMacro({ name, symbols }: DefinitionModule): LibraryModule {
  const macro = `$${name}DEF`;
  return macroModule(macro, () =>
    macroText(macro, '$GBL,$IS=<=>', [
      '.IF\tIDN,$GBL,GLOBAL',
      `${macro}\t,<==>`,
      '.IFF',
      '.ENABLE\tSUPPRESSION',
      ...Object.entries(symbols).map(([symbol, value]) => `${symbol} $IS ${value}`),
      '.DISABLE\tSUPPRESSION',
      `.MACRO\t${macro}\t$SCOPE`,
      '.ENDM',
      '.ENDC',
    ]),
  );
}

/** `$LIB$ROUTINESDEF` and its kin declare a facility's routines, as .DISABLE GLOBAL requires. */
function routinesMacro(facility: string): LibraryModule {
  const macro = `$${facility}$ROUTINESDEF`;
  return macroModule(macro, () => {
    const names = Object.keys(VECTOR_ADDRESSES).filter((name) => name.startsWith(`${facility}$`));
    return macroText(
      macro,
      '',
      names.map((name) => `.EXTERNAL\t${name}`),
    );
  });
}

function symbolModule(name: string, symbols: Symbols): LibraryModule {
  return { name, symbols: Object.keys(symbols), bytes: once(() => symbolTableFile(name, symbols)) };
}
