// The star, each node's own account of votes and quorum, and the faults that are on the CI.
import type { Star, StarNode, StarPath } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { Action, Empty, Lamp, Loading, Table } from '../parts/controls';
import type { Inflict } from '../server/use-faults';
import { isBootable, toneOf } from './standing';
import { StarDrawing } from './star-drawing';

export function StarPanel({ star, inflict }: { star?: Star; inflict: Inflict }): VNode {
  return (
    <section class="panel star-panel" aria-label="Cluster">
      {!star && <Loading />}
      {star?.nodes.length === 0 && (
        <Empty title="No node has reported yet">They appear here as they are powered on.</Empty>
      )}
      {star && star.nodes.length > 0 && (
        <>
          <StarDrawing star={star} />
          <Table label="Nodes" columns={['Node', 'State', 'Votes', 'Quorum', '']}>
            {star.nodes.map((node) => (
              <NodeRow key={node.name} node={node} inflict={inflict} />
            ))}
          </Table>
          <Network star={star} />
        </>
      )}
    </section>
  );
}

function NodeRow({ node, inflict }: { node: StarNode; inflict: Inflict }): VNode {
  const { name, standing, account } = node;
  const verb = isBootable(node) ? 'Boot' : 'Kill';
  const members = account?.members.join(', ') || 'none';
  return (
    <tr>
      <th scope="row">{name}</th>
      <td>
        <Lamp tone={toneOf(node)}>{standing}</Lamp>
      </td>
      <td title={account && `Its own votes, of all its members'. Its members: ${members}`}>
        {account ? `${account.ownVotes} of ${account.votes}` : '–'}
      </td>
      <td>{account?.quorum ?? '–'}</td>
      <td>
        <Action label={`${verb} ${name}`} onPress={() => inflict(`${verb.toLowerCase()} ${name}`)}>
          {verb}
        </Action>
      </td>
    </tr>
  );
}

function troublesOf({ dropPercent, delayMs, jitterMs }: StarPath): string[] {
  return [
    dropPercent && `loses ${dropPercent}%`,
    delayMs && `${delayMs} ms late`,
    jitterMs && `${jitterMs} ms jitter`,
  ].filter((trouble) => typeof trouble === 'string');
}

function Network({ star: { paths, partitions, cuts } }: { star: Star }): VNode {
  return (
    <ul class="network" aria-label="CI">
      {paths.map((path) => {
        const troubles = troublesOf(path);
        const tone = troubles.length > 0 ? 'wary' : 'good';
        return (
          <li key={path.name}>
            <Lamp tone={path.state === 'up' ? tone : 'bad'}>
              {[`Path ${path.name} ${path.state}`, ...troubles].join(', ')}
            </Lamp>
          </li>
        );
      })}
      {partitions.length > 1 && (
        <li>
          <Lamp tone="bad">Partition {partitions.map((group) => group.join(' ')).join(' | ')}</Lamp>
        </li>
      )}
      {cuts.map(({ from, to }) => (
        <li key={`${from} ${to}`}>
          <Lamp tone="bad">
            Cut {from} → {to}
          </Lamp>
        </li>
      ))}
    </ul>
  );
}
