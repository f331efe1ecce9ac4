// Notes each line as it is read, with what .SHOW and .NOSHOW then said about it.
import type { Input } from './input';
import type { Output } from './output';

export type ListingOption = 'BINARY' | 'CALLS' | 'CONDITIONALS' | 'DEFINITIONS' | 'EXPANSIONS';

export interface ListedLine {
  text: string;
  /** Absent for a line of an expansion. */
  lineNumber?: number;
  sequence: number;
  file: string;
  offset: number;
  /** Its fields run from this one to the next line's first. */
  firstField: number;
  visibility: 'shown' | 'hidden' | 'ifItStores';
  isHiddenRun: boolean;
  /** Of an assignment, a condition or a block. */
  value?: number;
  subtitle?: string;
  startsPage?: boolean;
}

export class ListingRecorder {
  readonly lines: ListedLine[] = [];
  readonly options = new Set<ListingOption>(['CALLS', 'CONDITIONALS', 'DEFINITIONS']);
  /** Above zero every line is listed and below zero none; at zero the options decide. */
  level = 0;

  constructor(
    private readonly isWanted: boolean,
    private readonly output: Output,
  ) {}

  record(text: string, lineNumber: number | undefined, input: Input): void {
    if (!this.isWanted) return;
    const visibility = this.visibility(lineNumber === undefined);
    const last = this.lines.at(-1);
    // One entry stands for a run of hidden expansion lines, however long.
    if (visibility === 'hidden' && lineNumber === undefined && last?.isHiddenRun) {
      last.sequence = input.linesRead;
      return;
    }
    this.lines.push({
      text,
      lineNumber,
      sequence: input.linesRead,
      file: input.file,
      offset: this.output.current?.offset ?? 0,
      firstField: this.output.fields.length,
      visibility,
      isHiddenRun: visibility === 'hidden' && lineNumber === undefined,
    });
  }

  /** Says that the latest line is of a kind that an option can hide. */
  classify(option: ListingOption): void {
    if (this.level === 0 && !this.options.has(option)) this.amend({ visibility: 'hidden' });
  }

  showValue(value: number): void {
    if (this.isWanted) this.amend({ value });
  }

  amend(changes: Partial<ListedLine>): void {
    Object.assign(this.lines.at(-1) ?? {}, changes);
  }

  private visibility(isExpansion: boolean): ListedLine['visibility'] {
    if (this.level !== 0) return this.level > 0 ? 'shown' : 'hidden';
    if (!isExpansion || this.options.has('EXPANSIONS')) return 'shown';
    return this.options.has('BINARY') ? 'ifItStores' : 'hidden';
  }
}
