// One WebSocket joined to one terminal: a line of its own, or a share of a node's OPA0. Closing
// the socket hangs the line up.
import { InputError, type Keyboard } from '@vaxcluster/sim';
import type { OutputKind } from '@vaxcluster/vms';
import type { WebSocket } from 'ws';
import type { ClusterMonitor } from '../cluster/cluster-monitor';
import type { NodeState } from '../cluster/node-link';
import type { RemoteTerminal } from '../cluster/remote-terminal';
import { dropWhenSilent, fail, finish, send, whileOpen } from './sockets';

const WATCH_MS = 500;

export class TerminalSession {
  private readonly decoder = new TextDecoder();
  private terminal: RemoteTerminal | undefined;
  private state: NodeState = 'running';

  constructor(
    private readonly socket: WebSocket,
    private readonly monitor: ClusterMonitor,
    private readonly node: string,
  ) {
    whileOpen(socket, WATCH_MS, () => this.reportState());
    dropWhenSilent(socket);
  }

  /** Without a username, VMS asks for one. */
  logIn(username: string | undefined): void {
    const link = this.monitor.link(this.node);
    if (link.state !== 'running') throw new InputError(`${this.node} is ${link.state}`);
    const terminal = link.logIn(
      { username },
      {
        onOutput: (bytes, kind) => this.show(bytes, kind),
        onEnd: (ending) => finish(this.socket, { event: 'end', data: ending }),
      },
    );
    this.terminal = terminal;
    this.socket.on('close', () => terminal.close());
  }

  /** OPA0 is watched across kills and boots. `recentLines` are shown first. */
  watchConsole(recentLines: readonly string[]): void {
    this.show(Buffer.from(recentLines.map((line) => `${line}\r\n`).join('')), 'output');
    const watching = this.monitor.consoleOutput.subscribe(({ node, bytes, kind }) => {
      if (node === this.node) this.show(bytes, kind);
    });
    this.socket.on('close', () => watching.unsubscribe());
  }

  type(text: string): void {
    const bytes = Buffer.from(text);
    const keyboard: Keyboard = this.terminal ?? this.monitor.link(this.node).console;
    if (keyboard.type(bytes) < bytes.length)
      fail(this.socket, 'too much input is waiting to be read');
  }

  endInput(): void {
    this.terminal?.endInput();
  }

  private show(bytes: Uint8Array, kind: OutputKind): void {
    const text = this.decoder.decode(bytes, { stream: true });
    send(this.socket, { event: 'output', data: { kind, text } });
  }

  private reportState(): void {
    const link = this.monitor.links.find(({ identity }) => identity.name === this.node);
    const state = link?.state ?? 'down';
    if (state !== this.state) send(this.socket, { event: 'state', data: state });
    this.state = state;
  }
}
