// What goes into and comes out of the assembler, the linker and the librarian.
// Text is a string of bytes, one character each. A date reads `16-SEP-1984 04:00:00.00`.
import type { Diagnostic } from './diagnostic';
import type { MATCH_CONTROLS } from './image/format';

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
  /** Whether the listing ends with a cross-reference. @default false */
  crossReference?: boolean;
  /** Statements to obey before the source, such as `.SHOW MEB` for /SHOW=MEB. */
  presets?: readonly string[];
  /** Whether the object has traceback records. @default true */
  traceback?: boolean;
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
  /** /SHAREABLE: it is a shareable image, to be mapped at run time. */
  shareable?: boolean;
  /** The CLUSTER option that named the file. */
  cluster?: string;
}

export type LinkInput = InputFile & LinkFileQualifiers;
/** A file that an options file or a .LINK directive names. */
export type NamedFile = LinkFileQualifiers & { spec: string };

/** An options file, as `parseLinkOptions` reads it. */
export interface LinkOptions {
  /** The caller opens these and adds them to the inputs, where the options file stood. */
  files: NamedFile[];
  /** From CLUSTER and COLLECT, in order. */
  clusters: {
    name: string;
    base?: number;
    pageFaultCluster?: number;
    isProtected?: boolean;
    psects: string[];
  }[];
  /** From PSECT_ATTR. */
  psectAttributes: { psect: string; attributes: string[] }[];
  /** From SYMBOL. */
  symbols: { name: string; value: number }[];
  /** From UNIVERSAL. `*` stands for every symbol. */
  universal: string[];
  /** From GSMATCH. */
  version?: ImageVersion;
  /** What the last PROTECT said, which holds for the clusters after it. */
  isProtecting?: boolean;
  /** From DZRO_MIN and ISD_MAX. */
  minDemandZeroPages?: number;
  maxSections?: number;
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
  /** /DEBUG: the image asks for the debugger. It has traceback too. */
  debug?: boolean;
  /** /DEBUG=file: the name of the input whose transfer address is the debugger's. */
  debuggerFile?: string;
  /** /TRACEBACK: keeps the traceback records, and starts the image by way of $IMGSTA. @default false */
  traceback?: boolean;
  /** /SHAREABLE: the image starts at 0, and can be mapped anywhere. */
  shareable?: boolean;
  /** /PROTECT: user mode may change no section of a shareable image. */
  protect?: boolean;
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
  /** How many pages a fault should read at once; 0 leaves it to the system. */
  pageFaultCluster?: number;
  /** Whole pages. Absent for a demand-zero section. */
  bytes?: Uint8Array;
  /** Executive mode owns it, and its image must be installed /PROTECTED. */
  isProtected?: boolean;
  /** Vectors are VEC psects, which lead to user-written system services. */
  holds?: 'vectors' | 'fixups';
}

/** A shareable image's GSMATCH. The ident has the major id in its high byte, and then the minor. */
export interface ImageVersion {
  match: (typeof MATCH_CONTROLS)[number];
  ident: number;
}

/** A shareable image that another was linked with, and its version then. */
export interface NeededImage {
  name: string;
  version: ImageVersion;
}

/** A longword to which the address of an image must be added. */
export interface Fixup {
  kind: 'general' | 'address';
  address: number;
  /** 0 is the image itself, and the images that it needs count from 1. */
  image: number;
}

/** What PATCH has recorded in an image. */
export interface ImagePatches {
  ecoLevels: number[];
  /** What is still free of the patch area. */
  area: { address: number; sizeBytes: number };
}

/** A shareable image's addresses are offsets from wherever it is mapped. */
export interface Image {
  name: string;
  identification: string;
  linkTime: bigint;
  /** Only a shareable image has one. */
  version?: ImageVersion;
  /** The address of the main routine's entry mask. */
  transferAddress?: number;
  /** That of a debugger which was linked in, by /DEBUG=file. */
  debuggerAddress?: number;
  /** SYS$K_VERSION if the image was linked against SYS.STB, otherwise 0. */
  systemVersion: number;
  /** Linked with /DEBUG. */
  debug: boolean;
  /** It is to be started by way of $IMGSTA. */
  traceback: boolean;
  stackPages: number;
  /** In P0 space, by rising address, without the stack. */
  sections: ImageSection[];
  needs: NeededImage[];
  fixups: Fixup[];
  patches?: ImagePatches;
  debugTable?: Uint8Array;
  /** An object module of the universal symbols. */
  symbolTable?: Uint8Array;
}
