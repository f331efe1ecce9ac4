// Writes a terminal's output as host lines, leaving every other byte alone.
import { clearProgress } from '@vaxcluster/host';
import { bytesOf, type OutputKind, textOf } from '@vaxcluster/vms';

export class LinePrinter {
  private unwritten = '';
  private isLineOpen = false;
  private isLineEndShown = false;

  constructor(private readonly stream: NodeJS.WritableStream) {}

  /** Nothing is written until the next `flush`. */
  print(bytes: Uint8Array, kind: OutputKind): void {
    const text = textOf(bytes).replaceAll('\r', '');
    if (kind === 'echo' || text === '') return;
    this.unwritten += this.isLineEndShown ? text.replace(/^\n/, '') : text;
    this.isLineOpen = !text.endsWith('\n');
    this.isLineEndShown = false;
  }

  /** The user's own terminal has echoed Return, and so has ended the prompt's line already. */
  noteEchoedReturn(): void {
    this.isLineEndShown = this.isLineOpen;
  }

  flush(): void {
    if (this.unwritten === '') return;
    clearProgress();
    this.stream.write(bytesOf(this.unwritten));
    this.unwritten = '';
  }

  finish(): void {
    if (this.isLineOpen) this.print(bytesOf('\n'), 'output');
    this.flush();
  }
}
