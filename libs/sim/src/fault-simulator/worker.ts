// One process of the workload, as a maker of random choices. It acts only while its node runs.
import type { EnqFlag } from '@vaxcluster/vms';
import type { VirtualCluster } from '../cluster/virtual-cluster';
import type { Random } from '../random';
import type { Boot } from './boot';
import { happens, spread, weighted } from './chance';
import type { Lock, Request } from './ledger';
import { type Asking, LockUser, type Witness } from './lock-user';
import type { Style } from './style';

const SUBLOCK_NAMES = ['A', 'B'];
const MOST_DEPTH = 3;
/** A philosopher dawdles between forks, so that its neighbours have taken theirs. */
const DAWDLE_MS = 40;
const SHORTEST_THINK_MS = 0.05;

export type Phase = 'working' | 'still' | 'draining';

export interface Workplace extends Witness {
  readonly cluster: VirtualCluster;
  readonly style: Style;
  readonly random: Random;
  readonly phase: Phase;
  onDeleted(worker: Worker): void;
}

const depthOf = (lock: Lock): number => (lock.parent ? depthOf(lock.parent) + 1 : 1);

export class Worker {
  readonly user: LockUser;
  private readonly random: Random;
  private readonly complainedOf = new Set<Lock>();
  /** Only the latest alarm counts. */
  private alarm = 0;
  private givesUpAtUs = 0;

  constructor(
    name: string,
    readonly boot: Boot,
    readonly isPhilosopher: boolean,
    private readonly place: Workplace,
  ) {
    const { random, style, cluster } = place;
    this.random = random;
    this.user = new LockUser(
      name,
      boot,
      happens(random, style.otherGroupShare) ? 0o20 : 0o10,
      place,
      {
        onProgress: () => this.think(),
        onBlocking: (lock) => this.hearComplaint(lock),
        onDeleted: () => place.onDeleted(this),
      },
    );
    cluster.after(random.next() * style.lifetimeMs, () =>
      boot.whenRunning(() => place.phase === 'working' && this.user.delete()),
    );
    this.think();
  }

  /** Brings its next move forward, to some time within `withinMs`. */
  hurry(withinMs: number): void {
    this.actIn(spread(this.random, SHORTEST_THINK_MS, withinMs));
  }

  private think(): void {
    const { style, phase } = this.place;
    if (phase !== 'working') this.hurry(1);
    else if (this.isPhilosopher) this.actIn(this.user.locks.size === 1 ? DAWDLE_MS : 1);
    else if (happens(this.random, 0.3)) this.hurry(1);
    else this.actIn(this.random.next() * style.thinkMs);
  }

  private hearComplaint(lock: Lock): void {
    if (!happens(this.random, this.place.style.courtesy)) return;
    this.complainedOf.add(lock);
    this.hurry(10);
  }

  private actIn(delayMs: number): void {
    const alarm = ++this.alarm;
    this.place.cluster.after(delayMs, () => {
      if (alarm === this.alarm) this.boot.whenRunning(() => alarm === this.alarm && this.act());
    });
  }

  private act(): void {
    const { user, place } = this;
    if (user.isInCall || user.isDying || place.phase === 'still') return;
    const locks = [...user.locks];
    const waiting = locks.flatMap(({ pending }) => pending ?? []);
    if (place.phase === 'draining') {
      if (waiting.length === 0 && locks.length > 0) user.deqAll();
      return;
    }
    if (this.isPhilosopher) return waiting.length === 0 ? this.dine() : undefined;
    const idle = locks.filter((lock) => !lock.pending);
    const blocker = idle.find((lock) => this.complainedOf.has(lock));
    this.complainedOf.clear();
    if (blocker) this.giveWay(blocker);
    else if (waiting.length > 0 && !happens(this.random, place.style.restlessness))
      this.waitOrWithdraw(waiting);
    else this.chooseCall(locks, idle)();
  }

