// Collects the packets from the taps on both couplers, and has them narrated in the order in which
// they were sent. A packet is held until each coupler that is running has reported up to its time.
import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { type Path, PATHS } from '@vaxcluster/ci';
import {
  busAddress,
  Messenger,
  NoAnswer,
  recordTimeMs,
  type TappedPacket,
  type TapReply,
} from '@vaxcluster/service';
import { Narrator } from '@vaxcluster/sim';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import { FaultService } from '../cluster/fault.service';
import { Vigil } from './vigil';

const INTERVAL_MS = 200;
const PATIENCE_MS = 15_000;
const MAX_HELD_NOTES = 100;

interface Note {
  readonly timeMs: number;
  readonly text: string;
}

type Place = Omit<TapReply, 'packets'> & { readonly after: number };

@Injectable()
export class TrafficRecorder {
  readonly vigil = new Vigil(() => this.collect(), INTERVAL_MS);
  readonly narrator = new Narrator(
    (port) => this.monitor.links.find(({ identity }) => identity.port === port)?.identity.name,
  );
  private readonly places = new Map<Path, Place>();
  private packets: TappedPacket[] = [];
  private notes: Note[] = [];

  constructor(
    @Inject(ClusterMonitor) private readonly monitor: ClusterMonitor,
    @Inject(Messenger) private readonly messenger: Messenger,
    @Inject(FaultService) faults: FaultService,
  ) {
    faults.inflicted.subscribe(({ timeMs, text }) => this.note(text, timeMs));
  }

  note(text: string, timeMs = recordTimeMs()): void {
    this.notes = [...this.notes, { timeMs, text }].slice(-MAX_HELD_NOTES);
  }

  /** Settles when both couplers have been heard from since this call, or patience has run out. */
  async catchUp(): Promise<void> {
    const startMs = recordTimeMs();
    const isBehind = (path: Path): boolean => this.reportedMs(path) < startMs;
    while (PATHS.some(isBehind) && recordTimeMs() < startMs + PATIENCE_MS) {
      await sleep(INTERVAL_MS);
      await this.vigil.lookAfresh();
    }
  }

  private async collect(): Promise<void> {
    const paths = PATHS.filter((path) => this.monitor.path(path));
    await Promise.all(paths.map((path) => this.readTap(path)));
    const reportedMs = Math.min(...paths.map((path) => this.reportedMs(path)));
    const upToMs = Math.max(reportedMs, recordTimeMs() - PATIENCE_MS);
    const isDue = ({ timeMs }: Note | TappedPacket): boolean => timeMs <= upToMs;
    const due = [...this.notes, ...this.packets].filter(isDue);
    this.notes = this.notes.filter((note) => !isDue(note));
    this.packets = this.packets.filter((packet) => !isDue(packet));
    for (const each of due.sort((one, other) => one.timeMs - other.timeMs)) {
      if ('text' in each) this.narrator.note(each.timeMs, each.text);
      else
        this.narrator.hear(
          each.timeMs,
          { ...each, bytes: Buffer.from(each.base64, 'base64') },
          each.isCarried,
        );
    }
  }

  private async readTap(path: Path): Promise<void> {
    const known = this.places.get(path);
    try {
      const request = { tapId: known?.tapId, after: known?.after ?? 0 };
      const { packets, ...reply } = await this.messenger.request(
        busAddress(path),
        'tap.read',
        request,
      );
      const before = known?.tapId === reply.tapId ? known : { ...reply, after: 0 };
      const missed = reply.missedCount - before.missedCount;
      if (missed > 0) this.note(`${missed} packets came too fast to be recorded`, reply.nowMs);
      this.places.set(path, { ...reply, after: packets.at(-1)?.sequence ?? before.after });
      this.packets.push(...packets);
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
    }
  }

  private reportedMs(path: Path): number {
    return this.places.get(path)?.nowMs ?? 0;
  }
}
