// Reads the inside of every running node: its processes, its locks and its lock manager's events.
import { Inject, Injectable } from '@nestjs/common';
import { type Inspection, Messenger, NoAnswer } from '@vaxcluster/service';
import type { LocksView, NodeView } from '@vaxcluster/views';
import { hex, printable } from '@vaxcluster/vms';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import type { NodeLink } from '../cluster/node-link';
import { locksOf } from './locks-view';
import { Timeline } from './timeline';
import { TrafficRecorder } from './traffic-recorder';
import { Vigil } from './vigil';

const INTERVAL_MS = 400;
const ANSWER_LIMIT_MS = 1500;

@Injectable()
export class Inspector {
  readonly vigil = new Vigil(() => this.look(), INTERVAL_MS);
  /** Both are as of the last look, and undefined before the first. */
  locks: LocksView | undefined;
  nodes: NodeView[] | undefined;
  private readonly lastEvents = new WeakMap<NodeLink, number>();

  constructor(
    @Inject(ClusterMonitor) private readonly monitor: ClusterMonitor,
    @Inject(Messenger) private readonly messenger: Messenger,
    @Inject(Timeline) private readonly timeline: Timeline,
    @Inject(TrafficRecorder) private readonly traffic: TrafficRecorder,
  ) {}

  private async look(): Promise<void> {
    const links = this.monitor.links.filter(({ isUp }) => isUp);
    const inspections = new Map(
      await Promise.all(
        links.map(async (link) => [link.identity.name, await this.ask(link)] as const),
      ),
    );
    this.locks = locksOf(inspections);
    this.nodes = [...inspections].flatMap(([name, inspection]) =>
      inspection ? nodeView(name, inspection) : [],
    );
  }

  private async ask(link: NodeLink): Promise<Inspection | undefined> {
    if (link.state !== 'running' || link.report?.standstill) return undefined;
    const { name } = link.identity;
    const request = { afterEvent: this.lastEvents.get(link) ?? 0 };
    try {
      const { inspection, events } = await this.messenger.request(
        link.address,
        'node.inspect',
        request,
        ANSWER_LIMIT_MS,
      );
      for (const event of events) {
        this.timeline.hearLockEvent(name, event);
        this.lastEvents.set(link, event.sequence);
      }
      if (inspection?.locks) this.traffic.narrator.learn(name, inspection.locks);
      return inspection;
    } catch (error) {
      if (error instanceof NoAnswer) return undefined;
      throw error;
    }
  }
}

function nodeView(name: string, { processes, queues }: Inspection): NodeView {
  return {
    name,
    queues,
    processes: processes.map(({ extendedPid, ...process }) => ({
      ...process,
      pid: hex(extendedPid),
      name: printable(process.name),
    })),
  };
}