  /** Takes its own node's fork, then the next node's, and then puts both down. */
  private dine(): void {
    const { user } = this;
    const { machines } = this.place.cluster;
    if (user.locks.size === 2) return user.deqAll();
    const fork = (machines.indexOf(this.boot.machine) + user.locks.size) % machines.length;
    user.enq(`FORK${fork}`, undefined, { mode: 'EX', flags: ['SYSTEM'], hasBlockingAst: false });
  }

  private chooseCall(locks: readonly Lock[], idle: readonly Lock[]): () => void {
    const { user, random } = this;
    const { mostLocks, sublockShare, rootNames } = this.place.style;
    const parents = locks.filter((lock) => lock.granted && depthOf(lock) < MOST_DEPTH);
    const leaves = locks.filter((lock) => this.isLeaf(lock));
    const room = locks.length < mostLocks ? 30 : 0;
    const given = (some: readonly Lock[], weight: number): number => (some.length > 0 ? weight : 0);
    return weighted(random, [
      [room * (1 - sublockShare), () => this.enq(random.pick(rootNames), undefined)],
      [
        given(parents, room * sublockShare),
        () => this.enq(random.pick(SUBLOCK_NAMES), random.pick(parents)),
      ],
      [given(idle, 40), () => user.convert(random.pick(idle), this.ask(locks.length > 1))],
      [given(leaves, 20), () => this.deq(random.pick(leaves))],
      [given(idle, 2), () => user.getlki(random.pick(idle))],
      [given(parents, 1), () => user.deqAll(random.pick(parents))],
      [given(locks, 1), () => user.deqAll()],
      [given(locks, 2), () => user.exitImage()],
    ]);
  }

  private enq(name: string, parent: Lock | undefined): void {
    const { user, random } = this;
    const asking = this.ask(user.locks.size > 0);
    const isSystemWide = !parent && happens(random, this.place.style.otherGroupShare);
    const flags: readonly EnqFlag[] = isSystemWide ? [...asking.flags, 'SYSTEM'] : asking.flags;
    const key = user.keyOf(name, parent, flags);
    const own = [...user.locks].find((lock) => lock.resource.key === key && !lock.pending);
    // A second lock on one resource mostly ends in a deadlock with oneself, which is soon dull.
    if (own && happens(random, 0.9)) user.convert(own, asking);
    else user.enq(name, parent, { ...asking, flags });
  }

  private deq(lock: Lock): void {
    const value = weighted(this.random, [
      [5, 'write'],
      [4, 'keep'],
      [1, 'invalidate'],
    ] as const);
    this.user.deq(lock, lock.pending ? 'keep' : value);
  }

  private giveWay(lock: Lock): void {
    if (this.isLeaf(lock) && happens(this.random, 0.4)) this.deq(lock);
    else this.user.convert(lock, { ...this.ask(false), mode: 'NL' });
  }

  private waitOrWithdraw(waiting: readonly Request[]): void {
    const leftMs = (this.givesUpAtUs - this.place.cluster.nowUs) / 1000;
    if (leftMs > 0) return this.actIn(leftMs);
    const request = this.random.pick(waiting);
    if (this.isLeaf(request.lock) && happens(this.random, 0.3)) this.deq(request.lock);
    else this.user.cancel(request);
  }

  private ask(holdsOthers: boolean): Asking {
    const { random } = this;
    const { modes, recklessness, patienceMs } = this.place.style;
    this.givesUpAtUs =
      this.place.cluster.nowUs + Math.round(1000 * spread(random, patienceMs / 50, patienceMs));
    const odds: [EnqFlag, number][] = [
      ['VALBLK', 0.8],
      ['SYNCSTS', 0.5],
      ['NOQUEUE', holdsOthers && !happens(random, recklessness) ? 1 : 0.1],
    ];
    return {
      mode: random.pick(modes),
      flags: odds.filter(([, probability]) => happens(random, probability)).map(([flag]) => flag),
      hasBlockingAst: happens(random, 0.5),
    };
  }

  private isLeaf(lock: Lock): boolean {
    return ![...this.user.locks].some(({ parent }) => parent === lock);
  }
}
