// A button for every fault, beside the timeline of what followed.
import type { Star, StarNode, TimelineEvent } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { Action, Loading } from '../parts/controls';
import type { Inflict } from '../server/use-faults';
import { hasPower, isBootable } from '../star/standing';
import { NetworkFaults } from './network-faults';
import { Timeline } from './timeline';

type NodeFault = readonly [
  label: string,
  line: (name: string) => string,
  isUsable: (node: StarNode) => boolean,
];

const isRunning = (node: StarNode): boolean => node.isRunning;
const NODE_FAULTS: readonly NodeFault[] = [
  ['Kill', (name) => `kill ${name}`, hasPower],
  ['Pause', (name) => `pause ${name}`, isRunning],
  ['Resume', (name) => `resume ${name}`, ({ standing }) => standing === 'paused'],
  ['Power fail', (name) => `powerfail ${name}`, isRunning],
  ['Shut down', (name) => `shutdown ${name}`, isRunning],
  ['Remove', (name) => `shutdown ${name} REMOVE_NODE`, isRunning],
  ['Boot', (name) => `boot ${name}`, isBootable],
];

interface Props {
  readonly star?: Star;
  readonly timeline?: readonly TimelineEvent[];
  readonly inflict: Inflict;
}

export function FaultsView({ star, timeline, inflict }: Props): VNode {
  if (!star || !timeline) return <Loading />;
  return (
    <div class="faults">
      <div class="scroll padded switches">
        {star.nodes.map((node) => (
          <div key={node.name} class="row" role="group" aria-label={node.name}>
            <b>{node.name}</b>
            <div>
              {NODE_FAULTS.map(([label, line, isUsable]) => (
                <Action
                  key={label}
                  label={`${label} ${node.name}`}
                  isUsable={isUsable(node)}
                  onPress={() => inflict(line(node.name))}
                >
                  {label}
                </Action>
              ))}
            </div>
          </div>
        ))}
        <p class="hint">Remove shuts a node down, and has the others lower their quorum.</p>
        <NetworkFaults star={star} inflict={inflict} />
      </div>
      <Timeline events={timeline} />
    </div>
  );
}
