// What a terminal has shown since the end of its last match. A wait for some text looks at each
// piece of output once, however long the wait.

const MAX_UNMATCHED_LENGTH = 2 ** 26;

export class UnmatchedOutput {
  /** Whether the text of the last `watchFor` has appeared. */
  hasAppeared = false;
  private readonly decoder = new TextDecoder();
  private text = '';
  private wanted = '';
  /** The end of the output, in which the wanted text may have begun. */
  private tail = '';

  /** Once this is so, later output is not kept. */
  get hasOverflowed(): boolean {
    return this.text.length > MAX_UNMATCHED_LENGTH;
  }

  push(bytes: Uint8Array): void {
    if (this.hasOverflowed) return;
    const piece = this.decoder.decode(bytes, { stream: true });
    this.text += piece;
    if (!this.hasAppeared) this.search(this.tail + piece);
  }

  watchFor(wanted: string): void {
    this.wanted = wanted;
    this.search(this.text);
  }

  /** Forgets everything up to the end of the text that has appeared. */
  consumeMatch(): void {
    this.text = this.text.slice(this.text.indexOf(this.wanted) + this.wanted.length);
  }

  private search(text: string): void {
    this.hasAppeared = text.includes(this.wanted);
    this.tail = text.slice(-this.wanted.length);
  }
}
