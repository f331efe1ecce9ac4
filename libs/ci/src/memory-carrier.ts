// The carrier between services that share one process.
import type { EventEmitter } from 'node:events';
import type { Carrier, FrameListener } from './carrier';

export class MemoryCarrier implements Carrier {
  private isOpen = true;
  private readonly listeners = new Map<string, FrameListener>();

  /** Carriers made with the same `wire` hear each other. */
  constructor(private readonly wire: EventEmitter) {}

  publish(channel: string, frame: Uint8Array): void {
    if (this.isOpen) queueMicrotask(() => this.wire.emit(channel, frame));
  }

  subscribe(channel: string, listener: FrameListener): void {
    this.listeners.set(channel, listener);
    this.wire.on(channel, listener);
  }

  close(): void {
    this.isOpen = false;
    for (const [channel, listener] of this.listeners) this.wire.off(channel, listener);
  }
}
