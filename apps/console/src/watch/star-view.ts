// The status report, made ready to be drawn as a star.
import type { Cut, Star, StarNode } from '@vaxcluster/views';
import type { NodeStatus, StatusReport } from '../status-report';

export function starOf({ votes, quorum, hasQuorum, nodes, paths }: StatusReport): Star {
  // A restarted ci-bus has forgotten its cuts, and carries what the other will not.
  const [first, ...others] = paths.filter(({ state }) => state === 'up');
  const cuts = (first?.cuts ?? []).filter((cut) => others.every((path) => has(path.cuts, cut)));
  const partitions = partitionsOf(
    nodes.map(({ name }) => name),
    cuts,
  );
  return {
    votes,
    quorum,
    hasQuorum,
    nodes: nodes.map(starNode),
    paths: paths.map(({ name, state, dropPercent, delayMs, jitterMs }) => ({
      name,
      state,
      dropPercent,
      delayMs,
      jitterMs,
    })),
    partitions,
    cuts: cuts.filter(({ from, to }) =>
      partitions.some((group) => group.includes(from) && group.includes(to)),
    ),
  };
}

const has = (cuts: readonly Cut[] = [], { from, to }: Cut): boolean =>
  cuts.some((cut) => cut.from === from && cut.to === to);

function partitionsOf(names: readonly string[], cuts: readonly Cut[]): string[][] {
  const areApart = (from: string, to: string): boolean =>
    has(cuts, { from, to }) && has(cuts, { from: to, to: from });
  const left = new Set(names);
  const groups: string[][] = [];
  for (const name of left) {
    const group = new Set([name]);
    for (const member of group) {
      left.delete(member);
      for (const other of left) if (!areApart(member, other)) group.add(other);
    }
    groups.push([...group]);
  }
  return groups;
}

function starNode({ name, state, standstill, acceptsLogins, cluster }: NodeStatus): StarNode {
  const node = { name, isRunning: state === 'running', acceptsLogins };
  if (standstill) return { ...node, standing: standstill };
  if (!cluster) return { ...node, standing: node.isRunning ? 'booting' : state };
  const { isMember, hasQuorum, votes, quorum, members, nonMembers } = cluster;
  const own = [...members, ...nonMembers].find((system) => system.name === name);
  return {
    ...node,
    standing: isMember ? (hasQuorum ? 'member' : 'no quorum') : 'joining',
    account: {
      ownVotes: own?.votes ?? 0,
      votes,
      quorum,
      members: members.map((each) => each.name),
    },
  };
}
