// Where lines come from: the source files at the bottom of a stack, and above them the macro calls
// and repeat blocks being expanded. Each level has its own conditionals, which end with it.
import { decodeText } from '../../text';
import type { InputFile } from '../types';
import { LIMIT } from './limits';
import { fail } from './messages';

/** Where a statement stands. One from an expansion has the line of the statement that began it. */
export interface Place {
  file: string;
  line: number;
  statement: string;
  /** In an expansion: the statement of the source that began it. */
  origin?: string;
  /** How many lines were read before it, to put messages in order. */
  sequence: number;
}

export interface Conditional {
  /** Absent when the whole conditional lies in skipped text. */
  isTrue?: boolean;
  isSkipping: boolean;
  place: Place;
}

interface Level {
  lines: Iterator<string, void>;
  conditionals: Conditional[];
  /** For a macro call: how many positional arguments it had. */
  argumentCount?: number;
}

export class Input {
  place: Place;
  linesRead = 0;
  charactersRead = 0;
  private readonly levels: Level[];
  private readonly source = { file: '', line: 0 };
  private expanded = { lines: 0, characters: 0 };

  /** `onLine` sees every line read, with its number if it comes straight from a file. */
  constructor(
    sources: readonly InputFile[],
    private readonly onLine: (text: string, lineNumber?: number) => void,
  ) {
    this.levels = [{ lines: this.linesOf(sources), conditionals: [] }];
    this.place = { file: sources.at(0)?.name ?? '', line: 1, statement: '', sequence: 0 };
  }

  get file(): string {
    return this.source.file;
  }

  get isExpanding(): boolean {
    return this.levels.length > 1;
  }

  get conditionals(): Conditional[] {
    return this.top.conditionals;
  }

  get argumentCount(): number | undefined {
    return this.levels.findLast((level) => level.argumentCount !== undefined)?.argumentCount;
  }

  /** The first line of the next statement, or nothing at the end of the last file. */
  nextStatement(): string | undefined {
    let statement = this.nextLine();
    while (statement === undefined && this.isExpanding) {
      this.endExpansion();
      statement = this.nextLine();
    }
    if (statement === undefined) return undefined;
    if (!this.isExpanding) this.expanded = { lines: 0, characters: 0 };
    const { file, line } = this.isExpanding ? this.place : this.source;
    const origin = this.isExpanding ? (this.place.origin ?? this.place.statement) : undefined;
    this.place = { file, line, statement, origin, sequence: this.linesRead };
    if (statement.length > LIMIT.statementCharacters) fail('LINTOOLONG');
    return statement;
  }

  /** The next line of the same level: a continuation, or part of a body. */
  readonly nextLine = (): string | undefined => {
    const { done, value: text } = this.top.lines.next();
    if (done) return undefined;
    this.linesRead++;
    this.charactersRead += text.length;
    if (this.isExpanding) this.countExpanded(text);
    this.onLine(text, this.isExpanding ? undefined : this.source.line);
    return text;
  };

  expand(lines: Iterator<string, void>, argumentCount?: number): void {
    if (this.levels.length > LIMIT.expansionDepth) fail('MACTOODEEP');
    this.levels.push({ lines, conditionals: [], argumentCount });
  }

  endExpansion(): void {
    this.levels.pop();
  }

  private get top(): Level {
    return this.levels[this.levels.length - 1];
  }

  private countExpanded(text: string): void {
    if (++this.expanded.lines > LIMIT.expandedLines) fail('EXPTOOBIG');
    if ((this.expanded.characters += text.length) > LIMIT.expandedCharacters) fail('EXPTOOBIG');
  }

  private *linesOf(sources: readonly InputFile[]): Generator<string, void> {
    if (sources.reduce((sum, { bytes }) => sum + bytes.length, 0) > LIMIT.sourceBytes) {
      fail('SRCTOOBIG');
    }
    for (const { name, bytes } of sources) {
      Object.assign(this.source, { file: name, line: 0 });
      for (const text of decodeText(bytes)) {
        this.source.line++;
        yield text;
      }
    }
  }
}
