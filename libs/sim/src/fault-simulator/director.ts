// Chooses the faults of one run, and when they strike. A transition or a rebuild is over in
// milliseconds, so the director lies in wait for one and strikes just after it has begun.
import type { VirtualCluster } from '../cluster/virtual-cluster';
import type { VirtualMachine } from '../cluster/virtual-machine';
import type { Random } from '../random';
import { happens, spread, weighted } from './chance';
import type { Layout } from './layout';
import type { Recorder } from './recorder';
import { count } from './totals';
import type { Workload } from './workload';

type Target = 'a call' | 'a transition' | 'a rebuild';

const MILD_FAULTS = ['path', 'drop', 'delay', 'jitter'];

export class Director {
  private readonly cluster: VirtualCluster;
  /** Where each kind of event has been seen since the director began to watch for it. */
  private sightings: Partial<Record<Target, string>> = {};
  /** How long a packet may take, which sets the pace of every protocol. */
  private latenessMs = 0;
  private isNetworkFaulty = false;
  private expectsTransition = false;
  /** A node whose votes were given up stays down, or two sides could each have a quorum. */
  private retired: string | undefined;

  constructor(
    private readonly workload: Workload,
    private readonly recorder: Recorder,
    private readonly layout: Layout,
    private readonly random: Random,
  ) {
    this.cluster = workload.cluster;
    workload.onMembership = (node): void => {
      this.sightings['a rebuild'] ??= node;
    };
  }

  hearConsole(node: string, line: string): void {
    if (line.includes('Proposing')) this.sightings['a transition'] ??= node;
  }

  direct(): void {
    const { random, recorder, layout } = this;
    recorder.wait(spread(random, 100, 500));
    if (happens(random, 0.05)) this.retire(random.pick(layout.nodes));
    if (happens(random, 0.3)) this.slowDown(spread(random, 0.1, 20));
    for (let left = Math.round(spread(random, 1.5, 8)); left > 0; left--) {
      // Each rebuild starts the deadlock timers again, so without a lull none would run out.
      if (this.workload.hasDeadlock && happens(random, 0.15)) recorder.wait(2000);
      const prey = this.bideTime();
      this.strike(prey);
      // Two at once leave no time to recover from the first.
      if (happens(random, 0.2)) this.strike(undefined);
    }
    this.bideTime();
  }

  /** Gives the node at which the awaited event happened, if one did. */
  private bideTime(): string | undefined {
    const { random, recorder } = this;
    // Long enough for a silent node to be timed out and removed.
    const reactionMs = 1.3 * this.layout.reconnectionMs + 4 * this.latenessMs;
    const odds = this.expectsTransition && this.hasEnoughAwake() ? 1 : 0;
    this.expectsTransition = false;
    const target = weighted<Target | undefined>(random, [
      [2, undefined],
      [1.5, 'a call'],
      [2 * odds, 'a transition'],
      [4 * odds, 'a rebuild'],
    ]);
    if (target === undefined || target === 'a call') {
      recorder.wait(
        happens(random, 0.9 - 0.5 * odds)
          ? spread(random, 1, reactionMs / 2)
          : random.next() * reactionMs,
      );
    }
    if (target === undefined) return undefined;

    this.sightings = {};
    const find = (): string | undefined =>
      target === 'a call' ? this.workload.nodesInCalls.at(0) : this.sightings[target];
    let prey: string | undefined;
    if (!recorder.wait(target === 'a call' ? 200 : reactionMs, () => (prey = find()) !== undefined))
      return undefined;
    const hopMs = 0.06 + this.latenessMs;
    recorder.wait(random.next() * hopMs * (target === 'a call' ? 3 : random.pick([1, 4, 12])));
    count(this.workload.totals, `faults aimed at ${target}`);
    return prey;
  }

  private hasEnoughAwake(): boolean {
    const { machines } = this.cluster;
    return 2 * machines.filter(({ isUp, isPaused }) => isUp && !isPaused).length >= machines.length;
  }

  private strike(prey: string | undefined): void {
    const { random } = this;
    const named = (test: (machine: VirtualMachine) => boolean): string[] =>
      this.cluster.machines.filter(test).map(({ name }) => name);
    const awake = named(({ isUp, isPaused }) => isUp && !isPaused);
    const paused = named(({ isPaused }) => isPaused);
    const down = named(({ isUp, name }) => !isUp && name !== this.retired);
    const victim =
      prey !== undefined && awake.includes(prey) && happens(random, 0.5)
        ? prey
        : random.pick(awake);
    const other = random.pick(this.layout.nodes.filter((name) => name !== victim));
    const harm = awake.length > 0 ? 1 : 0;

    weighted(random, [
      [12 * harm, () => this.inflict(`kill ${victim}`)],
      [5 * harm, () => this.reboot(victim)],
      [8 * harm, () => this.inflict(`pause ${victim}`)],
      [4 * harm, () => this.inflict(`shutdown ${victim}`)],
      [10 * harm, () => this.disturb(`partition ${this.sides(victim)}`)],
      [
        8 * harm,
        () =>
          this.disturb(`cut ${happens(random, 0.5) ? `${victim} ${other}` : `${other} ${victim}`}`),
      ],
      [
        4,
        () =>
          this.disturb(`path ${random.pick(['A', 'B'])} ${random.pick(['down', 'down', 'up'])}`),
      ],
      [5, () => this.disturb(`drop ${Math.round(spread(random, 1, 70))}`)],
      [5, () => this.slowDown(spread(random, 1, 400))],
      [this.isNetworkFaulty ? 25 : 0, () => this.heal()],
      [30 * paused.length, () => this.inflict(`resume ${random.pick(paused)}`)],
      [30 * down.length, () => this.powerOn(happens(random, 0.5) ? down : [random.pick(down)])],
    ])();
  }

  private sides(victim: string): string {
    const { random } = this;
    const others = this.layout.nodes.filter((name) => name !== victim);
    const sides = [[victim], others.splice(random.between(0, others.length - 1), 1), []];
    const odds = weighted(random, [
      [4, [1]],
      [4, [0, 1]],
      [1, [0, 1, 2]],
    ]);
    for (const name of others) sides[random.pick(odds)].push(name);
    return sides
      .filter((side) => side.length > 0)
      .map((side) => side.join(' '))
      .join(' | ');
  }

  private retire(node: string): void {
    this.retired = node;
    this.inflict(`shutdown ${node} REMOVE_NODE`);
  }

  private reboot(node: string): void {
    this.inflict(`kill ${node}`);
    this.powerOn([node]);
  }

  private powerOn(nodes: readonly string[]): void {
    this.note('poweron');
    this.recorder.step(`poweron ${nodes.join(' ')}`, () => this.cluster.powerOn(...nodes));
  }

  private slowDown(ms: number): void {
    this.latenessMs = ms;
    this.disturb(`${this.random.pick(['delay', 'jitter', 'jitter'])} ${ms.toFixed(2)}`);
  }

  private heal(): void {
    this.latenessMs = 0;
    this.isNetworkFaulty = false;
    this.inflict('heal');
  }

  private disturb(line: string): void {
    this.isNetworkFaulty = true;
    this.inflict(line);
  }

  private inflict(line: string): void {
    this.note(line.split(' ')[0]);
    this.recorder.fault(line);
  }

  private note(kind: string): void {
    count(this.workload.totals, `fault: ${kind}`);
    this.expectsTransition ||= !MILD_FAULTS.includes(kind);
  }
}
