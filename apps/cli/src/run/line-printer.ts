// Writes a terminal's output as host lines, leaving every other byte alone. The Return that answers
// a prompt is not echoed, so the prompt's line is ended here, unless a real terminal has done it.
import { bytesOf, type OutputKind, textOf } from '@vaxcluster/vms';

export class LinePrinter {
  private isLineOpen = false;
  private isAtPrompt = false;

  constructor(private readonly stream: NodeJS.WritableStream) {}

  print(bytes: Uint8Array, kind: OutputKind): void {
    const text = textOf(bytes).replaceAll('\r', '');
    if (kind === 'echo' || text === '') return;
    if (this.isAtPrompt) this.endLine();
    this.stream.write(bytesOf(text));
    this.isLineOpen = !text.endsWith('\n');
    this.isAtPrompt = kind === 'prompt';
  }

  /** The user's own terminal has moved to a new line. */
  noteEchoedReturn(): void {
    this.isLineOpen = false;
  }

  endLine(): void {
    if (this.isLineOpen) this.stream.write('\n');
    this.isLineOpen = false;
  }
}
