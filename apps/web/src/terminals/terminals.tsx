// The terminals, side by side. A first visit gets one on each of the first two nodes.
import type { StarNode } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Action, Choice, Empty } from '../parts/controls';
import { useRemembered } from '../parts/use-remembered';
import { ASK_FOR_USERNAME, OPERATOR_CONSOLE, Pane, type PanePlan } from './pane';

const MAX_PANES = 8;
const LOGINS = ['STUDENT', 'SYSTEM', ASK_FOR_USERNAME, OPERATOR_CONSOLE];

export function Terminals({
  nodes = [],
  isLive,
}: {
  nodes?: readonly StarNode[];
  isLive: boolean;
}): VNode {
  const [chosen, setPlans] = useRemembered<readonly PanePlan[] | undefined>('terminals', undefined);
  const [login, setLogin] = useState(LOGINS[0]);
  const [newestId, setNewestId] = useState<number | undefined>(undefined);
  const plans =
    chosen ?? nodes.slice(0, 2).map(({ name }, id) => ({ id, node: name, login: LOGINS[0] }));
  const open = (node: string): void => {
    const id = Math.max(0, ...plans.map((plan) => plan.id)) + 1;
    setNewestId(id);
    setPlans([...plans, { id, node, login }]);
  };
  return (
    <section class="terminals" aria-label="Terminals">
      <div class="toolbar">
        <h2>Terminals</h2>
        <Choice label="Log in as" options={LOGINS} value={login} onChange={setLogin} />
        {nodes.map(({ name }) => (
          <Action
            key={name}
            label={`Open a terminal on ${name}`}
            isUsable={plans.length < MAX_PANES}
            onPress={() => open(name)}
          >
            + {name}
          </Action>
        ))}
        <span class="count">
          <kbd>Ctrl/]</kbd> leaves a terminal
        </span>
      </div>
      <div class="panes">
        {plans.map((plan) => (
          <Pane
            key={`${plan.id} ${plan.node}`}
            plan={plan}
            node={nodes.find(({ name }) => name === plan.node)}
            isLive={isLive}
            takesFocus={plan.id === newestId}
            onClose={() => setPlans(plans.filter((other) => other !== plan))}
          />
        ))}
        {plans.length === 0 && <Empty title="No terminal is open">Choose a node above.</Empty>}
      </div>
    </section>
  );
}
