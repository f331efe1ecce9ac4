// One life of one node, from boot to crash, as seen from outside.
import type { Club, Executive } from '@vaxcluster/vms';
import type { VirtualMachine } from '../cluster/virtual-machine';
import { clubOf } from './node-memory';

/** Replaced, never changed, so an old one can be kept for comparison. */
export type Membership = ReadonlySet<Boot>;

export class Boot {
  /** Whom it counts as members, itself included. Empty until it is one. */
  members: Membership = new Set();
  /** Every boot that it has counted and since removed. */
  readonly removed = new Set<Boot>();
  /** Set once a running cluster has gone on without it, to a description of that cluster. */
  leftBehindBy: string | undefined;
  /** Whether its processor was last seen free to run processes. */
  isRunning = false;
  readonly club: Club;
  private deferred: (() => void)[] = [];

  constructor(
    readonly machine: VirtualMachine,
    readonly exec: Executive,
  ) {
    this.club = clubOf(exec);
  }

  get name(): string {
    return this.machine.name;
  }

  get isLive(): boolean {
    return this.machine.node?.executive === this.exec;
  }

  get isLost(): boolean {
    return !this.isLive || this.leftBehindBy !== undefined;
  }

  describeCluster(): string {
    return `${this.name} of {${[...this.members].map(({ name }) => name).join(' ')}}`;
  }

  /** Does it now, or when the node next runs processes. */
  whenRunning(action: () => void): void {
    if (this.isRunning && !this.isLost && !this.machine.isPaused) action();
    else if (this.isLive) this.deferred.push(action);
  }

  performDeferred(): void {
    if (this.deferred.length === 0) return;
    const { deferred } = this;
    this.deferred = [];
    for (const action of deferred) action();
  }
}
