// Each node's processes by scheduler state, and its queues with their jobs.
import type { NodeView, ProcessView, QueueView, Star } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { Empty, Lamp, Loading, Table } from '../parts/controls';
import { toneOf } from '../star/standing';

/** In the order shown. Any other state is a wait for a resource, and comes after COMO. */
const MEANINGS: Partial<Record<string, string>> = {
  CUR: 'has the processor',
  COM: 'ready to run',
  COMO: 'ready, but swapped out',
  RWCLU: 'waits for a cluster transition',
  RWSCS: 'waits for another node',
  MUTEX: 'waits for a mutex',
  PFW: 'waits for a page',
  COLPG: 'waits for a shared page',
  FPG: 'waits for a free page',
  CEF: 'waits for a common event flag',
  LEF: 'waits for a local event flag',
  LEFO: 'waits for a flag, swapped out',
  HIB: 'hibernates',
  HIBO: 'hibernates, swapped out',
  SUSP: 'suspended',
  SUSPO: 'suspended, swapped out',
};
const ORDER = Object.keys(MEANINGS);
const rankOf = (state: string): number => ORDER.indexOf(state in MEANINGS ? state : 'RWCLU');

export function ProcessesView({
  nodes,
  star,
}: {
  nodes?: readonly NodeView[];
  star?: Star;
}): VNode {
  if (!nodes || !star) return <Loading />;
  if (star.nodes.length === 0) return <Empty title="No node has reported yet" />;
  // A node without quorum has old news of the queues.
  const member = nodes.find(({ name }) =>
    star.nodes.some((node) => node.name === name && node.standing === 'member'),
  );
  const generic = (member ?? nodes.at(0))?.queues.filter(({ node }) => node === undefined) ?? [];
  return (
    <div
      class="scroll padded node-cards"
      tabIndex={0}
      role="region"
      aria-label="Processes and queues"
    >
      {star.nodes.map((node) => {
        const view = nodes.find(({ name }) => name === node.name);
        return (
          <section key={node.name} class="card" aria-label={node.name}>
            <h3>
              {node.name} <Lamp tone={toneOf(node)}>{node.standing}</Lamp>
            </h3>
            {view ? (
              <Processes processes={view.processes} />
            ) : (
              <Empty
                title={node.account ? 'It cannot be read' : `Nothing runs: ${node.standing}`}
              />
            )}
            <Queues
              queues={(member ?? view)?.queues.filter((queue) => queue.node === node.name) ?? []}
            />
          </section>
        );
      })}
      {generic.length > 0 && (
        <section class="card" aria-label="Generic queues">
          <h3>Generic queues</h3>
          <Queues queues={generic} />
        </section>
      )}
    </div>
  );
}

function Processes({ processes }: { processes: readonly ProcessView[] }): VNode {
  const states = [...new Set(processes.map(({ state }) => state))].sort(
    (one, other) => rankOf(one) - rankOf(other),
  );
  return (
    <Table label="Processes" columns={['PID', 'Name', 'Pri', 'CPU s']}>
      {states.flatMap((state) => [
        <tr key={state} class="group">
          <th colSpan={4} scope="rowgroup">
            <b>{state}</b> {MEANINGS[state] ?? 'waits for a resource'}
          </th>
        </tr>,
        ...processes
          .filter((process) => process.state === state)
          .map(({ pid, name, username, terminal, priority, cpuMs }) => (
            <tr key={pid} title={`${username} ${terminal}`}>
              <td>{pid}</td>
              <td>{name}</td>
              <td>{priority}</td>
              <td>{(cpuMs / 1000).toFixed(2)}</td>
            </tr>
          )),
      ])}
    </Table>
  );
}

function Queues({ queues }: { queues: readonly QueueView[] }): VNode | null {
  if (queues.length === 0) return null;
  return (
    <Table label="Queues" columns={['Entry', 'Job', 'User', 'Status']}>
      {queues.flatMap(({ name, kind, state, targets, jobs, jobCount }) => [
        <tr key={name} class="group">
          <th colSpan={4} scope="rowgroup">
            <b>{name}</b> {kind}, {state}, {jobCount || 'no'} {jobCount === 1 ? 'job' : 'jobs'}
            {jobCount > jobs.length && ` (${jobs.length} shown)`}
            {targets.length > 0 && `; feeds ${targets.join(', ')}`}
          </th>
        </tr>,
        ...jobs.map((job) => (
          <tr key={job.entry}>
            <td>{job.entry}</td>
            <td>{job.name}</td>
            <td>{job.username}</td>
            <td>
              {job.status}
              {job.runCount > 1 && ` (run ${job.runCount})`}
            </td>
          </tr>
        )),
      ])}
    </Table>
  );
}
