// What goes into and comes out of the assembler, the linker and the librarian.
// Text is a string of bytes, one character each. A date reads `16-SEP-1984 04:00:00.00`.
import type { Diagnostic } from './diagnostic';

export interface InputFile {
  /** The file's specification, as messages, listings and maps show it. */
  name: string;
  bytes: Uint8Array;
}

/** Named modules: macro definitions as text, or object modules. */
export interface Library<Module> {
  moduleNames(): string[];
  module(name: string): Module | undefined;
}

/** Each module is one macro's source, from its .MACRO line to its .ENDM. */
export interface MacroLibrary extends Library<string> {
  readonly kind: 'macro';
}

/** Each module is the bytes of an object file that holds it alone. */
export interface ObjectLibrary extends Library<Uint8Array> {
  readonly kind: 'object';
  /** The name of the module that defines a global symbol. */
  moduleDefining(symbol: string): string | undefined;
  symbolsOf(moduleName: string): string[];
}

export interface AssembleRequest {
  /** Assembled end to end as one module, as for `MACRO A+B`. */
  sources: readonly InputFile[];
  /** In command-line order: the last is searched first. STARLET.MLB is always searched after them. */
  libraries: readonly MacroLibrary[];
  /** Serves .LIBRARY. `librariesNamedIn` tells beforehand which files will be wanted. */
  openLibrary?: (spec: string) => MacroLibrary | undefined;
  /** @default false */
  listing?: boolean;
  date: string;
}

export interface AssembleResult {
  /** Absent after an error. */
  object?: Uint8Array;
  listing?: string;
  diagnostics: Diagnostic[];
}

/** The file qualifiers of LINK. */
export interface LinkFileQualifiers {
  /** /LIBRARY: search it for the symbols undefined so far. */
  library?: boolean;
  /** /SELECTIVE_SEARCH: take only the symbols undefined so far. */
  selective?: boolean;
  /** /INCLUDE: take these modules from a library. */
  include?: readonly string[];
  /** The CLUSTER option that named the file. */
  cluster?: string;
}

export type LinkInput = InputFile & LinkFileQualifiers;

/** An options file, as `parseLinkOptions` reads it. */
export interface LinkOptions {
  /** The caller opens these and adds them to the inputs, where the options file stood. */
  files: (LinkFileQualifiers & { spec: string })[];
  /** From CLUSTER and COLLECT, in order. */
  clusters: { name: string; base?: number; pageFaultCluster?: number; psects: string[] }[];
  /** From PSECT_ATTR. */
  psectAttributes: { psect: string; attributes: string[] }[];
  /** From SYMBOL. */
  symbols: { name: string; value: number }[];
  base?: number;
  stackPages?: number;
  name?: string;
  identification?: string;
  diagnostics: Diagnostic[];
}

export interface LinkRequest {
  inputs: readonly LinkInput[];
  options?: readonly LinkOptions[];
  /** Searched last. Leave it out for /NOSYSLIB. */
  systemLibrary?: ObjectLibrary;
  imageName: string;
  date: string;
  map?: 'brief' | 'default' | 'full';
  crossReference?: boolean;
  /** /DEBUG: sets IHD$V_LNKDEBUG. */
  debug?: boolean;
  /** /SYSTEM: the image is the raw bytes from this address on, with no header and no stack. */
  systemBase?: number;
}

export interface LinkResult {
  /** Absent after an error. Undefined symbols are warnings, as on VMS. */
  image?: Uint8Array;
  map?: string;
  /** The .STB file: every global symbol, as an absolute value. */
  symbolTable: Uint8Array;
  /** The same symbols, unsigned. */
  symbols: ReadonlyMap<string, number>;
  diagnostics: Diagnostic[];
}

export interface ImageSection {
  address: number;
  pageCount: number;
  writable: boolean;
  /** Whole pages. Absent for a demand-zero section. */
  bytes?: Uint8Array;
}

export interface Image {
  name: string;
  identification: string;
  /** The address of the main routine's entry mask. */
  transferAddress?: number;
  /** SYS$K_VERSION if the image was linked against SYS.STB, otherwise 0. */
  systemVersion: number;
  /** Linked with /DEBUG. */
  debug: boolean;
  stackPages: number;
  /** In P0 space, by rising address, without the stack. */
  sections: ImageSection[];
}
