// What the terminal driver sends, and where that leaves the cursor.
//
// VMS writes a record as line feed, text, carriage return. We send the next record's line feed early,
// so that a finished line reaches the host whole, and then skip the one that follows.
import { bytesOf, type TerminalUcb } from '../../defs';
import type { OutputKind } from '../../host';
import type { Line } from './line';

const CURSOR = { lineFedEarly: 0, midLine: 1, lineStart: 2 } as const;
const NEW_LINE = '\r\n';
/** FORTRAN carriage control: what goes before the text, and whether the line then ends. */
const FORTRAN_CONTROL: Readonly<Record<string, readonly [before: string, endsLine: boolean]>> = {
  '0': [NEW_LINE + NEW_LINE, true],
  '1': ['\f', true],
  '+': ['', true],
  $: [NEW_LINE, false],
};

export class Screen {
  constructor(
    private readonly ucb: TerminalUcb,
    private readonly line: Line,
  ) {}

  reset(): void {
    this.ucb.cursorState = CURSOR.lineFedEarly;
  }

  send(text: string, kind: OutputKind): void {
    const skipped =
      this.ucb.cursorState === CURSOR.lineFedEarly ? /^(\r\n|\n\r?)?/.exec(text)?.[0] : '';
    const sent = text.slice(skipped?.length);
    if (text !== '')
      this.ucb.cursorState = sent === '' || /\n\r?$/.test(sent) ? CURSOR.lineStart : CURSOR.midLine;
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

  /** `control` is a write's P4: a FORTRAN character, or else a prefix and a postfix in its high bytes. */
  write(text: string, control: number): void {
    const fortran = control & 0xff;
    const [before, endsLine] =
      fortran === 0
        ? [expand((control >>> 16) & 0xff), false]
        : (FORTRAN_CONTROL[String.fromCharCode(fortran)] ?? [NEW_LINE, true]);
    this.send(before + text + (fortran === 0 ? expand(control >>> 24) : ''), 'output');
    if (endsLine) this.endLine('output');
  }
}

/** A prefix or postfix is a count of new lines or, with its top bit set, one control character. */
function expand(code: number): string {
  return code < 0x80 ? NEW_LINE.repeat(code) : String.fromCharCode(code & 0x1f);
}
