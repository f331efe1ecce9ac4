// Which terminals are open. They are named as in a scenario: ALPHA, ALPHA.2, ALPHA.OPA0. A first
// visit gets one on each of the first two nodes.
import type { StarNode } from '@vaxcluster/views';
import { useState } from 'preact/hooks';
import { useRemembered } from '../parts/use-remembered';

export const OPERATOR_CONSOLE = 'OPA0';
export const ASK_FOR_USERNAME = 'Username:';
/** The labs are done as SYSTEM. */
export const USUAL_LOGIN = 'SYSTEM';
export const MAX_PANES = 8;

export interface PanePlan {
  readonly name: string;
  readonly node: string;
  /** A username, or OPERATOR_CONSOLE, or ASK_FOR_USERNAME. */
  readonly login: string;
}

/** A call for one terminal to come forward and take these keys. Each call is a new object. */
export interface Summons {
  readonly name: string;
  readonly keys: string;
}

export interface Panes {
  readonly plans: readonly PanePlan[];
  readonly summons?: Summons;
  readonly open: (node: string, login: string) => void;
  readonly close: (name: string) => void;
  /** Opens the terminal first, if need be. */
  readonly type: (name: string, keys: string) => void;
}

export const controlKey = (letter: string): string =>
  String.fromCharCode(letter.charCodeAt(0) & 0x1f);

export function usePanes(nodes: readonly StarNode[] = []): Panes {
  const [chosen, setPlans] = useRemembered<readonly PanePlan[] | undefined>('terminals', undefined);
  const [summons, setSummons] = useState<Summons | undefined>(undefined);
  const plans =
    chosen ?? nodes.slice(0, 2).map(({ name }) => ({ name, node: name, login: USUAL_LOGIN }));
  const isOpen = (name: string): boolean => plans.some((plan) => plan.name === name);
  const summon = (plan: PanePlan, keys: string): void => {
    if (!isOpen(plan.name)) setPlans([...plans, plan]);
    setSummons({ name: plan.name, keys });
  };
  return {
    plans,
    summons,
    open: (node, login) => {
      let name = login === OPERATOR_CONSOLE ? `${node}.${login}` : node;
      for (let line = 2; login !== OPERATOR_CONSOLE && isOpen(name); line++)
        name = `${node}.${line}`;
      summon({ name, node, login }, '');
    },
    close: (name) => {
      setPlans(plans.filter((plan) => plan.name !== name));
      setSummons(undefined);
    },
    type: (name, keys) => {
      const [node, line = '1'] = name.split('.');
      const login = line === OPERATOR_CONSOLE ? line : USUAL_LOGIN;
      summon({ name: line === '1' ? node : name, node, login }, keys);
    },
  };
}
