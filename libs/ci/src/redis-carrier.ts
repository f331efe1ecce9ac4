// The carrier between processes: Redis pub/sub. Redis is only a cable. While it is away or too far
// behind, frames are dropped and never queued, since the ports resend whatever matters.
//
// Redis's reply to a frame would cost as much as the frame, so most are sent with the reply turned
// off. The few that are answered show that Redis is alive, and has taken all that came before.
import type { Redis } from 'ioredis';
import type { Carrier, FrameListener } from './carrier';

const MAX_UNCONFIRMED_FRAMES = 4096;
const FRAMES_PER_REPLY = 16;
const MAX_UNSENT_BYTES = 4 * 1024 * 1024;

const ignore = (): void => undefined;

/** CLIENT REPLY SKIP and PUBLISH, in Redis's protocol. ioredis expects a reply to all that it sends. */
function publishWithoutReply(channel: string, frame: Uint8Array): Buffer {
  const head =
    '*3\r\n$6\r\nCLIENT\r\n$5\r\nREPLY\r\n$4\r\nSKIP\r\n' +
    `*3\r\n$7\r\nPUBLISH\r\n$${channel.length}\r\n${channel}\r\n$${frame.length}\r\n`;
  const bytes = Buffer.allocUnsafe(head.length + frame.length + 2);
  bytes.set(frame, bytes.write(head, 'latin1'));
  bytes.write('\r\n', bytes.length - 2, 'latin1');
  return bytes;
}

export class RedisCarrier implements Carrier {
  private framesSent = 0;
  /** A Redis may forbid the CLIENT command. */
  private maySkipReplies = false;
  private readonly listeners = new Map<string, FrameListener>();

  /** The two connections must reconnect by themselves. `prefix`, in ASCII, starts every channel's name. */
  constructor(
    private readonly publisher: Redis,
    private readonly subscriber: Redis,
    private readonly prefix: string,
  ) {
    publisher.on('ready', () => {
      this.maySkipReplies = false;
      publisher.call('CLIENT', 'REPLY', 'ON').then(() => (this.maySkipReplies = true), ignore);
    });
    subscriber.on('ready', () => this.listenTo([...this.listeners.keys()]));
    subscriber.on('messageBuffer', (channel: Buffer, frame: Buffer) =>
      this.listeners.get(channel.toString())?.(frame),
    );
  }

  publish(channel: string, frame: Uint8Array): void {
    const { publisher } = this;
    const framesPerReply = this.maySkipReplies ? FRAMES_PER_REPLY : 1;
    const canSend =
      publisher.status === 'ready' &&
      publisher.stream.writable &&
      publisher.commandQueue.length * framesPerReply < MAX_UNCONFIRMED_FRAMES &&
      publisher.stream.writableLength < MAX_UNSENT_BYTES;
    if (!canSend) return;
    if (++this.framesSent % framesPerReply !== 0) {
      publisher.stream.write(publishWithoutReply(this.prefix + channel, frame));
    } else {
      const message = Buffer.from(frame.buffer, frame.byteOffset, frame.length);
      publisher.publish(this.prefix + channel, message).catch(ignore);
    }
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
