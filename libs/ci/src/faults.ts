// The faults that can be put on one CI path. Cuts add up; a rate or a delay replaces the last.
import { type Path, PORT_COUNT } from './packet';

/** A fault whose nodes are given as `Node`: a port on the coupler, or a name above it. */
export type NetworkFault<Node = number> =
  | { readonly kind: 'partition'; readonly groups: readonly (readonly Node[])[] }
  | { readonly kind: 'cut'; readonly from: Node; readonly to: Node }
  | { readonly kind: 'path'; readonly path: Path; readonly isUp: boolean }
  | { readonly kind: 'drop'; readonly percent: number }
  | { readonly kind: 'delay'; readonly ms: number }
  /** Each packet is late by a further random time up to this, so packets overtake each other. */
  | { readonly kind: 'jitter'; readonly ms: number }
  | { readonly kind: 'heal' };

export const MAX_DELAY_MS = 60_000;

export function faultOnPorts<Node>(
  fault: NetworkFault<Node>,
  portOf: (node: Node) => number,
): NetworkFault {
  if (fault.kind === 'cut') return { kind: 'cut', from: portOf(fault.from), to: portOf(fault.to) };
  if (fault.kind !== 'partition') return fault;
  return { kind: 'partition', groups: fault.groups.map((group) => group.map(portOf)) };
}

export interface FaultSummary {
  readonly isUp: boolean;
  readonly dropPercent: number;
  readonly delayMs: number;
  readonly jitterMs: number;
  readonly cuts: readonly (readonly [from: number, to: number])[];
}

export class PathFaults {
  isUp = true;
  dropPercent = 0;
  delayMs = 0;
  jitterMs = 0;
  /** For each source port, a bit for each destination that it cannot reach. */
  private readonly unreachable = new Uint16Array(PORT_COUNT);

  constructor(private readonly path: Path) {}

  apply(fault: NetworkFault): void {
    switch (fault.kind) {
      case 'partition':
        return this.partition(fault.groups);
      case 'cut':
        return this.cut(fault.from, fault.to);
      case 'heal':
        return this.heal();
      case 'path':
        if (fault.path === this.path) this.isUp = fault.isUp;
        return;
      case 'drop':
        this.dropPercent = fault.percent;
        return;
      case 'delay':
        this.delayMs = fault.ms;
        return;
      case 'jitter':
        this.jitterMs = fault.ms;
    }
  }

  isCut(from: number, to: number): boolean {
    return (this.unreachable[from] & (1 << to)) !== 0;
  }

  summary(): FaultSummary {
    const { isUp, dropPercent, delayMs, jitterMs } = this;
    const ports = [...this.unreachable.keys()];
    const cuts = ports.flatMap((from) =>
      ports.filter((to) => this.isCut(from, to)).map((to) => [from, to] as const),
    );
    return { isUp, dropPercent, delayMs, jitterMs, cuts };
  }

  private cut(from: number, to: number): void {
    this.unreachable[from] |= 1 << to;
  }

  private partition(groups: readonly (readonly number[])[]): void {
    for (const group of groups) {
      const outsiders = groups.filter((other) => other !== group).flat();
      for (const from of group) for (const to of outsiders) this.cut(from, to);
    }
  }

  private heal(): void {
    this.isUp = true;
    this.dropPercent = this.delayMs = this.jitterMs = 0;
    this.unreachable.fill(0);
  }
}
