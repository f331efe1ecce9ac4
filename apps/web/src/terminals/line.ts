// Joins a screen to /api/terminal. A line that is lost is opened again as soon as its node can take
// it. One that the user logged out of waits for Return.
import type { Terminal } from '@xterm/xterm';
import { abandon, openSocket } from '../server/api';

const RETRY_MS = 1000;
/** A long paste goes in pieces. */
const PIECES = /[^]{1,16384}/gu;
/** Undoes whatever modes a program left the screen in. */
const SOFT_RESET = '\x1b[!p';

type TerminalMessage =
  | { readonly event: 'output'; readonly data: { readonly text: string } }
  | { readonly event: 'end'; readonly data: { readonly reason: string } }
  | { readonly event: 'state' | 'error'; readonly data: string };

export type LineState = 'connecting' | 'open' | 'hung up' | 'logged out';

export class Line {
  /** Whether the console answers, and the node is up. */
  canConnect = false;
  private state: LineState = 'connecting';
  private socket: WebSocket | undefined;
  private typedAhead = '';
  private lastError: string | undefined;
  private readonly timer = setInterval(() => this.connect(), RETRY_MS);

  constructor(
    private readonly screen: Terminal,
    private readonly query: URLSearchParams,
    private readonly onState: (state: LineState) => void,
  ) {
    screen.onData((keys) => this.type(keys));
  }

  connect(): void {
    if (this.socket || !this.canConnect || this.state === 'logged out') return;
    this.socket = openSocket<TerminalMessage>(`api/terminal?${this.query}`, {
      onMessage: (message) => this.hear(message),
      onClose: () => this.end('hung up', 'The line was hung up.'),
    });
    this.socket.onopen = () => this.type(this.typedAhead);
  }

  type(keys: string): void {
    if (this.socket?.readyState === WebSocket.OPEN) {
      this.typedAhead = '';
      for (const data of keys.match(PIECES) ?? [])
        this.socket.send(JSON.stringify({ event: 'type', data }));
    } else if (this.socket) {
      this.typedAhead += keys;
    } else if (this.state === 'logged out' && keys === '\r') {
      this.enter('connecting');
      this.connect();
    }
  }

  close(): void {
    clearInterval(this.timer);
    abandon(this.socket);
  }

  private hear({ event, data }: TerminalMessage): void {
    if (event === 'output') {
      this.enter('open');
      this.lastError = undefined;
      this.screen.write(data.text);
    } else if (event === 'error' && data !== this.lastError) {
      this.remark((this.lastError = data));
    } else if (event === 'end' && data.reason !== 'hangup') {
      const cause = data.reason === 'refused' ? 'The node has no free line. ' : '';
      this.end('logged out', `${cause}Press Return to log in again.`);
    }
  }

  private end(state: LineState, remark: string): void {
    abandon(this.socket);
    this.socket = undefined;
    this.typedAhead = '';
    if (state !== this.state) this.remark(remark);
    this.enter(state);
  }

  private enter(state: LineState): void {
    this.onState((this.state = state));
  }

  private remark(text: string): void {
    this.screen.write(`${SOFT_RESET}\r\n\x1b[7m ${text} \x1b[0m\r\n`);
  }
}
