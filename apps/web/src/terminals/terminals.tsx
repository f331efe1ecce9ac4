// The terminals, side by side.
import type { StarNode } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Action, Choice, Empty } from '../parts/controls';
import { Pane } from './pane';
import {
  ASK_FOR_USERNAME,
  MAX_PANES,
  OPERATOR_CONSOLE,
  type Panes,
  USUAL_LOGIN,
} from './use-panes';

const LOGINS = [USUAL_LOGIN, 'STUDENT', ASK_FOR_USERNAME, OPERATOR_CONSOLE];

interface Props {
  readonly panes: Panes;
  readonly nodes?: readonly StarNode[];
  readonly isLive: boolean;
}

export function Terminals({
  panes: { plans, summons, open, close },
  nodes = [],
  isLive,
}: Props): VNode {
  const [login, setLogin] = useState(USUAL_LOGIN);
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
            onPress={() => open(name, login)}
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
            key={plan.name}
            plan={plan}
            node={nodes.find(({ name }) => name === plan.node)}
            isLive={isLive}
            summons={summons?.name === plan.name ? summons : undefined}
            onClose={() => close(plan.name)}
          />
        ))}
        {plans.length === 0 && <Empty title="No terminal is open">Choose a node above.</Empty>}
      </div>
    </section>
  );
}
