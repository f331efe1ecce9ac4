// Collects the packets from the taps on both couplers, and has them narrated in the order in which
// they were sent. A packet is held until both couplers have reported up to its time.
import { Inject, Injectable } from '@nestjs/common';
import { type Path, PATHS } from '@vaxcluster/ci';
import {
  busAddress,
  Messenger,
  NoAnswer,
  recordTimeMs,
  type TappedPacket,
} from '@vaxcluster/service';
import { Narrator } from '@vaxcluster/sim';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import { FaultService } from '../cluster/fault.service';
import { Vigil } from './vigil';

const INTERVAL_MS = 200;
const ANSWER_LIMIT_MS = 1500;
const MAX_HELD_NOTES = 100;

interface Note {
  readonly timeMs: number;
  readonly text: string;
}

interface Place {
  readonly tapId: string;
  readonly after: number;
  readonly missedCount: number;
}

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

  private async collect(): Promise<void> {
    const reportedMs = await Promise.all(PATHS.map((path) => this.readTap(path)));
    const upToMs = Math.min(...reportedMs);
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

  /** Returns the time up to which that coupler has reported. A silent one is not waited for. */
  private async readTap(path: Path): Promise<number> {
    const known = this.places.get(path);
    if (known && !this.monitor.path(path)) return Infinity;
    try {
      const request = { tapId: known?.tapId, after: known?.after ?? 0 };
      const { tapId, nowMs, packets, missedCount } = await this.messenger.request(
        busAddress(path),
        'tap.read',
        request,
        ANSWER_LIMIT_MS,
      );
      const place = known?.tapId === tapId ? known : { tapId, after: 0, missedCount };
      if (missedCount > place.missedCount) {
        this.note(`${missedCount - place.missedCount} packets came too fast to be recorded`, nowMs);
      }
      this.places.set(path, { tapId, after: packets.at(-1)?.sequence ?? place.after, missedCount });
      this.packets.push(...packets);
      return nowMs;
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
      this.places.set(path, known ?? { tapId: '', after: 0, missedCount: 0 });
      return Infinity;
    }
  }
}
