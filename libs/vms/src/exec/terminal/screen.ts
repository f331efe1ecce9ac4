// What the terminal driver sends, and where that leaves the cursor.
//
// VMS writes a record as line feed, text, carriage return. We send the next record's line feed early,
// so that a finished line reaches the host whole, and then skip the one that follows.
import { bytesOf, type TerminalUcb } from '../../defs';
import type { OutputKind } from '../../host';
import { carriageControl, NEW_LINE } from '../io/carriage-control';
import { isUtf8Continuation } from './keys';
import type { Line } from './line';
import { hasMode, TT } from './modes';

const CURSOR = { lineFedEarly: 0, midLine: 1, lineStart: 2 } as const;
export const OUTPUT_KINDS: readonly OutputKind[] = ['output', 'prompt', 'echo'];
const TAB_COLUMNS = 8;
// eslint-disable-next-line no-control-regex
const SEQUENCE_OR_BYTE = /\x1b\[[0-?]*[ -/]*[@-~]|[^]/g;

/** Where the cursor stands after one byte or escape sequence. */
function columnAfter(column: number, piece: string): number {
  if (piece === '\r') return 0;
  if (piece === '\b') return Math.max(column - 1, 0);
  if (piece === '\t') return column + TAB_COLUMNS - (column % TAB_COLUMNS);
  return piece < ' ' || isUtf8Continuation(piece.charCodeAt(0)) ? column : column + 1;
}

/** Where the cursor stands after text that began at `column`. */
export function advanceColumn(column: number, text: string): number {
  return [...(text.match(SEQUENCE_OR_BYTE) ?? [])].reduce(columnAfter, column);
}

export class Screen {
  constructor(
    private readonly ucb: TerminalUcb,
    private readonly line: Line,
  ) {}

  reset(): void {
    this.ucb.cursorState = CURSOR.lineFedEarly;
    this.ucb.column = 0;
  }

  send(text: string, kind: OutputKind): void {
    const skipped =
      this.ucb.cursorState === CURSOR.lineFedEarly ? /^(\r\n|\n\r?)?/.exec(text)?.[0] : '';
    const sent = text.slice(skipped?.length);
    if (text !== '')
      this.ucb.cursorState = sent === '' || /\n\r?$/.test(sent) ? CURSOR.lineStart : CURSOR.midLine;
    if (hasMode(this.ucb, TT.WRAP)) this.ucb.column = advanceColumn(this.ucb.column, sent);
    if (sent !== '') this.line.session?.onOutput(bytesOf(sent), kind);
  }

  endLine(kind: OutputKind): void {
    this.line.session?.onOutput(bytesOf(NEW_LINE), kind);
    this.reset();
  }

  /** Ends the line if there is anything on it. */
  finishLine(kind: OutputKind): void {
    if (this.ucb.cursorState === CURSOR.midLine) this.endLine(kind);
  }

  /** `control` is a write's P4. */
  write(text: string, control: number, mayWrap = true): void {
    const { before, after, endsLine } = carriageControl(control);
    const whole = before + text + after;
    this.send(mayWrap && hasMode(this.ucb, TT.WRAP) ? this.wrap(whole) : whole, 'output');
    if (endsLine) this.endLine('output');
  }

  private wrap(text: string): string {
    let { column } = this.ucb;
    return text.replace(SEQUENCE_OR_BYTE, (piece) => {
      const next = columnAfter(column, piece);
      const fits = next <= column || next <= this.ucb.bufferBytes;
      column = fits ? next : columnAfter(0, piece);
      return fits ? piece : NEW_LINE + piece;
    });
  }
}
