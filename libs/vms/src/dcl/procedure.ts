// A place in a command procedure. Lines without a dollar sign are data for the image before them; with
// no image, DCL takes them as commands. Blocks need no stack: where one ends is found by reading ahead.
import { splitContinuation, trimBlanks } from '../cli';
import { upcase } from '../defs';
import { MAX_COMMAND_LENGTH } from '../rtl';
import { NO_BREAK_SPACE } from '../text';

const DOLLAR = new RegExp(`^(?:[ \t]|${NO_BREAK_SPACE})*\\$`);
const STANDARD_DECK_END = '';
const BLOCK_WORDS = ['THEN', 'ELSE', 'ENDIF', 'SUBROUTINE', 'ENDSUBROUTINE'] as const;
type BlockWord = (typeof BLOCK_WORDS)[number];

export interface Statement {
  readonly start: number;
  /** The number of the line after its last. */
  readonly end: number;
  readonly label: string | undefined;
  /** Without its dollar sign, label and comments. */
  readonly text: string;
  readonly blockWord?: BlockWord;
}

export function splitLabel(line: string): [label: string | undefined, rest: string] {
  const [prefix = '', label] = /^([\w$.]+)[ \t]*:(?!=)[ \t]*(?:\$[ \t]+)?/.exec(line) ?? [];
  return [label && upcase(label), line.slice(prefix.length)];
}

function blockWordOf(text: string): BlockWord | undefined {
  const word = upcase(/^([A-Za-z]{4,})(?![\w$]|[ \t]*(:?=|\[))/.exec(text)?.[1] ?? '?');
  return BLOCK_WORDS.find((candidate) => candidate.startsWith(word));
}

export class Procedure {
  /** The number of the next line. */
  position = 0;
  /** While a DECK is being read, the line that ends it. */
  deckEnd: string | undefined;
  /** Where each label was last passed, since a procedure may use one name twice. */
  private readonly labels = new Map<string, number>();

  constructor(
    readonly name: string,
    readonly lines: readonly string[],
    /** The first line of a subroutine's body; 0 for a whole procedure. */
    readonly entry = 0,
    private readonly statements = new Map<number, Statement>(),
  ) {
    this.position = entry;
  }

  nextStatement(): Statement | undefined {
    if (this.position >= this.lines.length) return undefined;
    const statement = this.statementAt(this.position) ?? this.readCommand(this.position);
    this.position = statement.end;
    if (statement.label) this.labels.set(statement.label, statement.start);
    return statement;
  }

  /** Passes the data that an image has left unread. Tells whether there was more than blanks and comments. */
  skipData(): boolean {
    let hasSkipped = false;
    while (this.deckEnd !== undefined || !DOLLAR.test(this.lines[this.position] ?? '$')) {
      hasSkipped = !/^[ \t]*(!|$)/.test(this.nextDataLine() ?? '') || hasSkipped;
    }
    return hasSkipped;
  }

  /** Undefined at the next command, or at the end of a DECK. */
  nextDataLine(): string | undefined {
    const line = this.lines.at(this.position);
    if (line === undefined) return (this.deckEnd = undefined);
    if (this.deckEnd !== undefined) {
      this.position++;
      if (!endsDeck(line, this.deckEnd)) return line;
      this.deckEnd = undefined;
      return undefined;
    }
    if (!line.startsWith('$')) return this.lines[this.position++];
    this.deckEnd = deckEndOf(line);
    if (this.deckEnd === undefined) return undefined;
    this.position++;
    return this.nextDataLine();
  }

  /** The line of a label in this procedure or subroutine, not counting the subroutines within it. */
  findLabel(label: string): number | undefined {
    const search = (from: number): number | undefined =>
      this.findAhead(from, 'SUBROUTINE', 'ENDSUBROUTINE', (statement) => statement.label === label)
        ?.start;
    return this.labels.get(label) ?? search(this.position) ?? search(this.entry);
  }

  findSubroutine(label: string): Procedure | undefined {
    let isNamed = false;
    for (const statement of this.statementsFrom(0)) {
      isNamed ||= statement.label === label;
      if (isNamed && statement.blockWord === 'SUBROUTINE')
        return new Procedure(this.name, this.lines, statement.end, this.statements);
      if (statement.text) isNamed = false;
    }
    return undefined;
  }

  /** The statement with one of these words that belongs to the block that the position is in. */
  findBlockEnd(...words: readonly BlockWord[]): Statement | undefined {
    const [opener, closer] = words.includes('ENDIF')
      ? ['THEN', 'ENDIF']
      : ['SUBROUTINE', 'ENDSUBROUTINE'];
    return this.findAhead(this.position, opener, closer, ({ blockWord }) =>
      words.some((word) => word === blockWord),
    );
  }

  /** Steps over inner blocks, and gives up at the end of the one that it started in. */
  private findAhead(
    from: number,
    opener: string,
    closer: string,
    isWanted: (statement: Statement) => boolean,
  ): Statement | undefined {
    let depth = 0;
    for (const statement of this.statementsFrom(from)) {
      if (depth === 0 && isWanted(statement)) return statement;
      if (statement.blockWord === opener) depth++;
      if (statement.blockWord === closer && depth-- === 0) break;
    }
    return undefined;
  }

  private *statementsFrom(start: number): Generator<Statement> {
    for (let line = start; line < this.lines.length;) {
      const statement = this.statementAt(line);
      if (statement) yield statement;
      line = statement?.end ?? line + 1;
    }
  }

  /** Undefined for a line without a dollar sign. */
  private statementAt(start: number): Statement | undefined {
    let statement = this.statements.get(start);
    if (statement || !DOLLAR.test(this.lines[start])) return statement;
    statement = this.readDeck(start) ?? this.readCommand(start);
    this.statements.set(start, statement);
    return statement;
  }

  /** A DECK that no image reads is one empty command. */
  private readDeck(start: number): Statement | undefined {
    const { lines } = this;
    const deckEnd = deckEndOf(lines[start]);
    if (deckEnd === undefined) return undefined;
    let end = start + 1;
    while (end < lines.length && !endsDeck(lines[end++], deckEnd));
    return { start, end, label: undefined, text: '' };
  }

  private readCommand(start: number): Statement {
    const { lines } = this;
    let end = start + 1;
    let command = '';
    for (let line = lines[start].replace(DOLLAR, ''); ; line = lines[end++]) {
      // One character too many is enough to have the command refused.
      const { text, isContinued } = splitContinuation(line.slice(0, MAX_COMMAND_LENGTH + 1));
      if (command.length <= MAX_COMMAND_LENGTH) command += text;
      if (!isContinued || end === lines.length) break;
    }
    if (command.length > MAX_COMMAND_LENGTH) return { start, end, label: undefined, text: command };
    const [label, text] = splitLabel(trimBlanks(command));
    return { start, end, label, text, blockWord: blockWordOf(text) };
  }
}

function deckEndOf(line: string): string | undefined {
  const match =
    /^\$[ \t]*DECK(?:[ \t]*\/D[A-Z]*(?:=(?:"([^"]*)"|([^ \t!]+)))?)?[ \t]*(?:!|$)/i.exec(line);
  return match ? (match[1] ?? upcase(match[2] ?? STANDARD_DECK_END)) : undefined;
}

function endsDeck(line: string, deckEnd: string): boolean {
  return deckEnd === STANDARD_DECK_END ? /^\$[ \t]*EOD\b/i.test(line) : line.startsWith(deckEnd);
}
