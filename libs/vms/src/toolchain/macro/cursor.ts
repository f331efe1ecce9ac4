// Reads one statement from left to right. Only the parser knows whether a semicolon or a hyphen is
// inside a string, so comments and continuation lines are recognised here, as they are reached.
import { NO_BREAK_SPACE } from '../../text';
import { LIMIT } from './limits';
import { fail, type Ident } from './messages';

export type NextLine = () => string | undefined;

const NAME = /[A-Za-z_$.][\w$.]*/y;
const WORD = /[\w$.]+/y;
const CONTINUATION = /-\s*(?:;|$)/y;
const SPACE = 0x20;

export class Cursor {
  position = 0;

  constructor(
    public text: string,
    private readonly nextLine: NextLine = () => undefined,
  ) {}

  /** The very next character, blank or not, or '' at the end of the line. */
  get here(): string {
    return this.text.charAt(this.position);
  }

  get rest(): string {
    return this.text.slice(this.position);
  }

  get atNoBreakSpace(): boolean {
    return this.text.startsWith(NO_BREAK_SPACE, this.position);
  }

  get atEnd(): boolean {
    return this.peek() === '';
  }

  /** Skips blanks and gives the next character, or '' at a comment or the statement's end. */
  peek(): string {
    do {
      while (this.text.charCodeAt(this.position) <= SPACE) this.position++;
    } while (this.joinContinuation() || this.skipNoBreakSpace());
    return this.here === ';' ? '' : this.here;
  }

  private skipNoBreakSpace(): boolean {
    if (!this.atNoBreakSpace) return false;
    this.position += NO_BREAK_SPACE.length;
    return true;
  }

  accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.position++;
    return true;
  }

  expect(character: string, ident: Ident): void {
    if (!this.accept(character)) fail(ident, `expected "${character}" ${this.whereabouts()}`);
  }

  expectEnd(ident: Ident): void {
    if (!this.atEnd) fail(ident, `nothing was expected ${this.whereabouts()}`);
  }

  /** For messages. */
  whereabouts(): string {
    return this.atEnd
      ? 'at the end of the line'
      : `at "${/^\S{1,20}/.exec(this.rest)?.[0] ?? this.here}"`;
  }

  /** Takes what a sticky pattern matches after any blanks, in upper case. */
  match(pattern: RegExp): string | undefined {
    this.peek();
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return undefined;
    const start = this.position;
    this.position = pattern.lastIndex;
    return this.text.slice(start, this.position).toUpperCase();
  }

  name(): string | undefined {
    return this.match(NAME);
  }

  expectName(ident: Ident = 'DIRSYNX'): string {
    return this.name() ?? fail(ident, `expected a name ${this.whereabouts()}`);
  }

  /** A name, a number or a local label. */
  word(): string | undefined {
    return this.match(WORD);
  }

  /** The words that remain, whether commas or blanks part them. */
  words(): string[] {
    const words: string[] = [];
    while (!this.atEnd) {
      if (this.accept(',')) continue;
      words.push(this.word() ?? fail('DIRSYNX', `expected a name ${this.whereabouts()}`));
    }
    return words;
  }

  /** Runs a reader, and goes back to where it began if it finds nothing. */
  attempt<T>(read: () => T | undefined): T | undefined {
    const start = this.position;
    const result = read();
    if (result === undefined) this.position = start;
    return result;
  }

  /** The text between the very next character and its next occurrence. */
  delimited(): string {
    const delimiter = this.here;
    const start = this.position + 1;
    while (delimiter === '' || !this.text.includes(delimiter, start)) {
      this.position = Math.max(start, this.text.trimEnd().length - 1);
      if (!this.joinContinuation()) fail('UNTERMARG', `no closing ${delimiter || 'delimiter'}`);
    }
    this.position = this.text.indexOf(delimiter, start) + 1;
    return this.text.slice(start, this.position - 1);
  }

  /** If the cursor is on a hyphen that ends its line, puts the next line in the hyphen's place. */
  joinContinuation(): boolean {
    if (this.here !== '-') return false;
    CONTINUATION.lastIndex = this.position;
    const next = CONTINUATION.test(this.text) ? this.nextLine() : undefined;
    if (next === undefined) return false;
    this.text = this.text.slice(0, this.position) + next;
    if (this.text.length > LIMIT.statementCharacters) fail('LINTOOLONG');
    return true;
  }

  /** Passes over the rest of the statement, with its continuation lines. */
  skipRest(): void {
    while (!this.atEnd) this.position++;
  }
}
