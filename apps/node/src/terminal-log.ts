// A terminal's events, numbered and kept until read. The reader asks for "everything from N", so a
// lost message costs only a second asking, and a slow reader never holds up the node.
import {
  READ_HOLD_MS,
  recordTimeMs,
  type TerminalEvent,
  type TerminalEvents,
} from '@vaxcluster/service';
import { type OutputKind, textOf } from '@vaxcluster/vms';

/** Beyond this the oldest events go, whether read or not. */
export const MAX_LOG_BYTES = 4 * 1024 * 1024;
const MAX_REPLY_BYTES = 256 * 1024;
const EVENT_OVERHEAD_BYTES = 48;

const sizeOf = (event: TerminalEvent): number =>
  EVENT_OVERHEAD_BYTES + ('text' in event ? event.text.length : 0);

export class TerminalLog {
  private events: TerminalEvent[] = [];
  /** The number of `events[0]`. */
  private first = 0;
  private sizeBytes = 0;
  private readUpTo = 0;
  private wakeReader: (() => void) | undefined;

  /** With `keepsHistory`, what has been read stays, for a console that starts afresh. */
  constructor(private readonly keepsHistory = false) {}

  get isFullyRead(): boolean {
    return this.readUpTo >= this.first + this.events.length;
  }

  appendOutput(bytes: Uint8Array, kind: OutputKind): void {
    this.append({ kind, text: textOf(bytes), timeMs: recordTimeMs() });
  }

  append(event: TerminalEvent): void {
    this.events.push(event);
    this.sizeBytes += sizeOf(event);
    if (this.sizeBytes > MAX_LOG_BYTES) this.discard(Math.ceil(this.events.length / 4));
    this.wakeReader?.();
  }

  /** Waits a little if there is nothing yet. Asking from N says that all before N has arrived. */
  async read(from: number): Promise<TerminalEvents> {
    this.readUpTo = from;
    if (!this.keepsHistory) this.discard(from - this.first);
    if (this.isFullyRead) await this.nextEvent();

    const first = Math.max(from, this.first);
    const events: TerminalEvent[] = [];
    let roomBytes = MAX_REPLY_BYTES;
    for (let index = first - this.first; index < this.events.length && roomBytes > 0; index++) {
      events.push(this.events[index]);
      roomBytes -= sizeOf(this.events[index]);
    }
    return { first, events };
  }

  private nextEvent(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, READ_HOLD_MS).unref();
      this.wakeReader = () => {
        this.wakeReader = undefined;
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private discard(count: number): void {
    for (const event of this.events.splice(0, count)) {
      this.sizeBytes -= sizeOf(event);
      this.first++;
    }
  }
}
