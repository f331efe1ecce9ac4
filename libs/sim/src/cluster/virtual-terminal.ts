// A terminal on a virtual cluster that keeps what it is shown, for driving DCL from a test.
import type { Terminal } from '@vaxcluster/vms';
import type { VirtualCluster } from './virtual-cluster';

export class VirtualTerminal {
  /** Output and prompts so far, without echo, with lines ending in LF. */
  text = '';
  /** Why the terminal is no longer logged in. */
  ending: 'logout' | 'hangup' | undefined;
  readonly line: Terminal;
  private lastPrompt = '';

  /** Logs in, and runs the cluster until the first prompt. */
  constructor(
    private readonly cluster: VirtualCluster,
    node: string,
    username = 'SYSTEM',
  ) {
    const decoder = new TextDecoder();
    const line = cluster.openTerminal(node, {
      username,
      echo: false,
      onOutput: (bytes, kind) => {
        if (kind === 'echo') return;
        const text = decoder.decode(bytes, { stream: true }).replaceAll('\r', '');
        this.lastPrompt = kind === 'prompt' ? text : '';
        this.text += text;
      },
      onLogout: () => (this.ending = 'logout'),
      onHangup: () => (this.ending = 'hangup'),
    });
    if (!line) throw new Error(`${node} is down or has no free terminal line`);
    this.line = line;
    this.awaitPrompt('logging in');
  }

  /** Types the text and Return. Takes no time. */
  type(text: string): void {
    this.line.type(new TextEncoder().encode(`${text}\r`));
  }

  /** Types a line, runs until the next prompt, and returns what was shown before that prompt. */
  command(text: string): string {
    const start = this.text.length;
    this.lastPrompt = '';
    this.type(text);
    this.awaitPrompt(text);
    return this.text.slice(start, this.text.length - this.lastPrompt.length);
  }

  private awaitPrompt(cause: string): void {
    if (this.cluster.runUntil(() => this.ending !== undefined || this.line.wantsInput)) return;
    throw new Error(`no prompt within a minute of ${cause}; the terminal shows:\n${this.text}`);
  }
}
