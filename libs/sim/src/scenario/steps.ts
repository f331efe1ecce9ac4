// What a scenario is made of. A fault is a step that acts on the cluster and needs no terminal,
// so it can also be given to a running cluster with `vaxcluster fault`.
import type { NetworkFault } from '@vaxcluster/ci';
import type { FrontPanel } from '@vaxcluster/vms';
import { EVERY_NODE, type ParameterOverrides } from '../cluster/roster';

export type MachineFault =
  | { readonly kind: 'boot'; readonly nodes: readonly string[] }
  | { readonly kind: 'kill' | 'pause' | 'resume'; readonly node: string }
  | { readonly kind: 'shutdown'; readonly node: string; readonly removeNode: boolean }
  | { readonly kind: 'powerfail'; readonly node: string; readonly ms: number }
  | { readonly kind: 'switch'; readonly node: string; readonly positions: Partial<FrontPanel> }
  | { readonly kind: 'sysgen'; readonly target: string; readonly overrides: ParameterOverrides };

export type Fault = MachineFault | NetworkFault<string>;

export const OPERATOR_LINE = 'OPA0';

export interface TerminalName {
  readonly node: string;
  /** A number from 1, or `OPA0`. */
  readonly line: string;
}

export interface TerminalStep {
  /** The text of `type` is the keys pressed, Return included. */
  readonly kind: 'type' | 'expect' | 'absent';
  readonly terminal: TerminalName;
  readonly text: string;
}

/** The fault simulator's lock workload and its checkers: `workload` starts them, `settle` ends them. */
export interface WorkloadStep {
  readonly kind: 'workload' | 'settle';
}

export type Step =
  | Fault
  | TerminalStep
  | WorkloadStep
  /** Like `boot`, without waiting for logins. */
  | { readonly kind: 'poweron'; readonly nodes: readonly string[] }
  | { readonly kind: 'seed'; readonly seed: number }
  | { readonly kind: 'wait'; readonly ms: number };

export interface ScenarioLine {
  readonly number: number;
  readonly source: string;
  readonly step: Step;
}

export interface Scenario {
  readonly fileName: string;
  readonly lines: readonly ScenarioLine[];
}

export const nodesStartedBy = (step: Step): readonly string[] =>
  step.kind === 'boot' || step.kind === 'poweron' ? step.nodes : [];

/** What its `seed` step says, if it has one. */
export function seedOf({ lines: [{ step }] }: Scenario): number | undefined {
  return step.kind === 'seed' ? step.seed : undefined;
}

export function nodesNamedBy(step: Step): readonly string[] {
  if ('node' in step) return [step.node];
  if ('nodes' in step) return step.nodes;
  if ('terminal' in step) return [step.terminal.node];
  if ('groups' in step) return step.groups.flat();
  if ('target' in step) return step.target === EVERY_NODE ? [] : [step.target];
  return step.kind === 'cut' ? [step.from, step.to] : [];
}
