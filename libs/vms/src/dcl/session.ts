// All that DCL knows about one process. None of it is on a stack, since DCL's stack is emptied each time
// an image starts, and DCL is entered afresh when the image exits.
import { type Command, type ParsedCommand, type Syntax, syntaxError } from '../cli';
import { CLI, hex, type Pcb, SEVERITY, SEVERITY_MASK, SS } from '../defs';
import type { Frame, Routine } from '../exec';

import type { Stream } from '../rtl';
import { KeyTable } from './key-table';
import type { Procedure } from './procedure';
import type { Seat, Subprocess } from './subprocess';
import { type DclSymbol, SymbolTable } from './symbols';
import type { Value } from './values';

/** The last thing DCL does before it gives up control. Nothing may yield between it and the return. */
export type Departure = () => void;

/** A number is the command's status; nothing means success. */
export type Outcome = number | void | Departure;

export interface Context {
  readonly frame: Frame;
  readonly session: Session;
  /** Another process's, for SPAWN and ATTACH. */
  readonly sessionOf: (pcb: Pcb) => Session;
}

/** A command that DCL carries out itself, in supervisor mode, leaving an interrupted image as it is. */
export interface BuiltIn extends Syntax {
  /** Unless it fails, $STATUS stays as it was. @default false */
  readonly keepsStatus?: boolean;
  /** Like an image, it first ends whatever Ctrl/Y suspended. @default false */
  readonly endsInterruption?: boolean;
  perform(context: Context, command: ParsedCommand): Outcome | Routine<Outcome>;
}

export interface ErrorAction {
  /** The least severity that it is taken for. */
  readonly severity: number;
  readonly command: string;
}

/** Global symbols that only DCL sets. */
export const RESERVED_SYMBOLS = ['$STATUS', '$SEVERITY', '$RESTART'];

export const DEFAULT_ERROR_ACTION: ErrorAction = { severity: SEVERITY.ERROR, command: 'EXIT' };

export type Source =
  | { readonly kind: 'terminal' }
  /** The terminal, after Ctrl/Y has suspended an image or a procedure. */
  | { readonly kind: 'interruption' }
  /** Commands that the host gave at login. */
  | { readonly kind: 'list'; readonly commands: string[] }
  /** A created process's SYS$INPUT, if that is a device such as a mailbox. */
  | { readonly kind: 'device'; readonly stream: Stream }
  | { readonly kind: 'procedure'; readonly procedure: Procedure };

/** One command level: the terminal's, or a procedure's or subroutine's. */
export class Level {
  readonly symbols = new SymbolTable();
  /** A command to obey before reading another, such as what followed THEN. */
  pendingCommand: string | undefined;
  /** Those that come before the first that it reads, such as the call of LOGIN.COM. */
  readonly startupCommands: string[] = [];
  /** What the last block IF found, until its THEN comes. */
  condition: boolean | undefined;
  /** A false IF has skipped to the ELSE that comes next. */
  isElseWanted = false;
  errorAction = DEFAULT_ERROR_ACTION;
  checksErrors = true;
  controlYCommand: string | undefined;
  /** SET SYMBOL/SCOPE: whether outer levels' symbols, and global symbols, can be seen from here on. */
  seesOuterSymbols = true;
  seesGlobalSymbols = true;
  readonly gosubReturns: number[] = [];
  /** What SYS$INPUT and SYS$OUTPUT stood for before this level redirected them. */
  readonly outerTranslations = new Map<string, string>();

  constructor(readonly source: Source) {}

  get procedure(): Procedure | undefined {
    return this.source.kind === 'procedure' ? this.source.procedure : undefined;
  }

  get isInteractive(): boolean {
    return this.source.kind === 'terminal' || this.source.kind === 'interruption';
  }
}

export class Session {
  /** The outermost first. */
  readonly levels: Level[] = [];
  readonly globals = new SymbolTable();
  /** `abandoned` is an image that has been told to exit, and whose status nobody wants. */
  image: 'none' | 'running' | 'interrupted' | 'abandoned' = 'none';
  /** Those that the interrupted image has by being installed. */
  suspendedPrivileges = 0n;
  terminalChannel = 0;
  seat: Seat = { terminal: 'has' };
  readonly subprocesses = new Set<Subprocess>();
  /** It logs out rather than prompt for a command. */
  isCaptive = false;
  /** Only a batch job's own process has this. */
  onBatchLogout: (() => void) | undefined;
  isControlYEnabled = true;
  isControlYPending = false;
  isControlTEnabled = false;
  verifiesCommands = false;
  verifiesData = false;
  prompt = '$ ';
  /** Newest first. */
  readonly history: string[] = [];
  readonly keys = new KeyTable();
  /** What RECALL has chosen for the next prompt. */
  recalledLine: string | undefined;
  /** F$SEARCH's unfinished searches, by stream number. */
  readonly searches = new Map<number, { readonly spec: string; readonly remaining: string[] }>();
  /** The same for F$DEVICE. */
  readonly deviceSearches: Session['searches'] = new Map();
  private lastStatus = 0;

  /** The symbols of all levels share `symbolBytes`. */
  constructor(
    readonly commands: readonly (BuiltIn | Command)[],
    private readonly symbolBytes: number,
  ) {
    this.status = SS.NORMAL;
    this.globals.set('$RESTART', 'FALSE');
  }

  get level(): Level {
    return this.levels[this.levels.length - 1];
  }

  get isBatchJob(): boolean {
    return this.onBatchLogout !== undefined;
  }

  get status(): number {
    return this.lastStatus;
  }

  set status(status: number) {
    if (status >>> 0 === this.lastStatus && this.lastStatus !== 0) return;
    this.lastStatus = status >>> 0;
    this.globals.set('$STATUS', `%X${hex(status)}`);
    this.globals.set('$SEVERITY', `${status & SEVERITY_MASK}`);
  }

  /** The table in which a name is found: this level's, each outer level's, then the global one. */
  tableWith(name: string): SymbolTable | undefined {
    for (let depth = this.levels.length - 1; depth >= 0; depth--) {
      const { symbols, seesOuterSymbols } = this.levels[depth];
      if (symbols.find(name)) return symbols;
      if (!seesOuterSymbols) break;
    }
    const isVisible = this.level.seesGlobalSymbols || RESERVED_SYMBOLS.includes(name);
    return isVisible && this.globals.find(name) ? this.globals : undefined;
  }

  setSymbol(name: string, value: Value, isGlobal = false): void {
    if (RESERVED_SYMBOLS.includes(name.replace('*', ''))) throw syntaxError(CLI.IVSYMB, name);
    let roomBytes = this.symbolBytes - this.globals.usedBytes;
    for (const { symbols } of this.levels) roomBytes -= symbols.usedBytes;
    (isGlobal ? this.globals : this.level.symbols).set(name, value, Math.max(roomBytes, 0));
  }

  findSymbol(name: string): DclSymbol | undefined {
    return this.tableWith(name)?.find(name);
  }
}
