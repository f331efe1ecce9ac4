// The cluster's state and counts in Prometheus's text format, read afresh for each scrape.
import { Controller, Get, Header, Inject } from '@nestjs/common';
import { Counter, Gauge, prometheusContentType, Registry } from 'prom-client';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import { type NodeStatus, type PathStatus, statusOf } from '../status-report';
import { Described } from './described';

type Sample = readonly [labels: Record<string, string>, value: number | boolean | undefined];

interface Metric<Source> {
  readonly name: string;
  readonly help: string;
  readonly samples: (source: Source) => Sample[];
}

const one = (value: Sample[1]): Sample[] => [[{}, value]];
const byKind = (counts: Readonly<Record<string, number>> = {}): Sample[] =>
  Object.entries(counts).map(([kind, value]) => [{ kind }, value]);

// prettier-ignore
const NODE_METRICS: readonly Metric<NodeStatus>[] = [
  { name: 'node_up', help: 'Whether the node is running.', samples: ({ state }) => one(state === 'running') },
  { name: 'node_accepts_logins', help: 'Whether its start-up is done.', samples: (node) => one(node.acceptsLogins) },
  { name: 'node_has_quorum', help: 'Whether it may run processes.', samples: (node) => one(node.cluster?.hasQuorum) },
  { name: 'node_members', help: 'Members, by its account.', samples: (node) => one(node.cluster?.members.length) },
  { name: 'node_votes', help: 'Votes present, by its account.', samples: (node) => one(node.cluster?.votes) },
  { name: 'node_quorum', help: 'Votes needed, by its account.', samples: (node) => one(node.cluster?.quorum) },
  { name: 'node_port_events_total', help: "Its CI port's counts since boot.", samples: (node) => byKind(node.cluster?.counters) },
  { name: 'node_frames_total', help: 'Frames between it and the couplers.', samples: (node) => byKind(node.frames) },
];

// prettier-ignore
const PATH_METRICS: readonly Metric<PathStatus>[] = [
  { name: 'path_up', help: 'Whether the CI path carries packets.', samples: ({ state }) => one(state === 'up') },
  { name: 'path_packets_total', help: 'Packets at its coupler, by what became of them.', samples: (path) => byKind(path.packets) },
  { name: 'path_frames_total', help: 'Frames at its coupler.', samples: (path) => byKind(path.frames) },
];

@Controller()
export class MetricsController {
  constructor(@Inject(ClusterMonitor) private readonly monitor: ClusterMonitor) {}

  @Get('metrics')
  @Header('Content-Type', prometheusContentType)
  @Described({ summary: 'Metrics for Prometheus.', produces: 'text/plain' })
  metrics(): Promise<string> {
    const registry = new Registry();
    const { nodes, paths } = statusOf(this.monitor);
    for (const metric of NODE_METRICS) record(registry, metric, 'node', nodes);
    for (const metric of PATH_METRICS) record(registry, metric, 'path', paths);
    return registry.metrics();
  }
}

function record<Source extends { readonly name: string }>(
  registry: Registry,
  { name, help, samples }: Metric<Source>,
  label: string,
  sources: readonly Source[],
): void {
  const settings = {
    name: `vaxcluster_${name}`,
    help,
    labelNames: [label, 'kind'],
    registers: [registry],
  };
  const metric = name.endsWith('_total') ? new Counter(settings) : new Gauge(settings);
  for (const source of sources) {
    for (const [labels, value] of samples(source))
      if (value !== undefined) metric.inc({ [label]: source.name, ...labels }, Number(value));
  }
}
