// The body of GET /api/status. Members, votes and quorum are one running node's own account of
// them, preferably a node that has quorum; each node's account is given too, as they can differ.
import { type Path, PATH_NAMES, PATHS } from '@vaxcluster/ci';
import { bestAccount, type Membership } from '@vaxcluster/sim';
import type { ClusterStatus } from '@vaxcluster/vms';
import type { ClusterMonitor } from './cluster/cluster-monitor';
import type { NodeLink, NodeState } from './cluster/node-link';

type Counts = Readonly<Record<string, number>>;

export interface NodeStatus {
  readonly name: string;
  readonly port: number;
  readonly state: NodeState;
  /** Why a running node does no work: `no power` or `CPU halted`. */
  readonly standstill?: string;
  readonly acceptsLogins: boolean;
  /** Absent unless the node is running. */
  readonly cluster?: ClusterStatus;
  readonly frames?: Counts;
}

export interface PathStatus {
  readonly name: string;
  /** All that follows is absent while the path's ci-bus is `unreachable`. */
  readonly state: 'up' | 'down' | 'unreachable';
  readonly dropPercent?: number;
  readonly delayMs?: number;
  readonly jitterMs?: number;
  readonly cuts?: readonly { readonly from: string; readonly to: string }[];
  readonly packets?: Counts;
  readonly frames?: Counts;
}

export interface StatusReport extends Membership {
  readonly nodes: readonly NodeStatus[];
  readonly paths: readonly PathStatus[];
}

export function statusOf(monitor: ClusterMonitor): StatusReport {
  const nodes = monitor.links.map(nodeStatus);
  return {
    ...bestAccount(
      nodes.flatMap(({ cluster, standstill }) => (cluster && !standstill ? cluster : [])),
    ),
    nodes,
    paths: PATHS.map((path) => pathStatus(monitor, path)),
  };
}

function nodeStatus({ identity, state, acceptsLogins, report }: NodeLink): NodeStatus {
  const { name, port } = identity;
  if (state !== 'running') return { name, port, state, acceptsLogins: false };
  const { standstill, cluster, frames } = report ?? {};
  return { name, port, state, standstill, acceptsLogins, cluster, frames };
}

function pathStatus(monitor: ClusterMonitor, path: Path): PathStatus {
  const name = PATH_NAMES[path];
  const report = monitor.path(path);
  if (!report) return { name, state: 'unreachable' };
  const nameOf = (port: number): string =>
    monitor.links.find(({ identity }) => identity.port === port)?.identity.name ?? `port ${port}`;
  const { isUp, cuts, ...rates } = report.faults;
  return {
    name,
    state: isUp ? 'up' : 'down',
    ...rates,
    cuts: cuts.map(([from, to]) => ({ from: nameOf(from), to: nameOf(to) })),
    packets: report.packets,
    frames: report.frames,
  };
}
