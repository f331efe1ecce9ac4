// The latest entries of a series, numbered from 1, so that each reader can keep its own place.

export type Numbered<Entry> = Entry & { readonly sequence: number };

export class History<Entry extends object> {
  private entries: Numbered<Entry>[] = [];
  private sequence = 0;

  constructor(private readonly limit: number) {}

  add(entry: Entry): void {
    this.entries.push({ sequence: ++this.sequence, ...entry });
    if (this.entries.length >= 2 * this.limit) this.entries = this.read();
  }

  /** The entries still kept whose sequence number is above `after`. */
  read(after = 0): Numbered<Entry>[] {
    const count = Math.min(this.sequence - after, this.limit);
    return count > 0 ? this.entries.slice(-count) : [];
  }
}
