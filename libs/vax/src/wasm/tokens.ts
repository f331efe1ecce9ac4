// Splits source into names, numbers and punctuation.

const COMMENT = /\/\/.*/g;
const TOKEN = /\d+\.\d+(?:e[+-]?\d+)?|\w+|[=!]==|>>>|<<|>>|[<>]=|&&|\|\||\S/g;

export class Tokens {
  private readonly all: readonly string[];
  private at = 0;

  constructor(source: string) {
    this.all = source.replace(COMMENT, '').match(TOKEN) ?? [];
  }

  /** Empty at the end. */
  peek(ahead = 0): string {
    return this.at + ahead < this.all.length ? this.all[this.at + ahead] : '';
  }

  take(): string {
    return this.all[this.at++] ?? this.fail('unexpected end');
  }

  /** Takes the next token if it is this one. */
  accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.at++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(`expected ${token}`);
  }

  /** Reads items separated by commas, up to and including `close`. */
  list<T>(close: string, item: (index: number) => T): T[] {
    const items: T[] = [];
    while (!this.accept(close)) {
      if (items.length > 0) this.expect(',');
      items.push(item(items.length));
    }
    return items;
  }

  /** All source is our own, so this reports a defect. */
  fail(problem: string): never {
    const context = this.all.slice(Math.max(this.at - 12, 0), this.at + 4).join(' ');
    throw new Error(`cannot compile generated code: ${problem} in "${context}"`);
  }
}
