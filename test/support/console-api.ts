// A console's HTTP and WebSocket API, as a script would use it.
import { once } from 'node:events';
import { type ClientOptions, WebSocket } from 'ws';
import type { ServerMessage, StatusReport } from '../../apps/console/src';
import { eventually } from './host';

export class ConsoleApi {
  constructor(readonly url: string) {}

  async get(path: string) {
    return (await fetch(this.url + path)).json();
  }

  async post(path: string, body: unknown): Promise<{ status: number; body: unknown }> {
    const headers = { 'Content-Type': 'application/json' };
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    const response = await fetch(this.url + path, { method: 'POST', headers, body: text });
    return { status: response.status, body: await response.json() };
  }

  status(): Promise<StatusReport> {
    return this.get('/api/status');
  }

  /** Every line so far, as `NODE text`. */
  async log(query = ''): Promise<string[]> {
    const { lines } = await this.get(`/api/log${query}`);
    return lines.map(({ node, text }: { node: string; text: string }) => `${node} ${text}`);
  }

  async fault(line: string): Promise<void> {
    expect(await this.post('/api/faults', { line })).toEqual({
      status: 200,
      body: { warnings: [] },
    });
  }

  /** Waits until these nodes, and only they, are running as one cluster with quorum. */
  async hasMembers(...names: string[]): Promise<void> {
    await eventually(async () => {
      const working = (await this.status()).nodes.filter(
        (node) => node.acceptsLogins && node.cluster?.hasQuorum,
      );
      const views = working.map(({ name, cluster }) => [
        name,
        cluster?.members.map((member) => member.name).sort(),
      ]);
      expect(views).toEqual(names.map((name) => [name, names.toSorted()]));
      // Reports come one by one: an old one may still name a member's earlier incarnation.
      const csids = working.map(({ cluster }) => cluster?.members.map(({ csid }) => csid).join());
      expect(new Set(csids).size).toBe(1);
    });
  }

  async terminal(query: string, options?: ClientOptions): Promise<SocketTerminal> {
    const socket = new WebSocket(
      `${this.url.replace('http', 'ws')}/api/terminal?${query}`,
      options,
    );
    const terminal = new SocketTerminal(socket);
    await once(socket, 'open');
    return terminal;
  }
}

export class SocketTerminal {
  text = '';
  /** Settles with the last message. */
  readonly closed: Promise<ServerMessage | undefined>;

  constructor(readonly socket: WebSocket) {
    let last: ServerMessage | undefined;
    socket.on('message', (data) => {
      last = JSON.parse(String(data));
      if (last?.event === 'output') this.text += last.data.text;
    });
    socket.on('error', () => undefined);
    this.closed = new Promise((resolve) => socket.on('close', () => resolve(last)));
  }

  type(line: string): void {
    this.socket.send(JSON.stringify({ event: 'type', data: `${line}\r` }));
  }

  async shows(text: string): Promise<void> {
    await eventually(() => expect(this.text).toContain(text));
  }
}
