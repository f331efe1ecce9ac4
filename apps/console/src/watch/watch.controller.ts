// What the page shows, for scripts.
import { ConflictException, Controller, Get, Inject, Param, Query, Res } from '@nestjs/common';
import { wholeNumber, ZodPipe } from '@vaxcluster/service';
import {
  chartFile,
  type FeedHistories,
  type LocksView,
  type NodeView,
  passes,
} from '@vaxcluster/views';
import type { Response } from 'express';
import { z } from 'zod';
import { Described } from '../api/described';
import { nodeSchema } from '../api/schemas';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import { Inspector } from './inspector';
import { locksReply, nodeReply, timelineReply, trafficReply } from './replies';
import { Timeline } from './timeline';
import { TrafficRecorder } from './traffic-recorder';

/** Asking for the traffic keeps it being recorded for this long. */
const RECORDING_MS = 60_000;

const after = wholeNumber(0, Number.MAX_SAFE_INTEGER).optional();
const timelineQuery = z.strictObject({ after });
const trafficQuery = z.strictObject({
  after,
  resource: z.string().max(31).optional(),
  system: z.stringbool().optional(),
});
type TrafficQuery = z.output<typeof trafficQuery>;

@Controller('api')
export class WatchController {
  private recording: NodeJS.Timeout | undefined;

  constructor(
    @Inject(ClusterMonitor) private readonly monitor: ClusterMonitor,
    @Inject(Inspector) private readonly inspector: Inspector,
    @Inject(TrafficRecorder) private readonly recorder: TrafficRecorder,
    @Inject(Timeline) private readonly timeline: Timeline,
  ) {}

  @Get('locks')
  @Described({
    summary: 'The resources and locks of the whole cluster, and who waits for whom.',
    reply: locksReply,
  })
  async locks(): Promise<LocksView | undefined> {
    await this.inspector.vigil.lookAfresh();
    return this.inspector.locks;
  }

  @Get('nodes/:node')
  @Described({ summary: "A node's processes, queues and jobs.", reply: nodeReply })
  async node(@Param('node', new ZodPipe(nodeSchema)) node: string): Promise<NodeView> {
    this.monitor.link(node);
    await this.inspector.vigil.lookAfresh();
    const view = this.inspector.nodes?.find(({ name }) => name === node);
    if (view) return view;
    throw new ConflictException(`${node} cannot be read: it is ${this.monitor.link(node).state}`);
  }

  @Get('timeline')
  @Described({
    summary: 'Faults, and what the nodes did about them.',
    query: timelineQuery,
    reply: timelineReply,
  })
  async events(
    @Query(new ZodPipe(timelineQuery)) query: z.output<typeof timelineQuery>,
  ): Promise<{ events: FeedHistories['timeline'] }> {
    await this.inspector.vigil.lookAfresh();
    return { events: this.timeline.read(query.after) };
  }

  @Get('traffic')
  @Described({
    summary: 'The recorded messages between the nodes. Asking keeps them recorded for a minute.',
    query: trafficQuery,
    reply: trafficReply,
  })
  async traffic(
    @Query(new ZodPipe(trafficQuery)) { after, resource, system }: TrafficQuery,
  ): Promise<{ entries: FeedHistories['traffic'] }> {
    this.keepRecording();
    await this.inspector.vigil.lookAfresh();
    await this.recorder.vigil.lookAfresh();
    const entries = this.recorder.narrator.entries.read(after);
    return { entries: entries.filter((entry) => passes(entry, { resource, showsSystem: system })) };
  }

  @Get('traffic.svg')
  @Described({
    summary: 'The same messages as a sequence chart.',
    query: trafficQuery,
    produces: 'image/svg+xml',
  })
  async chart(
    @Query(new ZodPipe(trafficQuery)) query: TrafficQuery,
    @Res({ passthrough: true }) response: Response,
  ): Promise<string> {
    const { entries } = await this.traffic(query);
    response.type('image/svg+xml');
    return chartFile(
      this.monitor.links.map(({ identity }) => identity.name),
      entries,
    );
  }

  private keepRecording(): void {
    if (this.recording) return void this.recording.refresh();
    const end = this.recorder.vigil.watch();
    this.recording = setTimeout(() => {
      this.recording = undefined;
      end();
    }, RECORDING_MS).unref();
  }
}
