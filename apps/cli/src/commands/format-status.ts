import type { StatusReport } from '../../../console/src';

type Row = readonly (string | number)[];

export function formatStatus({
  members,
  votes,
  quorum,
  hasQuorum,
  nodes,
  paths,
}: StatusReport): string {
  const summary =
    members.length === 0
      ? 'No cluster is formed.'
      : `Members: ${members.join(', ')}\nVotes: ${votes}, quorum: ${quorum}, ${hasQuorum ? 'running' : 'quorum lost'}`;
  return [
    summary,
    table(['NODE', 'PORT', 'STATE', 'VOTES', 'QUORUM', 'MEMBERS SEEN'], nodes.map(nodeRow)),
    table(['PATH', 'STATE', 'PACKETS', 'FAULTS'], paths.map(pathRow)),
  ].join('\n\n');
}

function nodeRow({ name, port, state, cluster }: StatusReport['nodes'][number]): Row {
  if (!cluster) return [name, port, state];
  const { isMember, hasQuorum, votes, quorum, members } = cluster;
  const standing = hasQuorum ? 'member' : 'no quorum';
  return [
    name,
    port,
    isMember ? standing : 'joining',
    votes,
    quorum,
    members.map((member) => member.name).join(' '),
  ];
}

function pathRow(path: StatusReport['paths'][number]): Row {
  const { name, state, packets, dropPercent, delayMs, jitterMs, cuts = [] } = path;
  if (!packets) return [name, state];
  const faults = [
    dropPercent && `drop ${dropPercent}%`,
    delayMs && `delay ${delayMs} ms`,
    jitterMs && `jitter ${jitterMs} ms`,
    ...cuts.map(({ from, to }) => `cut ${from} ${to}`),
  ];
  return [name, state, packets.carried, faults.filter(Boolean).join(', ') || 'none'];
}

function table(headings: Row, body: readonly Row[]): string {
  const rows = [headings, ...body].map((row) => row.map(String));
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widthOf(column)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
