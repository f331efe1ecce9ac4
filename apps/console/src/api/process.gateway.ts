// A VMS process that makes lock calls for a WebSocket's client, and lasts as long as the socket:
// /api/process?node=ALPHA, perhaps with &name= and &group=.
import type { IncomingMessage } from 'node:http';
import { Inject } from '@nestjs/common';
import { type OnGatewayConnection, SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { agentOptionsSchema, validate } from '@vaxcluster/service';
import { type AgentOrder, type AgentReport, InputError, messageOf } from '@vaxcluster/sim';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import type { RemoteTerminal } from '../cluster/remote-terminal';
import { nodeSchema } from './schemas';
import { dropWhenSilent, fail, finish, MAX_SESSIONS, queryOf, send } from './sockets';

const MAX_MESSAGE_BYTES = 16_384;

const processQuery = z.strictObject({ node: nodeSchema, ...agentOptionsSchema.shape });

@WebSocketGateway({ path: '/api/process', maxPayload: MAX_MESSAGE_BYTES })
export class ProcessGateway implements OnGatewayConnection<WebSocket> {
  private readonly lines = new Map<WebSocket, RemoteTerminal>();

  constructor(@Inject(ClusterMonitor) private readonly monitor: ClusterMonitor) {}

  handleConnection(socket: WebSocket, request: IncomingMessage): void {
    try {
      if (this.lines.size >= MAX_SESSIONS)
        throw new Error(`${MAX_SESSIONS} processes are open already`);
      const { node, ...agent } = validate(processQuery, queryOf(request));
      const link = this.monitor.link(node);
      if (link.state !== 'running') throw new InputError(`${node} is ${link.state}`);
      const line = link.logIn(
        { agent },
        {
          onOutput: (bytes) => relay(socket, Buffer.from(bytes).toString()),
          onEnd: ({ reason }) =>
            fail(socket, reason === 'refused' ? `${node} has no free line` : 'its node went down'),
        },
      );
      this.lines.set(socket, line);
      dropWhenSilent(socket);
      socket.on('close', () => {
        this.lines.delete(socket);
        line.close();
      });
    } catch (error) {
      fail(socket, messageOf(error));
    }
  }

  @SubscribeMessage('order')
  order(socket: WebSocket, order: AgentOrder): void {
    const bytes = Buffer.from(`${JSON.stringify(order)}\n`);
    const line = this.lines.get(socket);
    if (line && line.type(bytes) < bytes.length) fail(socket, 'too many orders are waiting');
  }

  @SubscribeMessage('invalid')
  invalid(socket: WebSocket, reason: string): void {
    fail(socket, `not an order: ${reason}`);
  }
}

/** The line's one piece of output that is not a report is its notice that some were lost. */
function relay(socket: WebSocket, text: string): void {
  if (!text.startsWith('{')) return fail(socket, 'its reports came faster than they were read');
  const report = JSON.parse(text) as AgentReport;
  (report.kind === 'ended' ? finish : send)(socket, { event: 'report', data: report });
}
