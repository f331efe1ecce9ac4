// Everything that one assembly knows, shared by the parsers and the directives.
import type { Opcode } from '@vaxcluster/vax';
import type { Diagnostic } from '../diagnostic';
import { MAX_NAME_LENGTH } from '../object/module';
import type { AssembleRequest, NamedFile } from '../types';
import { CrossReference } from './cross-reference';
import type { Cursor } from './cursor';
import { DebugNotes } from './debug-notes';
import type { Psect, UserSymbol, Value } from './expression';
import { Input, type Place } from './input';
import { LIMIT } from './limits';
import { ListingRecorder } from './listing-recorder';
import type { MacroTable } from './macro-table';
import { AssemblyError, MESSAGES, type Ident } from './messages';
import { Output, type Contents } from './output';
import { SymbolTable, type LocalBlock } from './symbol-table';

export const ASSEMBLER_NAME = 'VAX/VMS Macro V04-00';
/** How much of a statement a message repeats. */
const SHOWN_CHARACTERS = 132;

/** Reads its arguments from the cursor, which stands just after its name. */
export type Directive = (assembly: Assembly, cursor: Cursor) => void;
export type Directives = Record<string, Directive>;

/** An opcode as it lies in memory, which for .OPDEF need not be one that the processor knows. */
export interface Instruction {
  bytes: Uint8Array;
  operands: Opcode['operands'];
}

export interface Problem {
  sequence: number;
  diagnostic: Diagnostic;
}

export class Assembly {
  readonly symbols = new SymbolTable();
  readonly output = new Output();
  readonly debugNotes = new DebugNotes();
  readonly listing: ListingRecorder;
  readonly crossReference?: CrossReference;
  readonly input: Input;
  readonly definedInstructions = new Map<string, Instruction>();
  readonly savedPsects: { psect?: Psect; offset: number; localBlock?: LocalBlock }[] = [];
  /** From .TRANSFER: where each routine's transfer vector lies. */
  readonly transferVectors: { name: string; psect: Psect; offset: number }[] = [];
  /** From .LINK. */
  readonly linkFiles: NamedFile[] = [];
  readonly problems: Problem[] = [];

  readonly header = { name: '.MAIN.', title: '', identification: '0' };
  /** The .ENABLE options that are on, by their long names. */
  readonly enabled = new Set(['GLOBAL', 'TRACEBACK']);
  /** For a relative operand whose distance is not yet known. */
  defaultDisplacementBytes = 4;
  transfer?: Value;
  hasEnded = false;
  isAborted = false;

  constructor(
    readonly request: AssembleRequest,
    readonly macros: MacroTable,
  ) {
    if (request.traceback === false) this.enabled.delete('TRACEBACK');
    if (request.crossReference) this.crossReference = new CrossReference();
    this.listing = new ListingRecorder(request.listing ?? false, this.output);
    this.input = new Input(request.sources, (text, lineNumber) =>
      this.listing.record(text, lineNumber, this.input),
    );
  }

  symbol(name: string, isBeingDefined = false): UserSymbol {
    const symbol = this.symbols.get(this.shortened(name));
    this.crossReference?.note(symbol, this.input.place.line, isBeingDefined);
    return symbol;
  }

  /** For \SYMBOL and the lexical functions, to which an undefined symbol is zero. */
  readonly numberOf = (name: string): number =>
    (name === '.' ? this.output.location : this.symbols.definedValue(name))?.value ?? 0;

  shortened(name: string): string {
    if (name.length <= MAX_NAME_LENGTH) return name;
    this.report('ILLSYMLEN', name);
    return name.slice(0, MAX_NAME_LENGTH);
  }

  defineLabel(name: string, isGlobal: boolean): UserSymbol {
    const symbol = this.defining(name, isGlobal);
    this.symbols.defineLabel(symbol, this.output.location);
    return symbol;
  }

  assign(name: string, value: Value, isGlobal = false): void {
    this.symbols.assign(this.defining(name, isGlobal), value);
    this.listing.showValue(value.value);
  }

  emit(contents: Contents, count = 1): void {
    this.output.add(contents, count, this.input.place);
  }

  report(ident: Ident, detail?: string, place: Place = this.input.place): void {
    if (this.isAborted) return;
    const [severity, meaning] = MESSAGES[ident];
    if (severity !== 'F' && this.problems.length === LIMIT.diagnostics) {
      return this.report('TOOMNYERR', undefined, place);
    }
    const { file, line, statement, origin, sequence } = place;
    const text = detail ? `${meaning}: ${detail}` : meaning;
    const diagnostic: Diagnostic = { severity, facility: 'MACRO', ident, text, file, line };
    if (statement.trim()) diagnostic.statement = statement.slice(0, SHOWN_CHARACTERS);
    if (origin && statement) diagnostic.origin = origin.slice(0, SHOWN_CHARACTERS);
    this.problems.push({ sequence, diagnostic });
    this.isAborted = severity === 'F';
  }

  /** Reports an AssemblyError. Anything else thrown is a fault of ours, and goes on its way. */
  reportThrown(error: unknown, place?: Place): void {
    if (!(error instanceof AssemblyError)) throw error;
    this.report(error.ident, error.detail, place);
  }

  private defining(name: string, isGlobal: boolean): UserSymbol {
    const symbol = this.symbol(name, true);
    symbol.isGlobal ||= isGlobal;
    symbol.isSuppressed = this.enabled.has('SUPPRESSION');
    if (this.enabled.has('DEBUG')) this.debugNotes.want(symbol);
    return symbol;
  }
}
