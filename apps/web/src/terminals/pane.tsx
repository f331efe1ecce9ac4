// One terminal, with a bar that says where it leads and how its line is.
import type { StarNode } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Action, Lamp } from '../parts/controls';
import { hasPower, toneOf } from '../star/standing';
import { Line, type LineState } from './line';
import { openScreen } from './screen';

export const OPERATOR_CONSOLE = 'OPA0';
export const ASK_FOR_USERNAME = 'Username:';
/** A browser keeps some control keys for itself, and a touch screen has none. */
const CONTROL_KEYS = ['Y', 'Z', 'T'];

export interface PanePlan {
  readonly id: number;
  readonly node: string;
  /** A username, or one of the two above. */
  readonly login: string;
}

interface Props {
  readonly plan: PanePlan;
  readonly node?: StarNode;
  readonly isLive: boolean;
  readonly takesFocus: boolean;
  readonly onClose: () => void;
}

function queryOf({ node, login }: PanePlan): URLSearchParams {
  if (login === OPERATOR_CONSOLE) return new URLSearchParams({ node, console: 'true' });
  return new URLSearchParams(login === ASK_FOR_USERNAME ? { node } : { node, username: login });
}

export function Pane({ plan, node, isLive, takesFocus, onClose }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [line, setLine] = useState<Line | undefined>(undefined);
  const [state, setState] = useState<LineState>('connecting');
  const title = `${plan.node} ${plan.login === ASK_FOR_USERNAME ? 'terminal' : plan.login}`;
  const isReady =
    node !== undefined && (plan.login === OPERATOR_CONSOLE ? hasPower(node) : node.isRunning);
  useEffect(() => {
    if (!box.current) return undefined;
    const { screen, close } = openScreen(box.current);
    const opened = new Line(screen, queryOf(plan), setState);
    screen.textarea?.setAttribute('aria-label', `${title}. Ctrl/] leaves it.`);
    if (takesFocus) screen.focus();
    setLine(opened);
    return () => [opened.close(), close()];
  }, []);
  useEffect(() => {
    if (line) line.canConnect = isLive && isReady;
    line?.connect();
  }, [line, isLive, isReady]);

  const press = (letter: string): void => {
    line?.type(String.fromCharCode(letter.charCodeAt(0) & 0x1f));
    box.current?.querySelector('textarea')?.focus();
  };
  return (
    <section class="pane" aria-label={title}>
      <header>
        <h3>{title}</h3>
        <span role="status">
          {node?.standing === 'member' ? (
            state !== 'open' && <Lamp tone="wary">{state}</Lamp>
          ) : (
            <Lamp tone={node ? toneOf(node) : 'bad'}>{node?.standing ?? 'not heard from'}</Lamp>
          )}
        </span>
        {CONTROL_KEYS.map((letter) => (
          <Action key={letter} label={`Send Ctrl/${letter}`} onPress={() => press(letter)}>
            ^{letter}
          </Action>
        ))}
        <Action label={`Close ${title}`} onPress={onClose}>
          ✕
        </Action>
      </header>
      <div class="screen" ref={box} />
    </section>
  );
}
