// An object module, as the assembler makes it and the linker takes it. Its contents are a program
// for a small stack machine, which the linker runs once it knows where everything lies.
import type { NamedFile } from '../types';
import type { Operator } from './operators';
import type { Store } from './stores';

export const MAX_NAME_LENGTH = 31;
/** Psects are numbered in one byte. */
export const MAX_PSECTS = 255;

export interface PsectDefinition {
  name: string;
  /** A power of two. */
  alignment: number;
  /** PSECT bits. */
  flags: number;
  size: number;
}

export interface SymbolDefinition {
  name: string;
  value: number;
  /** The number of the psect that the value is an offset in. Absent for an absolute symbol. */
  psect?: number;
  weak?: boolean;
  /** For an entry point. */
  entryMask?: number;
}

export interface SymbolReference {
  name: string;
  /** A weak reference takes nothing from a library, and is zero if nobody defines it. */
  weak?: boolean;
}

export type Command =
  | { kind: 'data'; bytes: Uint8Array }
  | { kind: 'pushConstant'; value: number }
  | { kind: 'pushAddress'; psect: number; offset: number }
  | { kind: 'pushSymbol' | 'pushEntryMask'; name: string }
  /** .TRANSFER: other images are to find the symbol at this location. */
  | { kind: 'redefine'; name: string }
  | { kind: 'operate'; operator: Operator }
  | { kind: 'store'; store: Store }
  | { kind: 'setLocation' }
  | { kind: 'advanceLocation'; distance: number };

export const COMPLETION = { success: 0, warning: 1, error: 2 } as const;

export interface ObjectModule {
  name: string;
  identification: string;
  date: string;
  /** The translator that made it. */
  creator: string;
  psects: PsectDefinition[];
  definitions: SymbolDefinition[];
  references: SymbolReference[];
  commands: Command[];
  /** The same kind of program, which makes the module's part of the debug symbol table. */
  traceback: Command[];
  /** From .LINK. */
  files: NamedFile[];
  /** How the translation went: a COMPLETION code. */
  completion: number;
  transfer?: { psect: number; offset: number };
}

export const ABSOLUTE_PSECT: PsectDefinition = {
  name: '.  ABS  .',
  alignment: 0,
  flags: 0,
  size: 0,
};

/** A module of nothing but absolute symbols, such as a .STB file holds. */
export function symbolTableModule(
  header: Pick<ObjectModule, 'name' | 'identification' | 'date' | 'creator'>,
  definitions: SymbolDefinition[],
): ObjectModule {
  const psects = [ABSOLUTE_PSECT];
  return {
    ...header,
    psects,
    definitions,
    references: [],
    commands: [],
    traceback: [],
    files: [],
    completion: COMPLETION.success,
  };
}
