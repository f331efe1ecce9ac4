// The CI as a Nest transport. It has no requests or replies: frames are binary and one-way, and
// each is handed whole to one listener. That is no message handler, since the promises, pipes and
// observables that Nest wraps around those cost more than a lock request does.
import { type CustomTransportStrategy, Server } from '@nestjs/microservices';
import {
  type Carrier,
  type FrameCounts,
  FrameReader,
  FrameWriter,
  type Packet,
  type Path,
} from '@vaxcluster/ci';
import { log } from './logger';

export interface Arrival {
  readonly path: Path;
  readonly packets: readonly Packet[];
}

export interface Inbox {
  readonly path: Path;
  readonly channel: string;
}

export class CiTransport extends Server implements CustomTransportStrategy {
  override readonly transportId = Symbol('CI');
  readonly writer: FrameWriter;
  private readonly reader = new FrameReader();
  private listener: ((arrival: Arrival) => void) | undefined;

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

  onArrival(listener: (arrival: Arrival) => void): void {
    this.listener = listener;
  }

  listen(onListening: () => void): void {
    for (const { path, channel } of this.inboxes) {
      this.carrier.subscribe(channel, (frame) => {
        try {
          this.listener?.({ path, packets: this.reader.read(frame) });
        } catch (error) {
          log.error(error);
        }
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
