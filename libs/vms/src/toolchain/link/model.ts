// What the linker knows about the image that it is building.
import { hasErrors, type Diagnostic, type Severity } from '../diagnostic';
import type { ObjectModule, PsectDefinition, SymbolDefinition } from '../object/module';
import { PSECT } from '../object/psect-attributes';
import type { NeededImage } from '../types';

export const DEFAULT_CLUSTER = 'DEFAULT_CLUSTER';
export const MAX_DIAGNOSTICS = 100;

export interface LinkedModule {
  object: ObjectModule;
  file: string;
  cluster: string;
  /** Only the symbols that were wanted have been taken from it. */
  isSelective: boolean;
  /** For the symbol table of a shareable image. */
  image?: NeededImage;
  /** By the module's own psect numbers, once the psects are gathered. */
  contributions: Contribution[];
}

/** One module's share of a psect. */
export interface Contribution {
  module: LinkedModule;
  psect: Psect;
  size: number;
  alignment: number;
  address: number;
}

export interface Psect extends PsectDefinition {
  cluster: string;
  address: number;
  contributions: Contribution[];
  /** Absent for an absolute psect. */
  region?: Region;
}

/** The psects of one cluster that are alike in protection. It becomes one image section or more. */
export interface Region {
  cluster: string;
  pageFaultCluster: number;
  address: number;
  size: number;
  isWritable: boolean;
  isProtected: boolean;
  holdsVectors: boolean;
  /** Whole pages. */
  bytes: Uint8Array;
  /** A flag for each page that something has been stored in. */
  storedPages: Uint8Array;
}

export interface GlobalSymbol {
  name: string;
  definition?: SymbolDefinition;
  /** Absent for a symbol from an options file. */
  owner?: LinkedModule;
  users: LinkedModule[];
  isUniversal?: boolean;
  /** Where other images enter it, if not at the symbol itself. */
  transferVector?: LinkValue;
}

/** A number, with the contribution that it points into if it is an address within the image. */
export interface LinkValue {
  value: number;
  within?: Contribution;
  /** The value is an offset in this shareable image. */
  image?: NeededImage;
}

export function addressIn(module: LinkedModule, psect: number, offset: number): LinkValue {
  const within = module.contributions[psect];
  return within.psect.flags & PSECT.REL
    ? { value: (within.address + offset) | 0, within }
    : { value: offset };
}

export function valueOf({ definition, owner }: GlobalSymbol): LinkValue {
  if (owner && definition?.psect !== undefined) {
    if (owner.image) return { value: definition.value, image: owner.image };
    return addressIn(owner, definition.psect, definition.value);
  }
  return { value: definition?.value ?? 0 };
}

export function inModule({ object, file }: LinkedModule): string {
  return `\n\tin module ${object.name} file ${file}`;
}

/** The linker's messages. After too many, only a first error is still kept. */
export class Messages {
  readonly diagnostics: Diagnostic[] = [];

  report(severity: Severity, ident: string, text: string, file?: string): void {
    const { diagnostics } = this;
    if (diagnostics.length === MAX_DIAGNOSTICS) {
      diagnostics.push({
        severity: 'W',
        facility: 'LINK',
        ident: 'TOOMANY',
        text: 'further warnings are not shown',
      });
    }
    const isFirstError = (severity === 'E' || severity === 'F') && !hasErrors(diagnostics);
    if (diagnostics.length < MAX_DIAGNOSTICS || isFirstError) {
      diagnostics.push({ severity, facility: 'LINK', ident, text, file });
    }
  }
}
