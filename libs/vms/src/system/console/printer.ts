// OPA0's paper, which the console program, the bootstraps and VMS all write on.
import { bytesOf } from '../../defs';
import type { OutputKind, OutputListener } from '../../host';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;

export class ConsolePrinter {
  /** Who has left a line unfinished. */
  private writer: 'console' | 'system' | undefined;

  constructor(private readonly output: OutputListener) {}

  /** What VMS prints never runs on from the console's prompt. */
  readonly fromSystem: OutputListener = (bytes, kind) => {
    if (this.writer === 'console') this.endLine('output');
    this.emit(bytes, kind, 'system');
  };

  send(text: string, kind: OutputKind): void {
    this.emit(bytesOf(text), kind, 'console');
  }

  endLine(kind: OutputKind): void {
    this.send('\r\n', kind);
  }

  finishLine(kind: OutputKind): void {
    if (this.writer) this.endLine(kind);
  }

  print(...lines: readonly string[]): void {
    if (lines.length === 0) return;
    this.finishLine('output');
    this.send([...lines, ''].join('\r\n'), 'output');
  }

  private emit(bytes: Uint8Array, kind: OutputKind, writer: 'console' | 'system'): void {
    const last = bytes.findLast((byte) => byte !== RETURN);
    if (last !== undefined) this.writer = last === LINE_FEED ? undefined : writer;
    this.output(bytes, kind);
  }
}
