// A seeded lock workload on every node of a virtual cluster, under the eyes of the checkers. Whatever
// runs the cluster gets a Violation thrown at it as soon as one of them finds something.
import type { VirtualCluster } from '../cluster/virtual-cluster';
import type { Random } from '../random';
import { takeAudits } from './audit';
import type { Boot } from './boot';
import { happens } from './chance';
import { type Checker, type Finding, Violation } from './checker';
import { CHECKERS, type Property } from './checkers';
import { Ledger } from './ledger';
import { Lookout } from './lookout';
import { drawStyle, type Style } from './style';
import { tally } from './tally';
import type { Totals } from './totals';
import { isInCycle } from './wait-for-graph';
import { type Phase, Worker, type Workplace } from './worker';

/** How long each stage of settling may take, in virtual time. */
const SETTLING_MS = {
  whenHealed: 60_000,
  whenStill: 10_000,
  whenDraining: 60_000,
  whenEmpty: 10_000,
} as const;
const POLL_MS = 50;
const AUDIT_MS = 400;
/** For the nodes that came back last to join in. */
const LAST_WORK_MS = 200;

type Stage = keyof typeof SETTLING_MS;

export class Workload implements Workplace {
  readonly ledger = new Ledger();
  readonly totals: Totals = {};
  readonly style: Style;
  phase: Phase = 'working';
  /** Called when a node commits a new membership, which is when its rebuild begins. */
  onMembership: ((node: string) => void) | undefined;
  private readonly lookout: Lookout;
  private readonly checkers: (readonly [property: string, checker: Checker])[];
  private readonly workers = new Set<Worker>();
  private readonly staffed = new WeakSet<Boot>();
  private readonly stopWatching: () => void;
  private hired = 0;
  private violation: Violation | undefined;

  constructor(
    readonly cluster: VirtualCluster,
    readonly random: Random,
    properties = Object.keys(CHECKERS) as readonly Property[],
  ) {
    const { machines } = cluster;
    this.style = drawStyle(random, machines.length);
    this.lookout = new Lookout(machines, {
      tell: (tell) => this.tell(tell),
      onMembership: (boot) => this.stir(boot),
      onForgotten: (boot) => this.dismiss(boot),
    });
    this.lookout.noticeBoots();
    const world = {
      ledger: this.ledger,
      boots: this.lookout.boots,
      nodeCount: () => machines.length,
    };
    this.checkers = [
      ...properties.map((property) => [property, CHECKERS[property](world)] as const),
      ['tally', tally(this.totals)],
      ['staffing', { onRunning: (boot) => this.staff(boot) }],
    ];
    this.stopWatching = cluster.afterEachSlice((machine) => {
      this.lookout.afterSlice(machine);
      if (this.violation) throw this.violation;
    });
    this.auditRegularly();
  }

  /** The nodes on which a process is in the middle of a call. */
  get nodesInCalls(): string[] {
    return [...this.workers]
      .filter(({ user, boot }) => user.isInCall && boot.isLive)
      .map(({ boot }) => boot.name);
  }

  get hasDeadlock(): boolean {
    return this.ledger.pendingRequests.some(
      (request) => request.lock.owner.boot.isRunning && isInCycle(request),
    );
  }

  hearConsole(node: string, line: string): void {
    this.tell((checker) => checker.onConsoleLine?.(node, line));
  }

  report(boot: Boot, tell: (checker: Checker) => Finding): void {
    this.lookout.seenRunning(boot);
    this.tell(tell);
  }

  onDeleted(worker: Worker): void {
    this.workers.delete(worker);
    const { boot } = worker;
    this.cluster.after(1, () => boot.whenRunning(() => this.hire(boot)));
  }

  /** Ends every fault, starts every node, and sees the workload to its end. */
  settle(): void {
    const { cluster } = this;
    cluster.fault({ kind: 'heal' });
    for (const machine of cluster.machines) machine.resume();
    cluster.powerOn(...cluster.roster.names);
    this.lookout.noticeBoots();
    this.reach('whenHealed');
    cluster.run(LAST_WORK_MS);
    this.phase = 'still';
    this.reach('whenStill');
    this.phase = 'draining';
    for (const worker of this.workers) worker.hurry(1);
    this.reach('whenDraining');
    for (const { user } of this.workers) user.delete();
    this.reach('whenEmpty');
    this.stopWatching();
  }

  private reach(stage: Stage): void {
    for (let waitedMs = 0; ; waitedMs += POLL_MS) {
      this.cluster.run(waitedMs === 0 ? 1 : POLL_MS);
      const violation = this.ask((checker) => checker[stage]?.());
      if (this.violation) throw this.violation;
      if (!violation) return;
      if (waitedMs >= SETTLING_MS[stage]) throw violation;
    }
  }

  /** It may be inside a node that we are told, and there a throw would be taken for the node's own. */
  private tell(tell: (checker: Checker) => Finding): void {
    this.violation ??= this.ask(tell);
  }

  private ask(question: (checker: Checker) => Finding): Violation | undefined {
    for (const entry of this.checkers) {
      const finding = question(entry[1]);
      if (finding) return new Violation(entry[0], finding);
    }
    return undefined;
  }

  private auditRegularly(): void {
    if (this.phase === 'draining') return;
    for (const audit of takeAudits(this.lookout.boots))
      this.tell((checker) => checker.onAudit?.(audit));
    this.cluster.after(AUDIT_MS, () => this.auditRegularly());
  }

  private staff(boot: Boot): void {
    if (this.staffed.has(boot)) return;
    this.staffed.add(boot);
    for (let count = 0; count < this.style.processesPerNode; count++) this.hire(boot);
  }

  private hire(boot: Boot): void {
    if (this.phase !== 'working') return;
    const isSeated = [...this.workers].some((other) => other.boot === boot && other.isPhilosopher);
    const name = `${boot.name}_${++this.hired}`;
    this.workers.add(new Worker(name, boot, this.style.hasRing && !isSeated, this));
  }

  /** Has calls made in the thick of a transition, which is over too soon to be hit by chance. */
  private stir({ name }: Boot): void {
    this.onMembership?.(name);
    for (const worker of this.workers) if (happens(this.random, 0.2)) worker.hurry(5);
  }

  private dismiss(boot: Boot): void {
    for (const worker of this.workers) {
      if (worker.boot !== boot) continue;
      for (const lock of worker.user.locks) this.ledger.remove(lock);
      this.workers.delete(worker);
    }
  }
}
