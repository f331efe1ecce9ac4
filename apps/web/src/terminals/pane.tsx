// One terminal, with a bar that says where it leads and how its line is.
import type { StarNode } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Action, Lamp } from '../parts/controls';
import { hasPower, toneOf } from '../star/standing';
import { Line, type LineState } from './line';
import { openScreen } from './screen';
import {
  ASK_FOR_USERNAME,
  controlKey,
  OPERATOR_CONSOLE,
  type PanePlan,
  type Summons,
} from './use-panes';

/** A browser keeps some control keys for itself, and a touch screen has none. */
const CONTROL_KEYS = ['Y', 'Z', 'T'];

interface Props {
  readonly plan: PanePlan;
  readonly node?: StarNode;
  readonly isLive: boolean;
  readonly summons?: Summons;
  readonly onClose: () => void;
}

function queryOf({ node, login }: PanePlan): URLSearchParams {
  if (login === OPERATOR_CONSOLE) return new URLSearchParams({ node, console: 'true' });
  return new URLSearchParams(login === ASK_FOR_USERNAME ? { node } : { node, username: login });
}

export function Pane({ plan, node, isLive, summons, onClose }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [line, setLine] = useState<Line | undefined>(undefined);
  const [state, setState] = useState<LineState>('connecting');
  const { name, login } = plan;
  const isReady =
    node !== undefined && (login === OPERATOR_CONSOLE ? hasPower(node) : node.isRunning);
  const press = (keys: string): void => {
    line?.type(keys);
    box.current?.scrollIntoView({ block: 'nearest' });
    box.current?.querySelector('textarea')?.focus({ preventScroll: true });
  };
  useEffect(() => {
    if (!box.current) return undefined;
    const { screen, close } = openScreen(box.current);
    const opened = new Line(screen, queryOf(plan), setState);
    screen.textarea?.setAttribute('aria-label', `${name}. Ctrl/] leaves it.`);
    setLine(opened);
    return () => {
      opened.close();
      close();
    };
  }, []);
  useEffect(() => {
    if (line) line.canConnect = isLive && isReady;
    line?.connect();
  }, [line, isLive, isReady]);
  useEffect(() => summons && press(summons.keys), [line, summons]);

  return (
    <section class="pane" aria-label={`Terminal ${name}`}>
      <header>
        <h3>{name}</h3>
        {![OPERATOR_CONSOLE, ASK_FOR_USERNAME].includes(login) && <small>{login}</small>}
        <Condition node={node} state={state} />
        {CONTROL_KEYS.map((letter) => (
          <Action
            key={letter}
            label={`Send Ctrl/${letter}`}
            onPress={() => press(controlKey(letter))}
          >
            ^{letter}
          </Action>
        ))}
        <Action label={`Close ${name}`} onPress={onClose}>
          ✕
        </Action>
      </header>
      <div class="screen" ref={box} />
    </section>
  );
}

/** Says nothing while all is well. */
function Condition({ node, state }: { node?: StarNode; state: LineState }): VNode {
  return (
    <span role="status">
      {node?.standing === 'member' ? (
        state !== 'open' && <Lamp tone="wary">{state}</Lamp>
      ) : (
        <Lamp tone={node ? toneOf(node) : 'bad'}>{node?.standing ?? 'not heard from'}</Lamp>
      )}
    </span>
  );
}
