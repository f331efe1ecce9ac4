// What PATCH knows while it works on one file.
import type { Syntax } from '../../cli';
import { complain, type Inspector, type TypedCommand } from '../../debuggers';
import type { Frame, Routine } from '../../exec';
import type { Stream } from '../../rtl';
import { ImageFile, type PatchedFile } from './patched-file';

export class Session {
  /** From SET ECO: the level that the next UPDATE records. */
  ecoLevel: number | undefined;
  /** The commands of a patch that is not to be applied are read, but not obeyed. */
  isSkipping = false;
  hasUnsavedChanges = false;
  /** How many times the patch area has been used, for the names PAA, PAB and so on. */
  areaUses = 0;
  /** From CREATE. */
  commandFile: Stream | undefined;

  constructor(
    readonly frame: Frame,
    readonly file: PatchedFile,
    readonly inspector: Inspector,
    readonly options: {
      /** The input's full name, and its name alone. */
      readonly input: string;
      readonly name: string;
      /** From /UPDATE=(level,...): the only patches to apply. */
      readonly wantedLevels: readonly number[];
      /** Writes the file, and gives the lines that say so. */
      save(bytes: Uint8Array): Routine<string[]>;
    },
  ) {}

  get image(): ImageFile {
    return this.file instanceof ImageFile
      ? this.file
      : complain('NOTIMAGE', 'with /ABSOLUTE there is no patch area and no ECO level');
  }
}

/** A command that names a location and gives lists of contents, which may take several lines. */
export interface Operands {
  readonly location: string;
  readonly old: readonly string[];
  readonly fresh: readonly string[];
}

export type Answer = readonly string[] | void;

export interface Verb extends Syntax {
  /** The lists that it asks for. `OLD1` is one item, with no EXIT after it. */
  readonly lists?: readonly ('OLD' | 'OLD1' | 'NEW')[];
  /** It is obeyed even while a patch is being skipped. */
  readonly endsSkipping?: boolean;
  obey(session: Session, command: TypedCommand & Operands): Answer | Routine<Answer>;
}
