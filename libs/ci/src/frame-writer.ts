// Gathers the packets of one turn of the event loop, and sends one frame to each channel.
import type { Carrier } from './carrier';
import { encodeFrames } from './frame';
import type { Packet } from './packet';

export class FrameWriter {
  private readonly batches = new Map<string, Packet[]>();
  private endOfTurn: NodeJS.Immediate | undefined;

  constructor(private readonly carrier: Carrier) {}

  /** The packet's bytes must stay as they are until the end of this turn. */
  write(channel: string, packet: Packet): void {
    this.endOfTurn ??= setImmediate(() => this.flush());
    const batch = this.batches.get(channel);
    if (batch) batch.push(packet);
    else this.batches.set(channel, [packet]);
  }

  /** Sends now what would have gone at the end of the turn. */
  flush(): void {
    if (!this.endOfTurn) return;
    clearImmediate(this.endOfTurn);
    this.endOfTurn = undefined;
    for (const [channel, packets] of this.batches) {
      for (const frame of encodeFrames(packets)) this.carrier.publish(channel, frame);
    }
    this.batches.clear();
  }
}
