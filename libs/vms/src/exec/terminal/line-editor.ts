// The text of the read in progress, with its cursor, and the echo that keeps the screen the same.
// The text is in the read's system buffer, after the prompt. The cursor moves by backspace and by
// retyping, which any terminal understands. A UTF-8 character counts as one.
import {
  bytesOf,
  type Irp,
  READ_BUFFER,
  type ReadBuffer,
  type TerminalUcb,
  textOf,
} from '../../defs';
import { isUtf8Continuation } from './keys';
import { advanceColumn } from './screen';

/** What Ctrl/J takes for a word, with the separators that follow it. */
const WORD_CHARACTER = /[\w$\x80-\xff]/;
// eslint-disable-next-line no-control-regex
const UNSHOWN = /[\0-\x08\n-\x1f\x7f]/g;

export class LineEditor {
  readonly buffer: ReadBuffer;

  constructor(
    private readonly ucb: TerminalUcb,
    readonly irp: Irp,
    private readonly echo: (text: string) => void,
  ) {
    this.buffer = READ_BUFFER.at(irp.memory, irp.buffer);
  }

  get prompt(): string {
    const start = this.buffer.address + READ_BUFFER.lengthBytes;
    return textOf(this.irp.memory.readBytes(start, this.buffer.data - start));
  }

  get text(): string {
    return textOf(this.irp.memory.readBytes(this.buffer.data, this.irp.bytesDone));
  }

  get roomBytes(): number {
    return this.irp.byteCount - this.irp.bytesDone;
  }

  get isAtEnd(): boolean {
    return this.ucb.editOffset >= this.irp.bytesDone;
  }

  /** Shows the text, as if the prompt had just been shown. */
  show(): void {
    const { text } = this;
    this.echo(text.replace(UNSHOWN, '') + this.movement(text, text.length, this.ucb.editOffset));
  }

  /** Puts bytes after the text without showing them. */
  append(characters: string): void {
    this.irp.memory.writeBytes(this.buffer.data + this.irp.bytesDone, bytesOf(characters));
    this.irp.bytesDone += characters.length;
  }

  type(character: string): void {
    if (character.length > this.roomBytes) return;
    if (this.isAtEnd) {
      this.append(character);
      this.ucb.editOffset = this.irp.bytesDone;
      return this.echo(character.replace(UNSHOWN, ''));
    }
    const { editOffset, isInserting } = this.ucb;
    this.replace(editOffset, isInserting ? editOffset : this.offsetBeside(+1), character);
  }

  moveTo(offset: number): void {
    const { text } = this;
    const target = Math.min(offset, text.length);
    this.echo(this.movement(text, this.ucb.editOffset, target));
    this.ucb.editOffset = target;
  }

  move(direction: 1 | -1): void {
    this.moveTo(this.offsetBeside(direction));
  }

  deleteCharacter(): void {
    this.replace(this.offsetBeside(-1), this.ucb.editOffset, '');
  }

  deleteWord(): void {
    const { text } = this;
    let start = this.ucb.editOffset;
    while (start > 0 && !WORD_CHARACTER.test(text[start - 1])) start--;
    while (start > 0 && WORD_CHARACTER.test(text[start - 1])) start--;
    this.replace(start, this.ucb.editOffset, '');
  }

  deleteToStart(): void {
    this.replace(0, this.ucb.editOffset, '');
  }

  /** One byte is kept for the terminator. */
  setText(text: string): void {
    this.replace(0, this.irp.bytesDone, text.slice(0, this.irp.byteCount - 1));
  }

  /** Leaves the cursor after the new piece. */
  private replace(start: number, end: number, piece: string): void {
    const old = this.text;
    const text = old.slice(0, start) + piece + old.slice(end);
    const cursor = start + piece.length;
    const leftOver = Math.max(this.columnAt(old, old.length) - this.columnAt(text, text.length), 0);
    this.echo(
      this.movement(old, this.ucb.editOffset, start) +
        this.movement(text, start, text.length) +
        ' '.repeat(leftOver) +
        '\b'.repeat(leftOver) +
        this.movement(text, text.length, cursor),
    );
    this.irp.bytesDone = 0;
    this.append(text);
    this.ucb.editOffset = cursor;
  }

  private offsetBeside(direction: 1 | -1): number {
    const { text } = this;
    let offset = this.ucb.editOffset + direction;
    while (offset > 0 && isUtf8Continuation(text.charCodeAt(offset))) offset += direction;
    return Math.min(Math.max(offset, 0), text.length);
  }

  private columnAt(text: string, offset: number): number {
    return advanceColumn(0, this.prompt + text.slice(0, offset).replace(UNSHOWN, ''));
  }

  /** Going forward, a tab is shown as blanks, so that it covers what was there. */
  private movement(text: string, from: number, to: number): string {
    let column = this.columnAt(text, from);
    if (to < from) return '\b'.repeat(column - this.columnAt(text, to));
    const pieces = text.slice(from, to).replace(UNSHOWN, '').split(/(\t)/);
    return pieces.reduce((shown, piece) => {
      const start = column;
      column = advanceColumn(start, piece);
      return shown + (piece === '\t' ? ' '.repeat(column - start) : piece);
    }, '');
  }
}
