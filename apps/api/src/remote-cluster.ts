// A running cluster, reached through its console. Each process has a WebSocket of its own.
import { setTimeout as sleep } from 'node:timers/promises';
import { type AgentReport, nodeName } from '@vaxcluster/sim';
import type { ClientMessage, ServerMessage } from '../../console/src';
import { checkedDuration, checkedOptions } from './arguments';
import { ConsoleClient } from './console-client';
import { type Line, OpenProcess } from './process';
import type * as api from './types';

export class RemoteCluster implements api.Cluster {
  private readonly lines = new Map<Line, Promise<unknown>>();

  static async connect(url: string, { token }: api.ConnectionOptions): Promise<RemoteCluster> {
    const client = new ConsoleClient(url, token);
    await client.status();
    return new RemoteCluster(client);
  }

  private constructor(private readonly client: ConsoleClient) {}

  async openProcess(node: string, options: api.ProcessOptions = {}): Promise<api.Process> {
    const { name, group } = checkedOptions(options);
    const query = { node: nodeName(node), name, group: String(group) };
    const timePassesAnyway = (): void => undefined;
    return new OpenProcess(query.node, timePassesAnyway, (hear) => this.dial(query, hear)).opened
      .promise;
  }

  async fault(line: string): Promise<void> {
    await this.client.fault(line);
  }

  async advance(ms: number): Promise<void> {
    await sleep(checkedDuration(ms));
  }

  async exec(node: string, command: string): Promise<api.CommandResult> {
    const { output, succeeded, error } = await this.client.exec(node, command);
    if (error !== undefined) throw new Error(error);
    return { output, succeeded };
  }

  async status(): Promise<api.ClusterStatus> {
    const { members, votes, quorum, hasQuorum } = await this.client.status();
    return { members, votes, quorum, hasQuorum };
  }

  async consoleLines(node?: string): Promise<string[]> {
    return (await this.client.log(node)).lines.map(({ text }) => text);
  }

  async close(): Promise<void> {
    for (const line of this.lines.keys()) line.close();
    await Promise.all(this.lines.values());
  }

  private dial(query: Record<string, string>, hear: (report: AgentReport) => void): Line {
    const socket = this.client.openSocket('/api/process', query);
    const end = (reason: string): void => hear({ kind: 'ended', reason });
    const send = (message: ClientMessage): void => socket.send(JSON.stringify(message));
    const line: Line = {
      send: (order) => send({ event: 'order', data: order }),
      close: () => {
        end('it was deleted');
        socket.close();
      },
    };
    socket.on('message', (data: Buffer) => {
      const message = JSON.parse(data.toString()) as ServerMessage;
      if (message.event === 'report') hear(message.data);
      else if (message.event === 'error') end(message.data);
    });
    socket.on('error', (error) => end(this.client.unreachable(error).message));
    socket.on('close', () => {
      this.lines.delete(line);
      end('the connection to the console was lost');
    });
    this.lines.set(line, new Promise((resolve) => socket.on('close', resolve)));
    return line;
  }
}
