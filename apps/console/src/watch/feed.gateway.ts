// The WebSocket /api/feed, from which the page has all that it shows. Nothing is queued for a client:
// while one has not taken what it was last sent, it is passed over, and later gets what is then new.
import { Inject } from '@nestjs/common';
import { type OnGatewayConnection, WebSocketGateway } from '@nestjs/websockets';
import type { FeedHistories, FeedStates } from '@vaxcluster/views';
import type { WebSocket } from 'ws';
import { dropWhenSilent, fail, MAX_SESSIONS, whileOpen } from '../api/sockets';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import { OperatorLog } from '../cluster/operator-log';
import { statusOf } from '../status-report';
import { Inspector } from './inspector';
import { starOf } from './star-view';
import { Timeline } from './timeline';
import { TrafficRecorder } from './traffic-recorder';

const UPDATE_MS = 200;
/** A client has nothing to say. */
const MAX_MESSAGE_BYTES = 128;

/** What one client has been sent: each state's last message, and each history's last number. */
interface Place {
  readonly states: Map<keyof FeedStates, string>;
  readonly sequences: Map<keyof FeedHistories, number>;
}

@WebSocketGateway({ path: '/api/feed', maxPayload: MAX_MESSAGE_BYTES })
export class FeedGateway implements OnGatewayConnection<WebSocket> {
  private feedCount = 0;
  /** So that a state is turned into JSON once, however many clients there are. */
  private readonly messages = new WeakMap<object, string>();

  constructor(
    @Inject(ClusterMonitor) private readonly monitor: ClusterMonitor,
    @Inject(OperatorLog) private readonly log: OperatorLog,
    @Inject(Inspector) private readonly inspector: Inspector,
    @Inject(TrafficRecorder) private readonly traffic: TrafficRecorder,
    @Inject(Timeline) private readonly timeline: Timeline,
  ) {}

  handleConnection(socket: WebSocket): void {
    if (this.feedCount >= MAX_SESSIONS)
      return fail(socket, `${MAX_SESSIONS} pages are open already`);
    this.feedCount++;
    const place: Place = { states: new Map(), sequences: new Map() };
    const watches = [this.inspector.vigil.watch(), this.traffic.vigil.watch()];
    whileOpen(socket, UPDATE_MS, () => this.update(socket, place));
    socket.on('close', () => {
      this.feedCount--;
      for (const end of watches) end();
    });
    dropWhenSilent(socket);
    this.update(socket, place);
  }

  private update(socket: WebSocket, { states, sequences }: Place): void {
    if (socket.readyState !== socket.OPEN || socket.bufferedAmount > 0) return;
    const sendState = <Event extends keyof FeedStates>(
      event: Event,
      data: FeedStates[Event] | undefined,
    ): void => {
      if (!data) return;
      const message = this.messages.get(data) ?? JSON.stringify({ event, data });
      this.messages.set(data, message);
      if (message !== states.get(event)) socket.send(message);
      states.set(event, message);
    };
    const sendHistory = <Event extends keyof FeedHistories>(
      event: Event,
      read: (after: number) => FeedHistories[Event],
    ): void => {
      const after = sequences.get(event);
      const data = read(after ?? 0);
      if (after === undefined || data.length > 0) socket.send(JSON.stringify({ event, data }));
      sequences.set(event, data.at(-1)?.sequence ?? after ?? 0);
    };
    sendState('star', starOf(statusOf(this.monitor)));
    sendState('locks', this.inspector.locks);
    sendState('nodes', this.inspector.nodes);
    sendHistory('log', (after) => this.log.read(after));
    sendHistory('traffic', (after) => this.traffic.narrator.entries.read(after));
    sendHistory('timeline', (after) => this.timeline.read(after));
  }
}
