// A checker watches one property. It is told what happens, and gives a sentence that says what is
// wrong, or nothing. It changes nothing in the cluster, except that it may wake a node to see it run.
import type { Audit } from './audit';
import type { Boot } from './boot';
import type { Ledger, Lock, Outcome, Release, Request } from './ledger';

export type Finding = string | void;

export interface Checker {
  /** The node is running processes. Told after each such slice, and before anything that they report. */
  onRunning?(boot: Boot): Finding;
  /** The node has stopped for good, or a running cluster has gone on without it. */
  onLost?(boot: Boot): Finding;
  onConsoleLine?(node: string, line: string): Finding;
  /** A few times a second. */
  onAudit?(audit: Audit): Finding;
  onRequest?(request: Request): Finding;
  /** The ledger does not yet show the outcome. */
  beforeOutcome?(request: Request, outcome: Outcome): Finding;
  /** The ledger already shows the outcome. */
  onOutcome?(request: Request, outcome: Outcome): Finding;
  /** `held` is the lock's certain mode just before. */
  onRelease?(lock: Lock, held: Lock['certainMode'], release: Release): Finding;
  onBlockingAst?(lock: Lock): Finding;
  onReturn?(lock: Lock, call: Call, status: string): Finding;

  // The stages of settling, in order. Each is asked until it finds nothing or its time is up.
  /** Every fault has ended, and every node has been started. */
  whenHealed?(): Finding;
  /** The processes have stopped making calls, and keep what they have. */
  whenStill?(): Finding;
  /** Each process releases its locks as soon as it waits for nothing. */
  whenDraining?(): Finding;
  /** Every process of the workload has been deleted. */
  whenEmpty?(): Finding;
}

export type Call = 'deq' | 'cancel' | 'getlki';

export interface World {
  readonly ledger: Ledger;
  /** The nodes that are up, and any that are down but still members in someone's eyes. */
  readonly boots: ReadonlySet<Boot>;
  readonly nodeCount: () => number;
}

export class Violation extends Error {
  constructor(
    readonly property: string,
    finding: string,
  ) {
    super(`${property}: ${finding}`);
  }
}
