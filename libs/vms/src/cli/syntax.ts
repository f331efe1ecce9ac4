// How a command is defined. One definition serves the parser and HELP.
import type { Frame, Routine } from '../exec';
import type { ParsedCommand } from './parsed-command';

export interface Parameter {
  /** As HELP shows it and as a prompt asks for it: `File` gives `_File: `. */
  readonly name: string;
  /** @default false */
  readonly isOptional?: boolean;
  /**
   * `list` is values joined by commas or plus signs; `name` is a word that needs no blank after it;
   * `rest` is the rest of the line, exactly as typed.
   * @default 'single'
   */
  readonly form?: 'single' | 'list' | 'name' | 'rest';
}

/** Any qualifier can be negated, as /NONAME. */
export interface Qualifier {
  readonly help: string;
  /** `list` is one value, or several in parentheses. Default: it takes no value. */
  readonly value?: 'required' | 'optional' | 'list' | 'optional list';
  /** It belongs to the value that it follows, as /LIBRARY does. @default false */
  readonly isPositional?: boolean;
}

export const valued = (help: string): Qualifier => ({ help, value: 'required' });

export interface Syntax {
  /** A verb (`TYPE`), a verb and keyword (`SHOW SYSTEM`), or a verb and qualifier (`DELETE/SYMBOL`). */
  readonly name: string;
  /** Abbreviations of the verb that are its own even though others start the same way. */
  readonly shortForms?: readonly string[];
  /** The first line is its summary. */
  readonly help: string;
  readonly parameters?: readonly Parameter[];
  readonly qualifiers?: Readonly<Record<string, Qualifier>>;
}

/** A command that runs as an image, in user mode. A VmsError that it throws is shown, and is its status. */
export interface Command extends Syntax {
  run(frame: Frame, command: ParsedCommand): Routine<number | void>;
}
