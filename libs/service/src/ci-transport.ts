// The CI as a Nest transport. It has no requests or replies: frames are binary and one-way, and
// each is handed whole to the one handler marked `@OnPackets()`.
import { type CustomTransportStrategy, EventPattern, Server } from '@nestjs/microservices';
import {
  type Carrier,
  type FrameCounts,
  FrameReader,
  FrameWriter,
  type Packet,
  type Path,
} from '@vaxcluster/ci';

const CI_TRANSPORT = Symbol('CI');
const PATTERN = 'packets';

export const OnPackets = (): MethodDecorator => EventPattern(PATTERN, CI_TRANSPORT);

export interface Arrival {
  readonly path: Path;
  readonly packets: readonly Packet[];
}

export interface Inbox {
  readonly path: Path;
  readonly channel: string;
}

export class CiTransport extends Server implements CustomTransportStrategy {
  override readonly transportId = CI_TRANSPORT;
  readonly writer: FrameWriter;
  private readonly reader = new FrameReader();

  constructor(
    private readonly carrier: Carrier,
    private readonly inboxes: readonly Inbox[],
  ) {
    super();
    this.writer = new FrameWriter(carrier);
  }

  get frameCounts(): FrameCounts {
    return { ...this.reader.counts };
  }

  listen(onListening: () => void): void {
    const handler = this.getHandlerByPattern(PATTERN);
    if (!handler) throw new Error('no controller has an @OnPackets() handler');
    for (const { path, channel } of this.inboxes) {
      this.carrier.subscribe(channel, (frame) => {
        void handler({ path, packets: this.reader.read(frame) } satisfies Arrival);
      });
    }
    onListening();
  }

  close(): void {
    this.carrier.close();
  }

  on(): never {
    throw new Error('the CI transport has no events');
  }

  unwrap<Wire>(): Wire {
    return this.carrier as Wire;
  }
}
