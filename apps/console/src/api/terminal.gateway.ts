// Terminals over WebSocket: /api/terminal?node=ALPHA, with &username=SYSTEM or &console=true.
import type { IncomingMessage } from 'node:http';
import { Inject } from '@nestjs/common';
import {
  type OnGatewayConnection,
  type OnGatewayDisconnect,
  SubscribeMessage,
  WebSocketGateway,
} from '@nestjs/websockets';
import { validate } from '@vaxcluster/service';
import { messageOf } from '@vaxcluster/sim';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import { OperatorLog } from '../cluster/operator-log';
import { nodeSchema, usernameSchema } from './schemas';
import { fail, MAX_SESSIONS, queryOf } from './sockets';
import { TerminalSession } from './terminal-session';

const MAX_MESSAGE_BYTES = 256 * 1024;
const RECENT_LINES = 100;

const terminalQuery = z.strictObject({
  node: nodeSchema,
  username: usernameSchema.optional(),
  console: z.stringbool().default(false),
});

@WebSocketGateway({ path: '/api/terminal', maxPayload: MAX_MESSAGE_BYTES })
export class TerminalGateway
  implements OnGatewayConnection<WebSocket>, OnGatewayDisconnect<WebSocket>
{
  private readonly sessions = new Map<WebSocket, TerminalSession>();

  constructor(
    @Inject(ClusterMonitor) private readonly monitor: ClusterMonitor,
    @Inject(OperatorLog) private readonly log: OperatorLog,
  ) {}

  handleConnection(socket: WebSocket, request: IncomingMessage): void {
    try {
      if (this.sessions.size >= MAX_SESSIONS)
        throw new Error(`${MAX_SESSIONS} terminals are open already`);
      const { node, username, console } = validate(terminalQuery, queryOf(request));
      this.monitor.link(node);
      const session = new TerminalSession(socket, this.monitor, node);
      if (console) session.watchConsole(this.recentLines(node));
      else session.logIn(username);
      this.sessions.set(socket, session);
    } catch (error) {
      fail(socket, messageOf(error));
    }
  }

  handleDisconnect(socket: WebSocket): void {
    this.sessions.delete(socket);
  }

  @SubscribeMessage('type')
  type(socket: WebSocket, text: string): void {
    this.sessions.get(socket)?.type(text);
  }

  @SubscribeMessage('end-input')
  endInput(socket: WebSocket): void {
    this.sessions.get(socket)?.endInput();
  }

  @SubscribeMessage('invalid')
  invalid(socket: WebSocket, reason: string): void {
    fail(socket, `not a terminal message: ${reason}`);
  }

  private recentLines(node: string): string[] {
    return this.log
      .read(0, node)
      .slice(-RECENT_LINES)
      .map(({ text }) => text);
  }
}
