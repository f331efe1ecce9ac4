// Nodes in virtual time with their consoles, for tests of the system's own processes.
import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { bytesOf, textOf } from '@vaxcluster/vms';

const SETTLE_MS = 200;

export class Site {
  readonly cluster: VirtualCluster;
  readonly consoles: Record<string, string> = {};

  constructor(...nodes: string[]) {
    this.cluster = new VirtualCluster({
      hasCi: nodes.length > 1,
      onConsoleOutput: (node, bytes) =>
        (this.consoles[node] = (this.consoles[node] ?? '') + textOf(bytes).replaceAll('\r', '')),
    });
    this.cluster.boot(...nodes);
    this.cluster.run(SETTLE_MS);
  }

  terminal(node: string, username = 'SYSTEM'): VirtualTerminal {
    return new VirtualTerminal(this.cluster, node, username);
  }

  /** Types the lines, and gives all that the terminal shows in the next moment. */
  type(terminal: VirtualTerminal, ...lines: string[]): string {
    const start = terminal.text.length;
    for (const line of lines) terminal.type(line);
    this.cluster.run(SETTLE_MS);
    return terminal.text.slice(start);
  }

  /** Types the lines at a free terminal's Username: prompt, hangs up, and gives what was shown. */
  dialIn(node: string, ...lines: string[]): string {
    let text = '';
    const line = this.cluster.openTerminal(node, {
      onOutput: (bytes) => (text += textOf(bytes).replaceAll('\r', '')),
    })!;
    this.cluster.run(SETTLE_MS);
    line.type(bytesOf(lines.map((typed) => `${typed}\r`).join('')));
    this.cluster.run(SETTLE_MS);
    line.close();
    this.cluster.run(SETTLE_MS);
    return text;
  }

  load(...path: string[]): string {
    return textOf(this.cluster.disk.read(path));
  }

  save(path: string[], text: string): void {
    this.cluster.disk.makeDirectory(path.slice(0, -1));
    this.cluster.disk.write(path, bytesOf(text));
  }
}
