// The carrier between processes: Redis pub/sub. Redis is only a cable. While it is away or too far
// behind, frames are dropped and never queued, since the ports resend whatever matters.
import type { Redis } from 'ioredis';
import type { Carrier, FrameListener } from './carrier';

export const MAX_UNCONFIRMED_FRAMES = 4096;
const MAX_UNSENT_BYTES = 4 * 1024 * 1024;

const ignore = (): void => undefined;

export class RedisCarrier implements Carrier {
  private readonly listeners = new Map<string, FrameListener>();

  /** The two connections must reconnect by themselves. `prefix` starts every channel's name. */
  constructor(
    private readonly publisher: Redis,
    private readonly subscriber: Redis,
    private readonly prefix: string,
  ) {
    subscriber.on('ready', () => this.listenTo([...this.listeners.keys()]));
    subscriber.on('messageBuffer', (channel: Buffer, frame: Buffer) =>
      this.listeners.get(channel.toString())?.(frame),
    );
  }

  publish(channel: string, frame: Uint8Array): void {
    const { publisher } = this;
    const canSend =
      publisher.status === 'ready' &&
      publisher.commandQueue.length < MAX_UNCONFIRMED_FRAMES &&
      publisher.stream.writableLength < MAX_UNSENT_BYTES;
    if (!canSend) return;
    const message = Buffer.from(frame.buffer, frame.byteOffset, frame.length);
    publisher.publish(this.prefix + channel, message).catch(ignore);
  }

  subscribe(channel: string, listener: FrameListener): void {
    this.listeners.set(this.prefix + channel, listener);
    if (this.subscriber.status === 'ready') this.listenTo([this.prefix + channel]);
  }

  close(): void {
    this.listeners.clear();
    this.publisher.disconnect();
    this.subscriber.disconnect();
  }

  private listenTo(channels: string[]): void {
    if (channels.length > 0) this.subscriber.subscribe(...channels).catch(ignore);
  }
}
