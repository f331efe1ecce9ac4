// A virtual cluster that keeps every console line, and checks after every slice what must always hold.
import { VirtualCluster, type VirtualClusterOptions, type VirtualMachine } from '@vaxcluster/sim';
import { bytesOf, CLUB, CSB, textOf } from '../../defs';
import type { Executive } from '../../exec';
import { type ClusterClient, type ClusterStatus, cnxmanFacility } from '..';

export const THREE = ['ALPHA', 'BETA', 'GAMMA'];
export const namesFor = (count: number) => Array.from({ length: count }, (_, n) => `N${n}`);

/** Stands where the lock manager would. */
class RecordingClient implements ClusterClient {
  readonly received: { csid: number; bytes: Uint8Array }[] = [];
  readonly calls: string[] = [];
  receive(csid: number, message: Uint8Array) {
    this.received.push({ csid, bytes: message.slice() });
  }
  stall() {
    this.calls.push('stall');
  }
  resume() {
    this.calls.push('resume');
  }
  rebuild() {
    this.calls.push('rebuild');
  }
}

export class Rig extends VirtualCluster {
  /** For a test that sets QUORUM too low on purpose. */
  isSplitExpected = false;
  private readonly consoles: Map<string, string>;
  /** The CSIDs of each view that anybody has held, by cluster and epoch. */
  private readonly views = new Map<string, string>();
  private readonly seen = new WeakMap<Executive, number>();
  /** The boots that some view has left behind. They must never run a process again. */
  private readonly outlawed = new Set<Executive>();

  constructor(options: VirtualClusterOptions = {}) {
    const consoles = new Map<string, string>();
    super({
      ...options,
      // A full start-up needs the lock manager, whose place a test may take.
      parameters: { PHYSICALPAGES: 16_384, STARTUP_P1: 'MIN', ...options.parameters },
      onConsoleOutput: (node, bytes) =>
        consoles.set(node, (consoles.get(node) ?? '') + textOf(bytes)),
    });
    this.consoles = consoles;
    this.afterEachSlice((machine) => this.check(machine));
  }

  static booted(names = THREE, options: VirtualClusterOptions = {}): Rig {
    const rig = new Rig(options);
    rig.boot(...names);
    rig.run(500);
    rig.consoles.clear();
    return rig;
  }

  /** What the node has printed since this was last asked. */
  takeConsole(name: string): string[] {
    const lines = (this.consoles.get(name) ?? '').split(/[\r\n]+/).filter((line) => line !== '');
    this.consoles.delete(name);
    return lines;
  }

  typeOnConsole(name: string, keys: string): void {
    this.node(name).console.type(bytesOf(keys));
    this.run(100);
  }

  printed(name: string): string {
    return this.consoles.get(name) ?? '';
  }

  status(name: string): ClusterStatus | undefined {
    return this.machine(name).node?.clusterStatus();
  }

  membersOf(name: string): string[] {
    return (
      this.status(name)
        ?.members.map((member) => member.name)
        .sort() ?? []
    );
  }

  manager(name: string) {
    return this.node(name).executive!.stateOf(cnxmanFacility);
  }

  /** Takes the lock manager's place on a node. */
  listen(name: string): RecordingClient {
    const client = new RecordingClient();
    this.manager(name).link.attach(client);
    return client;
  }

  send(from: string, to: string, bytes: Uint8Array): void {
    this.manager(from).link.send(this.manager(to).link.localCsid, bytes);
    this.machine(from).wake();
  }

  /** Whether exactly these nodes are one another's members, and all have quorum. */
  isCluster(names: readonly string[]): boolean {
    const csids = names
      .map((name) => this.status(name)?.localCsid)
      .sort()
      .join();
    return names.every((name) => {
      const status = this.status(name);
      return (
        status?.hasQuorum &&
        status.members
          .map(({ csid }) => csid)
          .sort()
          .join() === csids
      );
    });
  }

  /** Runs until that is so, and gives the milliseconds that it took, or Infinity. */
  timeUntil(isDone: () => boolean, limitMs = 30_000): number {
    const startUs = this.nowUs;
    while (!isDone()) {
      if (this.nowUs - startUs >= limitMs * 1000) return Infinity;
      this.run(10);
    }
    return (this.nowUs - startUs) / 1000;
  }

  becomes(names: readonly string[], limitMs?: number): number {
    const tookMs = this.timeUntil(() => this.isCluster(names), limitMs);
    if (tookMs === Infinity) throw new Error(`${names} did not become a cluster\n${this.dump()}`);
    return tookMs;
  }

  dump(): string {
    const tail = (name: string) => this.printed(name).split('\n').slice(-25).join('\n');
    return this.machines.map(({ name }) => `--- ${name}\n${tail(name)}`).join('\n');
  }

  private check(machine: VirtualMachine): void {
    const exec = machine.node?.executive;
    if (!exec || this.isSplitExpected) return;
    const { clusterId, epoch } = clubOf(exec);
    if (epoch !== 0 && this.seen.get(exec) !== epoch) {
      this.seen.set(exec, epoch);
      this.checkView(exec, clusterId, epoch);
    }
    for (const outlaw of this.outlawed) {
      const home = this.machines.find(({ node }) => node?.executive === outlaw);
      if (!home) this.outlawed.delete(outlaw);
      else if (outlaw.mayRunProcesses()) this.fail(`${home.name} may run after being left behind`);
    }
  }

  private checkView(exec: Executive, clusterId: number, epoch: number): void {
    const { members, votes, quorum } = exec.stateOf(cnxmanFacility).status();
    const csids = members.map(({ csid }) => csid);
    // A view without quorum can do nothing, so a stale fragment is free to have its own.
    if (votes < quorum) return;
    const key = `${clusterId}/${epoch}`;
    if (this.views.has(key)) {
      if (this.views.get(key) !== csids.join()) this.fail(`two views have epoch ${epoch}`);
      return;
    }
    this.views.set(key, csids.join());
    for (const other of this.machines.flatMap(({ node }) => node?.executive ?? [])) {
      const club = clubOf(other);
      const { csid } = CSB.at(other.memory, club.localCsb);
      if (csid !== 0 && (club.clusterId !== clusterId || !csids.includes(csid))) {
        this.outlawed.add(other);
      }
    }
  }

  private fail(what: string): never {
    throw new Error(`at ${this.nowUs / 1000} ms, ${what}\n${this.dump()}`);
  }
}

export function clubOf(exec: Executive) {
  return CLUB.at(exec.memory, exec.memory.readLong(exec.symbol('CLU$GL_CLUB')));
}
