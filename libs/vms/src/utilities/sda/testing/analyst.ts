// Someone at SDA's prompt, for tests.
import type { VirtualTerminal } from '@vaxcluster/sim';

export class Analyst {
  constructor(readonly terminal: VirtualTerminal) {}

  /** What the command shows, without blank lines at either end. */
  type(line: string): string {
    return this.terminal.command(line).replace(/^\n+|\n+$/g, '');
  }

  /** The first group of the pattern, which must be in what the command shows. */
  find(line: string, pattern: RegExp): string {
    const shown = this.type(line);
    expect(shown).toMatch(pattern);
    return pattern.exec(shown)![1];
  }

  /** In hexadecimal. */
  value(expression: string): string {
    return this.find(`EVALUATE ${expression}`, /^Hex = (\w{8})/);
  }

  /** The longwords of the stack in use, from SP up. */
  stack(): number[] {
    const shown = this.type('SHOW STACK').split('SP =>')[1];
    return [...shown.matchAll(/\w{8} {2}(\w{8})/g)].map(([, value]) => parseInt(value, 16));
  }

  /** Leaves SDA if it is there, and starts it anew. */
  analyze(what: string): string {
    if (this.terminal.text.endsWith('SDA> ')) this.type('EXIT');
    return this.type(`ANALYZE${what}`);
  }
}
