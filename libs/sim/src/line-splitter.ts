// Turns a terminal's bytes, in whatever pieces they come, into lines fit for a log.

/** A longer line is broken. */
export const MAX_LINE_LENGTH = 4096;
/** A video terminal's control sequences, and all control characters but tab and line feed. */
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /\x1b\[[\d;?]*[A-Za-z]|(?![\t\n])\p{Cc}/gu;

export class LineSplitter {
  private readonly decoder = new TextDecoder();
  private partial = '';

  constructor(private readonly onLine: (line: string) => void) {}

  push(bytes: Uint8Array): void {
    const text = this.decoder.decode(bytes, { stream: true }).replace(UNPRINTABLE, '');
    text.split('\n').forEach((piece, index) => {
      if (index > 0) this.take(this.partial.length);
      this.partial += piece;
      while (this.partial.length > MAX_LINE_LENGTH) this.take(MAX_LINE_LENGTH);
    });
  }

  /** Gives up an unfinished line, such as a prompt. */
  flush(): void {
    if (this.partial !== '') this.take(this.partial.length);
  }

  private take(length: number): void {
    const line = this.partial.slice(0, length);
    this.partial = this.partial.slice(length);
    this.onLine(line);
  }
}
