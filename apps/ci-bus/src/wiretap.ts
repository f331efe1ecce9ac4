// Copies this path's packets for the console's message chart. The tap is put on by the first read,
// and comes off by itself when the reads stop. A packet is kept until a later read shows that it
// arrived; while too many are kept, new ones are only counted.
import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { Fate, Packet } from '@vaxcluster/ci';
import {
  type PayloadOf,
  recordTimeMs,
  type TappedPacket,
  type TapReply,
} from '@vaxcluster/service';
import { CouplerService } from './coupler.service';

export const MAX_KEPT_PACKETS = 1000;
const MAX_KEPT_BYTES = 256 * 1024;
const LEASE_MS = 10_000;

class Recording {
  private readonly tapId = randomUUID();
  private packets: TappedPacket[] = [];
  private sizeBytes = 0;
  private sequence = 0;
  private missedCount = 0;

  add({ source, destination, bytes }: Packet, fate: Fate): void {
    if (this.packets.length >= MAX_KEPT_PACKETS || this.sizeBytes >= MAX_KEPT_BYTES) {
      this.missedCount++;
      return;
    }
    const base64 = Buffer.from(bytes).toString('base64');
    const stamp = { sequence: ++this.sequence, timeMs: recordTimeMs() };
    this.packets.push({ ...stamp, source, destination, base64, isCarried: fate === 'carried' });
    this.sizeBytes += base64.length;
  }

  read({ tapId, after }: PayloadOf<'tap.read'>): TapReply {
    if (tapId === this.tapId)
      this.packets = this.packets.filter(({ sequence }) => sequence > after);
    this.sizeBytes = this.packets.reduce((sum, { base64 }) => sum + base64.length, 0);
    const { packets, missedCount } = this;
    return { tapId: this.tapId, nowMs: recordTimeMs(), packets: [...packets], missedCount };
  }
}

@Injectable()
export class Wiretap {
  private tap: { recording: Recording; lease: NodeJS.Timeout } | undefined;

  constructor(@Inject(CouplerService) private readonly bus: CouplerService) {}

  read(request: PayloadOf<'tap.read'>): TapReply {
    const { recording, lease } = (this.tap ??= this.putOn());
    lease.refresh();
    return recording.read(request);
  }

  private putOn(): { recording: Recording; lease: NodeJS.Timeout } {
    const recording = new Recording();
    const remove = this.bus.coupler.tap((packet, fate) => recording.add(packet, fate));
    const takeOff = (): void => {
      remove();
      this.tap = undefined;
    };
    return { recording, lease: setTimeout(takeOff, LEASE_MS).unref() };
  }
}
